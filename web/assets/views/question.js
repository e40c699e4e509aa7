// The answer to a question: how it was read, and all its rows as a table, a number or a chart.

/** @import { Recent } from "../lib/recent.js" */
/** @import { AskResult, Node } from "../types.js" */
import { answerAsCSV } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { amend, amended, href } from "../lib/router.js";
import { capitalized, count, number, quoted } from "../lib/text.js";
import { amount, instant, isNumber } from "../lib/values.js";
import { barChart, lineChart } from "../parts/chart.js";
import { csvButton } from "../parts/export.js";
import { paged, within } from "../parts/pager.js";
import { notice, remark } from "../parts/panel.js";
import { whyNot } from "../parts/state.js";
import { mention } from "../parts/thing.js";
import { answerTable } from "./answer-table.js";

const pageSize = 50;
const mostBars = 15;
const mostPoints = 2000;

/**
 * @typedef {{q: string, reading: number, sort: number, offset: number}} Asked
 * @typedef {{asked: Asked, result: AskResult, charted?: AskResult["rows"]}} Question
 */

/**
 * @param {URLSearchParams} parameters
 * @returns {Asked}
 */
function askedBy(parameters) {
  const whole = (/** @type {string} */ name) => Math.trunc(Number(parameters.get(name))) || 0;
  const q = parameters.get("q")?.trim() ?? "";
  return { q, reading: whole("reading"), sort: whole("sort"), offset: Math.max(0, whole("offset")) };
}

/**
 * The parameters of a request. They leave out what is 0, as the address does.
 * @param {Asked} asked
 */
function requestOf({ q, reading, sort, offset }) {
  return { q, reading: reading || "", sort: sort || "", offset: offset || "", limit: pageSize };
}

/**
 * Fetches a page of the rows.
 * @param {URLSearchParams} parameters
 * @param {Recent} recent
 * @param {AbortSignal} signal
 * @returns {Promise<Question>}
 */
export async function ask(parameters, recent, signal) {
  const asked = askedBy(parameters);
  const first = await recent.get("ask", requestOf(asked), { signal });
  asked.offset = within(asked.offset, first.total, pageSize);
  return { asked, result: await recent.get("ask", requestOf(asked), { signal }) };
}

/**
 * Adds the rows for the chart, if there is to be one. They are the same at every page.
 * @param {Question} question
 * @param {Recent} recent
 * @param {AbortSignal} signal
 * @returns {Promise<Question>}
 */
export async function withChart({ asked, result }, recent, signal) {
  if (result.shape !== "groups" || result.total < 2) return { asked, result };
  const dated = isDated(result.rows);
  if (result.rows.length === result.total && (dated || result.total <= mostBars)) {
    return { asked, result, charted: result.rows };
  }
  // The latest dates, or the largest numbers.
  const some = dated ? { sort: -1, limit: mostPoints } : { sort: -result.columns.length, limit: mostBars };
  const { rows } = await recent.get("ask", { ...requestOf({ ...asked, offset: 0 }), ...some }, { signal });
  return { asked, result, charted: rows };
}

/**
 * Whether the groups are so many different dates.
 * @param {AskResult["rows"]} rows
 */
function isDated(rows) {
  const times = rows.flatMap(([group]) => (group ? instant(group) : []));
  return times.length > 0 && times.every(Number.isFinite) && new Set(times).size === times.length;
}

/**
 * @param {Question} question
 * @param {Recent} recent
 */
export function answer(question, recent) {
  const { asked, result } = question;
  const { columns, rows, total, shape, readings } = result;
  const reading = readings[asked.reading];
  if (!reading) return declined(question);
  const all = async () => ({ text: await answerAsCSV({ ...requestOf(asked), offset: "", limit: "" }), rows: total });
  const query = href({ view: "query", query: reading.sparql });
  const tools = [
    total > 0 && csvButton(asked.q, all),
    h("a", { class: "button quiet", href: query, title: "Open the query that made this" }, "SPARQL"),
  ];
  const page = { name: "rows", offset: asked.offset, shown: rows.length, total, size: pageSize };
  const why = (/** @type {number} */ row, /** @type {AbortSignal} */ signal) =>
    recent.get("ask", { ...requestOf(asked), offset: row, limit: 1, why: row }, { signal });
  return h(
    "section",
    { class: "question" },
    h("header", { class: "heading" }, h("h2", { dir: "auto" }, reading.text), h("div", { class: "row" }, tools)),
    reading.ignored && remark(`This reading does without ${quoted(reading.ignored)}.`),
    otherReadings(question),
    total === 0
      ? notice(
          "None",
          whyNot(() => "Nothing in the graph fits this reading."),
        )
      : shape === "number"
        ? figures(columns, rows[0])
        : [chart(question), paged(page, (offset) => amend({ offset: offset || "" }), answerTable(question, why))],
    h("p", { class: "muted more" }, treesLink("Show the connections between these words instead")),
  );
}

