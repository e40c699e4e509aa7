// A table of results, a page at a time. Things get their labels, and paths are drawn.

/** @import { Cell, Table } from "../lib/sparql.js" */
/** @import { Child } from "../lib/dom.js" */
/** @import { Panel } from "../parts/panel.js" */
import { csv } from "../lib/csv.js";
import { h, section, table } from "../lib/dom.js";
import { notes } from "../lib/place.js";
import { writePath } from "../lib/terms.js";
import { count } from "../lib/text.js";
import { drawWalk } from "../parts/diagram.js";
import { csvButton } from "../parts/export.js";
import { lookUp } from "../parts/names.js";
import { paged, within } from "../parts/pager.js";
import { notice, remark } from "../parts/panel.js";
import { whyNot } from "../parts/state.js";
import { mention } from "../parts/thing.js";

const pageSize = 50;
const longestDrawn = 100;

/**
 * @typedef {object} Extras
 * @property {Child} [above]
 * @property {string} none what to say if there are no rows
 * @property {() => Promise<Table>} [all] fetches the rows for a file, where these are cut short
 */

/**
 * Shows the page at which the visitor stands.
 * @param {Panel} panel
 * @param {(signal: AbortSignal) => Promise<Table & Extras>} fetch
 * @returns {Promise<void>}
 */
export function showRows(panel, fetch) {
  return panel.load(
    async (signal) => {
      const result = await fetch(signal);
      const offset = within(notes().offset ?? 0, result.rows.length, pageSize);
      const page = result.rows.slice(offset, offset + pageSize);
      const parts = page.flat().flatMap((cell) => (!cell ? [] : "nodes" in cell ? cell : { nodes: [cell], edges: [] }));
      return { result, offset, page, names: await lookUp(parts, signal) };
    },
    ({ result, offset, page, names }) => {
      const { variables, rows, cutShort, above, none, all } = result;
      const warning = cutShort && remark(`This result is cut short: ${cutShort}. Add a LIMIT, or narrow the query.`);
      if (rows.length === 0)
        return [
          above,
          warning ||
            notice(
              "No rows",
              whyNot(() => none),
            ),
        ];
      /** @param {number} to */
      const turn = (to) => {
        notes().offset = to;
        return showRows(panel, async () => result);
      };
      const cells = page.map((row) => row.map((cell) => drawCell(cell, names)));
      const place = { name: "rows", offset, shown: page.length, total: rows.length, size: pageSize };
      const save = csvButton("results", async () => asCSV(cutShort && all ? await all() : result));
      return [
        above,
        section(
          `${cutShort ? "The first " : ""}${count(rows.length, "row")}`,
          h("div", { class: "row" }, save),
          warning,
          paged(place, turn, table("Results", variables, cells)),
        ),
      ];
    },
  );
}

/** @param {Table} result */
function asCSV({ variables, rows, cutShort }) {
  return { text: csv([variables, ...rows.map((row) => row.map(cellText))]), rows: rows.length, cutShort };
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
  return writePath(cell);
}
