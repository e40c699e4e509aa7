// The filters of a search, by class and by shape. Each count is what its link leads to, given the other filter.

/** @import { Child } from "../lib/dom.js" */
/** @import { SearchResult } from "../types.js" */
import { h } from "../lib/dom.js";
import { classesOf, distinctions, groupsOf } from "../lib/groups.js";
import { amended } from "../lib/router.js";
import { capitalized, count, number, tail } from "../lib/text.js";
import { remark } from "../parts/panel.js";

const mostOptions = 6;

/** The server filters so many of the best answers. */
export const counted = 200;

/** @typedef {{key: string, name: Child, title: string, count: number}} Option */

/**
 * @param {SearchResult} best the answers that are counted, with no filter
 * @param {SearchResult} shown
 * @param {URLSearchParams} parameters
 */
export function filters({ answers, labels, more }, shown, parameters) {
  const [kind, template] = [parameters.get("class"), parameters.get("template")];
  const kinds = answers.filter((answer) => !template || answer.template === template).flatMap(classesOf);
  const classes = [...Map.groupBy(kinds, (key) => key)].map(([key, { length }]) => ({ key, count: length }));
  const nameOf = (/** @type {string} */ key) => capitalized(labels[key] ?? tail(key));
  const byClass = withChosen(
    classes.sort((a, b) => b.count - a.count),
    kind,
  ).map(({ key, count }, _, all) => {
    const namesake = all.some((other) => other.key !== key && nameOf(other.key) === nameOf(key));
    return { key, count, title: key, name: [nameOf(key), namesake && h("small", {}, key)] };
  });

  // A shape has the heading of its group, if that is on show.
  const headings = new Map(groupsOf(shown.answers, shown.labels).map((group) => [group.template, group.title]));
  const passing = answers.filter((answer) => !kind || classesOf(answer).includes(kind));
  const groups = groupsOf(passing, labels).map((group) => ({
    ...group,
    title: headings.get(group.template) ?? group.title,
  }));
  const told = distinctions(groups);
  const shapes = groups.map(({ template: key, title, answers }) => ({ key, title, count: answers.length }));
  // A shape that only one answer has is no way to narrow a list.
  const byShape = withChosen(
    shapes.filter(({ key, count }) => count > 1 || key === template),
    template,
  ).map(({ key, count, title = "The chosen shape" }) => ({
    key,
    count,
    title,
    name: [title, told.get(key) && h("small", {}, told.get(key))],
  }));

  const lists = [
    (classes.length > 1 || kind) && filter("Class", "class", byClass, kind),
    (shapes.length > 1 || template) && filter("Shape", "template", byShape, template),
  ].filter(Boolean);
  return [lists, lists.length > 0 && more && h("p", { class: "muted" }, `Among the best ${counted} answers`)];
}

/**
 * The first options and the chosen one, which must be there to be undone even if no answer is left for it.
 * @template {{key: string, count: number}} Counted
 * @param {Counted[]} options
 * @param {string | null} chosen
 * @returns {({key: string, count: number} & Partial<Counted>)[]}
 */
function withChosen(options, chosen) {
  const offered = options.filter(({ key }, i) => i < mostOptions || key === chosen);
  if (chosen && !offered.some(({ key }) => key === chosen))
    offered.push(/** @type {Counted} */ ({ key: chosen, count: 0 }));
  return offered;
}

/**
 * @param {string} heading
 * @param {string} parameter
 * @param {Option[]} options
 * @param {string | null} chosen
 */
function filter(heading, parameter, options, chosen) {
  const items = options.map(({ key, name, title, count }) => {
    const href = amended({ [parameter]: key === chosen ? "" : key, k: "" });
    const attributes = { href, title, "aria-current": key === chosen && "true", "data-key": `${parameter} ${key}` };
    return h("li", {}, h("a", attributes, h("bdi", {}, name), " ", h("span", {}, number(count))));
  });
  return items.length > 0 && h("div", {}, h("h2", {}, heading), h("ul", {}, items));
}

/**
 * One shape looks like the whole list of its kind of thing, but those that match in another way, as by their own
 * names, have another. This says so.
 * @param {SearchResult} best
 * @param {URLSearchParams} parameters
 */
export function leftOut({ answers, labels }, parameters) {
  const kept = answers.filter(({ template }) => template === parameters.get("template"));
  const kind =
    parameters.get("class") ?? kept.flatMap(classesOf).find((id) => kept.every((a) => classesOf(a).includes(id)));
  if (kept.length === 0 || !kind) return undefined;
  const roots = new Set(kept.map(({ root }) => root));
  const others = new Set(
    answers.filter((a) => classesOf(a).includes(kind) && !roots.has(a.root)).map(({ root }) => root),
  );
  const name = capitalized(labels[kind] ?? tail(kind));
  const link = h("a", { href: amended({ class: kind, template: "", k: "" }) }, `Show every ${name}`);
  const lack = `${count(others.size, `more ${name} matches`, `more of class ${name} match`)} in another way, and this filter hides`;
  return others.size > 0 && remark(`${lack} ${others.size === 1 ? "it" : "them"}. `, link);
}
