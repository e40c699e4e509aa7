// The tables that were read, with the keys and links that make them a graph.

/** @import { Graph } from "../parts/graph.js" */
/** @import { Table } from "../types.js" */
import { h, section } from "../lib/dom.js";
import { entityHref } from "../lib/router.js";
import { count, fileNamer, tail } from "../lib/text.js";
import { disclosure, remark } from "../parts/panel.js";
import { tone } from "../parts/thing.js";
import { drawWarnings } from "./sources.js";

const mostDrawn = { wide: 24, narrow: 10 };

/** @type {Record<string, string>} */
const typeNames = {
  string: "text",
  integer: "whole number",
  decimal: "number",
  double: "number",
  boolean: "yes or no",
  dateTime: "date and time",
  gYear: "year",
};

/** @param {Table} table */
function toneOf(table) {
  return tone({ id: table.class, kind: "iri", label: table.name });
}

/**
 * Says which files of tables were left out, and how to have them read.
 * @param {string[]} paths
 */
export function skippedTables(paths) {
  const name = fileNamer(paths);
  const named = paths
    .slice(0, 3)
    .map((path) => name(path))
    .join(", ");
  const way = [h("code", {}, "keytrail index --tables on FOLDER"), " on this database reads them."];
  return (
    paths.length > 0 &&
    remark(`Tables are off for the folder of ${named}${paths.length > 3 ? " and others" : ""}. `, way)
  );
}

/**
 * @param {Table[]} all
 * @param {HTMLElement} picture
 */
export function tables(all, picture) {
  if (all.length === 0) return undefined;
  const links = all.flatMap((table) => table.links);
  const file = fileNamer(all.map(({ source }) => source));
  const correcting = [
    "To correct a guess, edit what ",
    h("code", {}, "keytrail tables --datapackage"),
    " writes, and put it beside the files as ",
    h("code", {}, "datapackage.json"),
    ".",
  ];
  return section(
    "Tables",
    h("span", { class: "muted" }, `${count(all.length, "table")}, ${count(links.length, "link")}`),
    links.length > 0 && picture,
    h(
      "ol",
      { class: "card tables" },
      all.map((table) => item(table, file(table.source))),
    ),
    h("p", { class: "muted more" }, correcting),
  );
}

/**
 * @param {Table} table
 * @param {string} file
 */
function item(table, file) {
  const { name, rows, key, columns, links, warnings } = table;
  const joins = links.map(({ columns, table: target, class: id, declared, dangling }) => {
    const lost = dangling > 0 ? `; ${count(dangling, "value points", "values point")} at nothing` : "";
    const how = h("span", { class: "muted" }, `${declared ? "declared" : "guessed"}${lost}`);
    return h("li", {}, h("bdi", {}, columns.join(" + ")), " → ", h("a", { href: entityHref(id) }, target), " ", how);
  });
  const fields = columns.map((column) => {
    const type = tail(column.datatype || "string");
    return h(
      "li",
      {},
      h("bdi", {}, column.name),
      " ",
      h("span", { class: "muted" }, Object.hasOwn(typeNames, type) ? typeNames[type] : type),
    );
  });
  return h(
    "li",
    {},
    h(
      "div",
      {},
      h("a", { class: "tag", href: entityHref(table.class), "data-tone": toneOf(table), dir: "auto" }, name),
      h("p", { class: "muted" }, `${count(rows, "row")} in `, h("bdi", { title: table.source }, file)),
    ),
    h(
      "div",
      {},
      h("ul", {}, h("li", {}, key.length > 0 ? ["Key: ", h("bdi", {}, key.join(" + "))] : "No key"), joins),
      disclosure(`columns ${table.class}`, count(columns.length, "column"), h("ul", { class: "columns" }, fields)),
      drawWarnings(table.class, warnings),
    ),
  );
}

/**
 * Draws the tables that have the most links. A guessed link is dashed.
 * @param {Graph} graph
 * @param {Table[]} all
 */
export function drawTables(graph, all) {
  const arcs = all.flatMap((table) =>
    table.links.map(({ columns, class: to, declared }) => ({
      from: table.class,
      to,
      name: columns.join(" + "),
      dashed: !declared,
    })),
  );
  if (arcs.length === 0) return;
  const ends = Map.groupBy(
    arcs.flatMap(({ from, to }) => [from, to]),
    (id) => id,
  );
  const degree = (/** @type {Table} */ table) => ends.get(table.class)?.length ?? 0;
  const linked = all.filter(degree).sort((a, b) => degree(b) - degree(a));
  const drawn = linked.slice(0, graph.narrow ? mostDrawn.narrow : mostDrawn.wide);
  const ids = new Set(drawn.map((table) => table.class));
  graph.draw(
    drawn.map((table) => ({ id: table.class, label: table.name, tone: toneOf(table) })),
    arcs.filter(({ from, to }) => ids.has(from) && ids.has(to)),
  );
  graph.say(
    drawn.length < all.length && `This shows ${drawn.length} of the ${all.length} tables, by their links. `,
    arcs.some(({ dashed }) => dashed) && "A dashed link is guessed. ",
    "Click a box to open it.",
  );
}
