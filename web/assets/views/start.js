// What the search view shows before there are any words.

/** @import { Overview } from "../types.js" */
import { get } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { href } from "../lib/router.js";
import { Panel } from "../parts/panel.js";
import { noSources, skippedFiles } from "./sources.js";

const syntax = {
  '"a phrase"': "these words in this order",
  "-word": "without this word",
  "type:Class": "only this kind of thing",
};

/** @param {AbortSignal} signal */
export async function fetchExamples(signal) {
  const [overview, asked] = await Promise.all([
    get("overview", {}, { signal }),
    get("ask/examples", {}, { signal }).catch(() => undefined),
  ]);
  return { overview, questions: asked?.questions ?? [] };
}

/** @param {{overview: Overview, questions: string[]}} reply */
export function examples({ overview: { searches, templates }, questions }) {
  if (templates.length === 0) {
    const files = new Panel();
    files.follow(
      (init) => get("sources", {}, init),
      (all) => [noSources("Nothing to search yet", all), skippedFiles(all)],
    );
    return files.element;
  }
  /** @type {(title: string, queries: string[]) => HTMLElement[]} */
  const chips = (title, queries) => {
    const links = queries.map((q) => h("a", { class: "chip", href: href({ q }), dir: "auto" }, q));
    return queries.length > 0 ? [h("h2", { class: "muted" }, title), h("div", { class: "row" }, links)] : [];
  };
  return h(
    "div",
    { class: "examples" },
    chips("Try one from this graph", searches),
    chips("Or ask it a question", questions),
    h(
      "ul",
      { class: "syntax muted" },
      Object.entries(syntax).map(([form, meaning]) => h("li", {}, h("code", {}, form), " ", meaning)),
    ),
  );
}
