// The answers to a search, read as trees and grouped by template.

/** @import { Tree } from "./tree.js" */
/** @import { Answer, SearchResult, Thing } from "../types.js" */
import { plain, tail } from "./text.js";
import { columns, treeOf } from "./tree.js";

/**
 * @typedef {object} Group
 * @property {string} template
 * @property {Answer[]} answers
 * @property {Tree[]} trees one for each answer
 * @property {string} title
 */

/**
 * @param {Answer[]} answers
 * @param {SearchResult["labels"]} labels
 * @returns {Group[]} in the order of their best answers
 */
export function groupsOf(answers, labels) {
  return [...Map.groupBy(answers, (answer) => answer.template)].map(([template, answers]) => {
    const trees = answers.map((answer) => read(answer, labels));
    return { template, answers, trees, title: columns(trees).headings.join(" · ") };
  });
}

/**
 * @param {Answer} answer
 * @param {SearchResult["labels"]} labels
 */
export function read({ root, nodes, edges, facts, types, highlights }, labels) {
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
  return treeOf({ root, nodes: things, edges: facts ?? edges }, (predicate) => plain(labelOf(predicate)));
}

/**
 * What tells each group from the others of its title: its links, or else where the words are, or else a number. It is ""
 * where the title does.
 * @param {Group[]} groups
 * @returns {Map<string, string>} by template
 */
export function distinctions(groups) {
  let told = groups.map(() => "");
  for (const telling of [linksOf, matchesOf, (/** @type {Group} */ group) => `${groups.indexOf(group) + 1}`]) {
    const names = groups.map(({ title }, i) => `${title}\n${told[i]}`);
    told = groups.map((group, i) => {
      const alike = groups.filter((_, j) => names[j] === names[i]);
      const helps = alike.some((other) => telling(other) !== telling(group));
      return [told[i], helps && telling(group)].filter(Boolean).join(", ");
    });
  }
  return new Map(groups.map(({ template }, i) => [template, told[i]]));
}

/** @param {Group} group */
function linksOf({ trees: [first] }) {
  /** @type {(tree: Tree) => string[]} */
  const links = ({ values, branches }) => [
    ...values.map(({ name }) => name),
    ...branches.flatMap(({ name, forward, tree }) => [forward ? name : `← ${name}`, ...links(tree)]),
  ];
  return links(first).join(", ") || "by name";
}

/** @param {Group} group */
function matchesOf({ trees: [first] }) {
  const { headings, rows } = columns([first]);
  const matched = headings.filter((_, i) => rows[0][i]?.marks?.length);
  return matched.length > 0 ? `words in ${matched.join(" and ")}` : "";
}

/**
 * The classes by which an answer is filtered.
 * @param {Answer} answer
 */
export function classesOf({ root, types }) {
  return types[root] ?? [];
}
