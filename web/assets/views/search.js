// The search box, and what it shows before there are any words.

/** @import { Overview, View } from "../types.js" */
import { get } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { amended, go, href } from "../lib/router.js";
import { count } from "../lib/text.js";
import { completion } from "../parts/completion.js";
import { notice, Panel } from "../parts/panel.js";
import { answers } from "./answers.js";
import { filters } from "./filters.js";

const pageSize = 20;

// Long enough to skip the letters of a quick typist, and too short to be felt.
const patience = 70;

// Counting ranks ten times as many answers as are shown, so it waits until the typing pauses.
const countingPause = 300;

/** @returns {View} */
export function open() {
  return new SearchView();
}

class SearchView {
  #input = h("input", { name: "q", type: "search", placeholder: "A few words", "aria-label": "Search", dir: "auto" });
  #summary = h("p", { class: "summary muted", role: "status" });
  #answers = new Panel();
  #filters = new Panel();
  /** @type {URLSearchParams | undefined} */
  #parameters;
  #typing = 0;
  #counting = 0;

  constructor() {
    const suggestions = completion(this.#input, () => this.#search(false));
    const form = h("form", { role: "search" }, this.#input, suggestions, this.#summary);
    const title = h("h1", {}, "How are things connected?");
    const welcome = h("header", {}, title, h("p", {}, "Name two or three of them, and see the trail between."));
    const aside = h("aside", { "aria-label": "Filters" }, this.#filters.element);
    this.element = h(
      "div",
      { class: "search" },
      welcome,
      form,
      h("div", { class: "results" }, this.#answers.element, aside),
    );
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#search(false);
    });
    this.#input.addEventListener("input", () => {
      clearTimeout(this.#typing);
      this.#typing = setTimeout(() => this.#search(true), patience);
    });
  }

  /** @param {URLSearchParams} parameters */
  show(parameters) {
    const q = parameters.get("q") ?? "";
    if (!this.#parameters && !q) this.#input.focus();
    if (this.#parameters?.get("q") !== q) this.#filters.show();
    this.#parameters = parameters;
    // The space that someone has just typed is not in the address, and must stay in the box.
    if (this.#input.value.trim() !== q) this.#input.value = q;
    this.element.classList.toggle("blank", q.trim() === "");
    document.title = q ? `${q} · keytrail` : "keytrail";
    return this.refresh();
  }

  refresh() {
    const parameters = this.#parameters ?? new URLSearchParams();
    const [q, within] = [parameters.get("q")?.trim(), parameters.get("in") ?? ""];
    const everything = h("a", { href: amended({ in: "" }) }, "search everything");
    const scope = within && ["Within ", h("b", {}, within), " (", everything, "). "];
    this.#stopCounting();
    if (!q) {
      fill(this.#summary, scope);
      return this.#answers.load((signal) => get("overview", {}, { signal }), examples);
    }
    const search = { q, in: within, k: parameters.get("k") ?? pageSize };
    const chosen = { class: parameters.getAll("class"), template: parameters.getAll("template") };
    const loadFilters = () =>
      this.#filters.load(
        (signal) => get("search", { ...search, counts: "true" }, { signal, unasked: true }),
        (result) => filters(result, parameters),
      );
    return this.#answers.load(
      (signal) =>
        get("search", { ...search, ...chosen }, { signal }).finally(() => signal.aborted || fill(this.#summary, scope)),
      (result) => answers(result, parameters),
      ({ answers, more, took_ms }) => {
        if (answers.length === 0) return;
        this.#summary.append(
          `${more ? "The best " : ""}${count(answers.length, "answer")} in ${Math.ceil(took_ms)} ms`,
        );
        this.#counting = setTimeout(loadFilters, history.state?.draft ? countingPause : 0);
      },
    );
  }

  close() {
    clearTimeout(this.#typing);
    this.#stopCounting();
    this.#answers.cancel();
  }

  #stopCounting() {
    clearTimeout(this.#counting);
    this.#filters.cancel();
  }

  /** @param {boolean} draft */
  #search(draft) {
    clearTimeout(this.#typing);
    go(href({ q: this.#input.value.trim(), in: this.#parameters?.getAll("in") }), { draft, overDraft: true });
  }
}

/** @param {Overview} overview */
function examples({ searches, templates }) {
  if (templates.length === 0) {
    const how = [
      "Add files with ",
      h("code", {}, "keytrail index PATH"),
      ", or see ",
      h("a", { href: "?view=data" }, "Data"),
      " for what is loading.",
    ];
    return notice("Nothing to search yet", h("p", {}, how));
  }
  const syntax = {
    '"a phrase"': "these words in this order",
    "-word": "without this word",
    "type:Class": "only this kind of thing",
  };
  return h(
    "div",
    { class: "examples" },
    searches.length > 0 && h("h2", { class: "muted" }, "Try one from this graph"),
    h(
      "div",
      { class: "row" },
      searches.map((q) => h("a", { class: "chip", href: href({ q }), dir: "auto" }, q)),
    ),
    h(
      "ul",
      { class: "syntax muted" },
      Object.entries(syntax).map(([form, meaning]) => h("li", {}, h("code", {}, form), " ", meaning)),
    ),
  );
}
