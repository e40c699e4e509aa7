// The answers to a search: grouped by template, as cards or as tables.

/** @import { Tree } from "../lib/tree.js" */
/** @import { Answer, SearchResult, Thing } from "../types.js" */
import { saveCSV } from "../lib/csv.js";
import { button, h, table } from "../lib/dom.js";
import { amended, go, href } from "../lib/router.js";
import { number, plain, tail } from "../lib/text.js";
import { columns, sentence, treeOf } from "../lib/tree.js";
import { drawTree } from "../parts/diagram.js";
import { notice, remark } from "../parts/panel.js";
import { mention } from "../parts/thing.js";

// The server ranks so many answers, and counts and filters the best so many.
const ranked = 1000;
const counted = 200;

/**
 * @param {SearchResult} result
 * @param {URLSearchParams} parameters
 */
export function answers(result, parameters) {
  const filtered = parameters.has("class") || parameters.has("template");
  if (result.answers.length === 0) return nothing(result, filtered);
  const groups = [...Map.groupBy(result.answers, (answer) => answer.template)].map(([template, group]) => {
    const trees = group.map((answer) => read(answer, result.labels));
    return drawGroup(template, trees, parameters);
  });
  const k = Math.min(result.answers.length * 2, ranked);
  const more = result.more && k > result.answers.length;
  const ended = result.answers.length === (filtered ? counted : ranked);
  return [
    remarks(result),
    groups,
    more && button("More answers", () => go(amended({ k }), { draft: true }), { class: "more" }),
    ended && remark("The list ends here, though there may be more. Add a word to narrow it."),
  ];
}

/**
 * @param {Answer} answer
 * @param {Record<string, string>} labels
 */
function read({ root, nodes, edges, types, highlights }, labels) {
  /** @param {string} id */
  const labelOf = (id) => labels[id] ?? tail(id);
  /** @type {Thing[]} */
  const things = nodes.map((node) => {
    const kind = types[node.id]?.[0];
    // The server counts code points, and strings count UTF-16 units.
    const unit = (/** @type {number} */ n) => [...node.label.slice(0, 2 * n)].slice(0, n).join("").length;
    return {
      ...node,
      class: kind ? { id: kind, kind: "iri", label: labelOf(kind) } : undefined,
      marks: highlights.filter((mark) => mark.node === node.id).map(({ start, end }) => [unit(start), unit(end)]),
    };
  });
  return treeOf({ root, nodes: things, edges }, (predicate) => plain(labelOf(predicate)));
}

/**
 * @param {string} template
 * @param {Tree[]} trees
 * @param {URLSearchParams} parameters
 */
function drawGroup(template, trees, parameters) {
  const { headings, rows } = columns(trees);
  const title = headings.join(" · ");
  const tables = parameters.getAll("table");
  const asTable = tables.includes(template);
  const toggled = asTable ? tables.filter((key) => key !== template) : [...tables, template];
  const toggle = () => go(amended({ table: toggled }), { draft: true });
  const labels = rows.map((row) => row.map((thing) => thing?.label ?? ""));
  const save = () => saveCSV(parameters.get("q") ?? "answers", [headings, ...labels]);
  const tools = [
    button("Table", toggle, { class: "quiet", "aria-pressed": String(asTable), "data-key": `table ${template}` }),
    button("CSV", save, { class: "quiet", title: "Save these answers as CSV", "data-key": `csv ${template}` }),
  ];
  const size = trees.length > 1 && h("span", { class: "muted" }, ` ${number(trees.length)}`);
  const heading = [h("h2", {}, h("bdi", { title }, title), size), h("div", { class: "row" }, tools)];
  const cells = () => rows.map((row) => row.map((thing) => thing && mention(thing)));
  const body = asTable ? table(title, headings, cells()) : h("ol", { class: "card" }, trees.map(card));
  return h("section", { class: "group" }, h("header", { class: "heading" }, heading), body);
}

/** @param {Tree} tree */
function card(tree) {
  return h("li", { class: "answer" }, drawTree(tree), h("p", {}, sentence(tree)));
}

/** @param {SearchResult} result */
function remarks({ corrections, unmatched, ignored, truncated }) {
  const corrected = corrections.filter(({ kind }) => kind === "typo" || kind === "synonym");
  return [
    corrected.length > 0 &&
      remark(
        "Took ",
        corrected.map(({ word, taken }, i) => [i > 0 && ", ", `“${word}” for `, h("b", {}, taken)]),
        ".",
      ),
    unmatched.length > 0 && remark(`Nothing matches ${quoted(unmatched)}, so these answers are for the other words.`),
    ignored.length > 0 && remark(`The best answer does without ${quoted(ignored)}.`),
    truncated && remark("The search was cut short, so there may be better answers. A rarer word would narrow it."),
  ];
}

/** @param {string[]} words */
function quoted(words) {
  return words.map((word) => `“${word}”`).join(", ");
}

/**
 * @param {SearchResult} result
 * @param {boolean} filtered
 */
function nothing({ unmatched, truncated }, filtered) {
  if (filtered)
    return notice(
      "No answer passes these filters",
      h("a", { href: amended({ class: "", template: "" }) }, "Clear the filters"),
    );
  const examples = h("a", { href: href({}) }, "start from an example");
  if (unmatched.length > 0)
    return notice(`Nothing matches ${quoted(unmatched)}`, h("p", {}, "Check the spelling, or ", examples, "."));
  const title = truncated ? "The search was cut short before it found an answer" : "Nothing connects these words";
  return notice(title, h("p", {}, "Try fewer or rarer words, or ", examples, "."));
}
