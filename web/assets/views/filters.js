// The filters of a search, by class and by shape.

/** @import { Count, SearchResult } from "../types.js" */
import { h } from "../lib/dom.js";
import { amended } from "../lib/router.js";
import { capitalized, number, plain } from "../lib/text.js";

const mostOptions = 6;

/**
 * @param {SearchResult} result with its counts
 * @param {URLSearchParams} parameters
 */
export function filters(result, parameters) {
  // A shape that only one answer has is no way to narrow a list.
  const shapes = byRank(result).filter(({ key, count }) => count > 1 || key === parameters.get("template"));
  return [
    (result.classes.length > 1 || parameters.has("class")) &&
      filter("Class", "class", result.classes, capitalized, parameters),
    (result.templates.length > 1 || parameters.has("template")) &&
      filter("Shape", "template", shapes, shapeName, parameters),
  ];
}

/**
 * @param {string} title
 * @param {string} name of the parameter
 * @param {Count[]} counts
 * @param {(label: string) => string} spell
 * @param {URLSearchParams} parameters
 */
function filter(title, name, counts, spell, parameters) {
  const chosen = parameters.get(name);
  const offered = counts.filter(({ key }, i) => i < mostOptions || key === chosen);
  const options = offered.map(({ key, label, count }) => {
    const href = amended({ [name]: key === chosen ? "" : key, k: "" });
    const attributes = {
      href,
      title: name === "class" ? key : label,
      "aria-current": key === chosen && "true",
      "data-key": `${name} ${key}`,
    };
    return h("li", {}, h("a", attributes, h("bdi", {}, spell(label)), " ", h("span", {}, number(count))));
  });
  return options.length > 0 && h("div", {}, h("h2", {}, title), h("ul", {}, options));
}

/**
 * The templates of the best answers, in their order, and then the others.
 * @param {SearchResult} result
 */
function byRank({ answers, templates }) {
  /** @param {Count} template */
  const rank = ({ key }) => answers.findIndex(({ template }) => template === key) + 1 || answers.length + 1;
  return templates.toSorted((a, b) => rank(a) - rank(b));
}

/**
 * A template such as "# ←album– # –genre→ #" without its punctuation: "Album › genre".
 * @param {string} template
 */
function shapeName(template) {
  const names = template.replace(/[–←]([^#]*?)[→–] #/g, (_, name) => `${plain(name)}#`);
  const unwrapped = names.replace(/^# \((.*)\)$|^# /, "$1");
  return capitalized(unwrapped.replaceAll("# ", " › ").replaceAll("#", "")) || "One thing";
}
