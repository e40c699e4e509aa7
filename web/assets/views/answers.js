// The answers to a search: grouped by template, as cards or as tables.

/** @import { Group } from "../lib/groups.js" */
/** @import { Tree } from "../lib/tree.js" */
/** @import { Answer, SearchResult } from "../types.js" */
import { get } from "../lib/api.js";
import { csv } from "../lib/csv.js";
import { button, h, table } from "../lib/dom.js";
import { classesOf, distinctions, groupsOf, read } from "../lib/groups.js";
import { amend, amended, href } from "../lib/router.js";
import { clip, number, quoted } from "../lib/text.js";
import { columns, sentence } from "../lib/tree.js";
import { drawTree } from "../parts/diagram.js";
import { csvButton } from "../parts/export.js";
import { notice, remark } from "../parts/panel.js";
import { whyNot } from "../parts/state.js";
import { aliases, mention, mentions } from "../parts/thing.js";
import { counted } from "./filters.js";

/** The server ranks so many answers. */
const ranked = 1000;

const mostAliases = 5;

/**
 * @param {SearchResult} result
 * @param {URLSearchParams} parameters
 */
export function answers(result, parameters) {
  const filtered = parameters.has("class") || parameters.has("template");
  if (result.answers.length === 0) return nothing(result, filtered);
  const groups = groupsOf(result.answers, result.labels);
  const told = distinctions(groups);
  const k = Math.min(result.answers.length * 2, ranked);
  const more = result.more && k > result.answers.length;
  const ended = result.answers.length === (filtered ? counted : ranked);
  return [
    remarks(result),
    groups.map((group) => drawGroup(group, told.get(group.template), result.more, parameters)),
    more && button("More answers", () => amend({ k }), { class: "more" }),
    ended && remark("The list ends here, though there may be more. Add a word to narrow it."),
  ];
}

/**
 * @param {Group} group
 * @param {string | undefined} distinction
 * @param {boolean} more whether the search has answers that are not on show
 * @param {URLSearchParams} parameters
 */
function drawGroup({ template, answers, trees, title }, distinction, more, parameters) {
  const tables = parameters.getAll("table");
  const asTable = tables.includes(template);
  const toggle = () => amend({ table: asTable ? tables.filter((key) => key !== template) : [...tables, template] });
  const tools = [
    csvButton(parameters.get("q") ?? "answers", () => wholeGroup(template, parameters), `csv ${template}`),
    button("Table", toggle, { class: "quiet", "aria-pressed": String(asTable), "data-key": `table ${template}` }),
  ];
  const size = trees.length > 1 && `${number(trees.length)}${more ? " shown" : ""}`;
  const aside = h("span", { class: "muted" }, " ", [distinction, size].filter(Boolean).join(" · "));
  const heading = [h("h2", {}, h("bdi", { title }, title), aside), h("div", { class: "row" }, tools)];
  const asRows = () => {
    const { headings, rows } = columns(trees);
    const cells = rows.map((row) => row.map((thing) => thing && mention(thing)));
    return table(title, headings, cells);
  };
  const cards = () => answers.map((answer, i) => card(answer, trees[i]));
  const body = asTable ? asRows() : h("ol", { class: "card" }, cards());
  return h("section", { class: "group" }, h("header", { class: "heading" }, heading), body);
}

/**
 * Every answer of a template that the search ranks, as CSV.
 * @param {string} template
 * @param {URLSearchParams} parameters
 */
async function wholeGroup(template, parameters) {
  const result = await get("search", { q: parameters.getAll("q"), in: parameters.getAll("in"), k: ranked });
  const kind = parameters.get("class");
  const kept = result.answers.filter((a) => a.template === template && (!kind || classesOf(a).includes(kind)));
  const { headings, rows } = columns(kept.map((answer) => read(answer, result.labels)));
  const bound = result.answers.length === ranked && `a search ranks only its best ${number(ranked)} answers`;
  const why = bound || (result.truncated && "the search was cut short");
  return {
    text: csv([headings, ...rows.map((row) => row.map((thing) => thing?.label ?? ""))]),
    rows: rows.length,
    cutShort: why ? `${why}, so there may be more` : undefined,
  };
}

/**
 * @param {Answer} answer
 * @param {Tree} tree
 */
function card({ nodes, root, definition, replaced_by = [], missing = [], same = {} }, tree) {
  const labelOf = (/** @type {string} */ id) => clip(nodes.find((node) => node.id === id)?.label ?? "It", 48);
  const alone = tree.branches.length === 0;
  const defined = alone && definition && !tree.values.some(({ value }) => value.label === definition);
  const identities = Object.entries(same).map(([id, others]) =>
    h("p", {}, `${labelOf(id)} is the same as `, aliases(others, mostAliases), "."),
  );
  return h(
    "li",
    { class: "answer" },
    drawTree(tree),
    !(defined && tree.values.length === 0) && h("p", {}, sentence(tree)),
    defined && h("p", { dir: "auto" }, clip(definition, 400)),
    identities,
    replaced_by.length > 0 && h("p", {}, `${labelOf(root)} is replaced by `, mentions(replaced_by), "."),
    missing.length > 0 && h("p", { class: "missing" }, `Lacks ${quoted(missing)}`),
  );
}

/** @param {SearchResult} result */
function remarks({ corrections, unmatched, ignored, truncated, operators }) {
  const corrected = corrections.filter(({ kind }) => kind === "typo" || kind === "synonym");
  return [
    operators.length > 0 && remark(`These connections only join the words. They do not obey ${quoted(operators)}.`),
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

/**
 * @param {SearchResult} result
 * @param {boolean} filtered
 */
function nothing({ unmatched, truncated, partial = [], labels }, filtered) {
  if (filtered)
    return notice(
      "No answer passes these filters",
      h("a", { href: amended({ class: "", template: "" }) }, "Clear the filters"),
    );
  /** @param {string} advice */
  const advise = (advice) => whyNot(() => [advice, ", or ", h("a", { href: href({}) }, "start from an example"), "."]);
  if (partial.length > 0) {
    const cards = partial.map((answer) => card(answer, read(answer, labels)));
    const heading = h("header", { class: "heading" }, h("h2", {}, "These have some of them"));
    return [
      notice("No answer has all the words", advise("Leave out a word")),
      h("section", { class: "group partial" }, heading, h("ol", { class: "card" }, cards)),
    ];
  }
  if (unmatched.length > 0) return notice(`Nothing matches ${quoted(unmatched)}`, advise("Check the spelling"));
  const title = truncated ? "The search was cut short before it found an answer" : "Nothing connects these words";
  return notice(title, advise("Try fewer or rarer words"));
}