/** @param {string} label */
function treesLink(label) {
  return h("a", { href: amended({ show: "trees", reading: "", sort: "", offset: "" }) }, label);
}

/** @param {Question} question */
function otherReadings({ asked, result }) {
  const links = result.readings.map(({ text }, i) => {
    const address = amended({ reading: i || "", sort: "", offset: "" });
    return i !== asked.reading && h("li", {}, h("a", { href: address, dir: "auto" }, text));
  });
  return links.length > 1 && h("div", { class: "readings" }, h("span", {}, "Or"), h("ul", {}, links));
}

/**
 * @param {string[]} columns
 * @param {(Node | null)[]} row
 */
function figures(columns, row) {
  const items = row.map((cell, i) => {
    const value = isNumber(cell) ? h("span", { title: cell.label }, amount(cell.label)) : cell ? mention(cell) : "None";
    return h("div", {}, h("dt", {}, columns[i]), h("dd", {}, value));
  });
  return h("dl", { class: "card figures large" }, items);
}

/** @param {Question} question */
function chart({ result: { columns, total }, charted = [] }) {
  const groups = charted.flatMap((row) => {
    const cell = row[row.length - 1];
    return isNumber(cell) ? [{ row, value: Number(cell.label) }] : [];
  });
  if (groups.length < 2) return undefined;
  const title = columns[columns.length - 1];
  /** @type {(which: string, drawn: number) => string} */
  const caption = (which, drawn) => (drawn < total ? `${title}: ${which} of ${count(total, "group")}` : title);
  const points = groups.flatMap(({ row: [group], value }) =>
    group ? [{ label: group.label, time: instant(group), value }] : [],
  );
  if (isDated(charted) && points.length > 1) {
    const which = charted.length < total ? `the latest ${number(points.length)}` : `the ${number(points.length)} dated`;
    return lineChart(
      points.sort((a, b) => a.time - b.time),
      caption(which, points.length),
    );
  }
  // Where the first column does not tell the groups apart, they are groups by several.
  const repeats = new Set(groups.map(({ row }) => row[0]?.id)).size < groups.length;
  const bars = groups
    .toSorted((a, b) => (groups.length > mostBars ? b.value - a.value : 0))
    .slice(0, mostBars)
    .map(({ row, value }) => ({
      label: row.slice(0, repeats ? -1 : 1).flatMap((cell, i) => [i > 0 && " · ", cell ? mention(cell, 60) : "(none)"]),
      value,
    }));
  return barChart(bars, caption(total > mostBars ? `the largest ${bars.length}` : `${bars.length}`, bars.length));
}

/**
 * Says why there is no table, and offers the question again with what the graph has in the place of each word that it lacks.
 * @param {Question} question
 */
function declined({ asked: { q }, result: { detail, nearest = [] } }) {
  const offers = nearest.map(({ word, labels }) => {
    const at = [...q.matchAll(/(?<![\p{L}\p{N}])/gu)].find(({ index }) =>
      q.slice(index).toLowerCase().startsWith(word.toLowerCase()),
    )?.index;
    const chips = labels.map((label) => {
      const again = at === undefined ? `${q} ${label}` : q.slice(0, at) + label + q.slice(at + word.length);
      return h("a", { class: "chip", href: href({ q: again }), dir: "auto" }, label);
    });
    return chips.length > 0 && h("div", { class: "row" }, `For “${word}”, try`, chips);
  });
  return notice(
    "This question cannot be answered",
    detail && h("p", {}, capitalized(detail).replace(/[^.]$/, "$&.")),
    offers,
    whyNot(() => undefined),
    h("p", {}, treesLink("Search for these words as names instead")),
  );
}

/**
 * Offers the whole table, above answers that are only examples.
 * @param {Question} question
 */
export function offer({ asked, result: { readings, total, shape } }) {
  const reading = readings[asked.reading];
  if (!reading || total === 0) return undefined;
  const action =
    shape === "number" ? "Show the answer" : total === 1 ? "Show the one row" : `Show all ${number(total)}`;
  const address = amended({ show: "table", class: "", template: "", table: "", k: "" });
  return h("a", { class: "card offer", href: address }, h("bdi", {}, reading.text), " ", h("b", {}, action));
}
