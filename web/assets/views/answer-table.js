// The rows that answer a question. A heading sorts them all, and each row can show the connection that put it there.

/** @import { AskResult, Node } from "../types.js" */
/** @import { Question } from "./question.js" */
import { button, h, slider } from "../lib/dom.js";
import { notes } from "../lib/place.js";
import { amend } from "../lib/router.js";
import { sentence, treesOf } from "../lib/tree.js";
import { amount, asStated, isNumber } from "../lib/values.js";
import { drawTree } from "../parts/diagram.js";
import { lookUp } from "../parts/names.js";
import { Panel } from "../parts/panel.js";
import { mention } from "../parts/thing.js";

/** @typedef {(row: number, signal: AbortSignal) => Promise<AskResult>} Why takes the row's index among all rows */

const mostDrawn = 40; // statements

/**
 * @param {Question} question
 * @param {Why} why
 */
export function answerTable({ asked, result: { columns, rows, shape } }, why) {
  const numeric = columns.map((_, i) => rows.some((row) => row[i]) && rows.every((row) => !row[i] || isNumber(row[i])));
  const headings = columns.map((name, i) => {
    const order = asked.sort === i + 1 ? "ascending" : asked.sort === -(i + 1) && "descending";
    // A third press brings back the order of the reading.
    const [first, second] = numeric[i] ? [-(i + 1), i + 1] : [i + 1, -(i + 1)];
    const sort = asked.sort === first ? second : asked.sort === second ? "" : first;
    const sorter = button(name, () => amend({ sort, offset: "" }), { class: "sorter", "data-key": `sort ${i}` });
    return h("th", { scope: "col", class: numeric[i] && "number", "aria-sort": order }, sorter);
  });
  const body = rows.flatMap((row, i) => {
    const cells = row.map((cell, j) =>
      h("td", { class: numeric[j] && "number" }, cell && drawCell(cell, shape === "groups" && j === row.length - 1)),
    );
    return withReason(cells, JSON.stringify(row.map((cell) => cell?.id)), (signal) => why(asked.offset + i, signal));
  });
  const head = h("tr", {}, headings, h("th", { scope: "col" }, h("span", { class: "unseen" }, "Reason")));
  return slider("Rows", h("table", {}, h("thead", {}, head), h("tbody", {}, body)));
}

/**
 * @param {Node} cell
 * @param {boolean} computed
 */
function drawCell(cell, computed) {
  if (!isNumber(cell)) return mention(cell, 1000);
  const shown = computed ? amount(cell.label) : asStated(cell.label);
  return h("span", { title: shown !== cell.label && cell.label }, shown);
}

/**
 * A row, and below it the one that its button opens.
 * @param {HTMLElement[]} cells
 * @param {string} key which follows the row through sorting and changes of the data
 * @param {(signal: AbortSignal) => Promise<AskResult>} fetch
 */
function withReason(cells, key, fetch) {
  const [noted, name] = [notes(), `why ${key}`];
  const panel = new Panel();
  const reason = h("tr", { class: "reason" }, h("td", { colspan: cells.length + 1 }, h("div", {}, panel.element)));
  const toggle = button("Why", () => open(!noted[name]), { class: "quiet", "data-key": name });
  const row = h("tr", {}, cells, h("td", { class: "why" }, toggle));

  /** @param {boolean} on */
  function open(on) {
    noted[name] = on || undefined;
    toggle.ariaExpanded = String(on);
    if (!on) return reason.remove();
    row.after(reason);
    panel.load(async (signal) => {
      const { why } = await fetch(signal);
      return why && { why, names: await lookUp([why], signal) };
    }, drawReason);
  }

  open(noted[name] === true);
  return noted[name] ? [row, reason] : [row];
}

/** @param {{why: NonNullable<AskResult["why"]>, names: Awaited<ReturnType<typeof lookUp>>} | undefined} reason */
function drawReason(reason) {
  if (!reason?.why.nodes.length) {
    return h("p", { class: "muted" }, "No one connection puts this row here: it is a total, or it stands for a lack.");
  }
  const { why, names } = reason;
  const edges = why.edges.slice(0, mostDrawn);
  const drawn = why.nodes.filter(({ id }, i) => i === 0 || edges.some(({ from, to }) => id === from || id === to));
  return [
    treesOf({ nodes: drawn.map(names.thing), edges }, names.name).map((tree) =>
      h("div", { class: "answer" }, drawTree(tree), h("p", {}, sentence(tree))),
    ),
    why.edges.length > mostDrawn &&
      h("p", { class: "muted" }, `These are ${mostDrawn} of ${why.edges.length} statements.`),
  ];
}
