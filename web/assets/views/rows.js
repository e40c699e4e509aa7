// A table of results, a page at a time. Things get their labels, and paths are drawn.

/** @import { Cell, Table } from "../lib/sparql.js" */
/** @import { Child } from "../lib/dom.js" */
/** @import { Panel } from "../parts/panel.js" */
import { saveCSV } from "../lib/csv.js";
import { button, h, section, table } from "../lib/dom.js";
import { written } from "../lib/terms.js";
import { count, number } from "../lib/text.js";
import { drawWalk } from "../parts/diagram.js";
import { lookUp } from "../parts/names.js";
import { notice, remark } from "../parts/panel.js";
import { mention } from "../parts/thing.js";

const pageSize = 50;
const longestDrawn = 100;

/**
 * @param {Panel} panel
 * @param {(signal: AbortSignal) => Promise<Table & {above?: Child}>} fetch
 * @param {number} offset
 * @returns {Promise<void>}
 */
export function showRows(panel, fetch, offset = 0) {
  return panel.load(
    async (signal) => {
      const result = await fetch(signal);
      const page = result.rows.slice(offset, offset + pageSize);
      const parts = page.flat().flatMap((cell) => (!cell ? [] : "nodes" in cell ? cell : { nodes: [cell], edges: [] }));
      return { result, page, names: await lookUp(parts, signal) };
    },
    ({ result, page, names }) => {
      const { variables, rows, cutShort, above } = result;
      const warning = cutShort && remark(`This result is cut short: ${cutShort}. Add a LIMIT, or narrow the query.`);
      if (rows.length === 0)
        return [above, warning || notice("No rows", h("p", {}, "Check the IRIs, or leave out a pattern."))];
      const end = offset + page.length;
      /** @param {number} to */
      const turn = (to) => () => showRows(panel, async () => result, to);
      const save = () => saveCSV("results", [variables, ...rows.map((row) => row.map(cellText))]);
      const pager = h(
        "div",
        { class: "row more" },
        offset > 0 && button("Previous", turn(offset - pageSize)),
        end < rows.length && button("Next", turn(end)),
        h("span", { class: "muted" }, `${number(offset + 1)}–${number(end)} of ${number(rows.length)}`),
      );
      return [
        above,
        section(
          `${cutShort ? "The first " : ""}${count(rows.length, "row")}`,
          button("CSV", save, { class: "quiet", title: "Save these rows as CSV" }),
          warning,
          table(
            "Results",
            variables,
            page.map((row) => row.map((cell) => drawCell(cell, names))),
          ),
          rows.length > pageSize && pager,
        ),
      ];
    },
  );
}

/**
 * @param {Cell} cell
 * @param {Awaited<ReturnType<typeof lookUp>>} names
 */
function drawCell(cell, { thing, name }) {
  if (!cell || !("nodes" in cell)) return cell && mention(thing(cell), 1000);
  const left = cell.edges.length - longestDrawn;
  return [
    drawWalk({ nodes: cell.nodes.slice(0, longestDrawn + 1).map(thing), edges: cell.edges }, name),
    left > 0 && h("p", { class: "muted" }, `and ${count(left, "further step")}, which the CSV has`),
  ];
}

/** @param {Cell} cell */
function cellText(cell) {
  if (!cell) return "";
  if (!("nodes" in cell)) return cell.kind === "literal" ? cell.label : cell.id;
  return [cell.nodes[0].id, ...cell.edges.flatMap(({ predicate, to }) => [predicate, to])].map(written).join(" ");
}
