// The search box, and what it shows before there are any words.

/** @import { Overview, View } from "../types.js" */
import { get } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { amended, go, href } from "../lib/router.js";
import { count } from "../lib/text.js";
import { completion } from "../parts/completion.js";
import { notice, Panel } from "../parts/panel.js";
import { answers, pageSize } from "./answers.js";

// Long enough to skip the letters of a quick typist, and too short to be felt.
const patience = 70;

/** @returns {View} */
export function open() {
  const input = h("input", {
    name: "q",
    type: "search",
    placeholder: "A few words",
    "aria-label": "Search",
    dir: "auto",
  });
  const summary = h("p", { class: "summary muted", role: "status" });
  const panel = new Panel();
  let parameters = new URLSearchParams();
  let timer = 0;
  let first = true;

  /** @param {boolean} draft */
  function search(draft) {
    clearTimeout(timer);
    go(href({ q: input.value.trim(), in: parameters.get("in") ?? "" }), { draft, overDraft: true });
  }

  function refresh() {
    const [q, within] = [parameters.get("q")?.trim(), parameters.get("in")];
    const scope = within && [
      "Within ",
      h("b", {}, within),
      " (",
      h("a", { href: amended({ in: "" }) }, "search everything"),
      ") ",
    ];
    fill(summary, scope);
    if (!q) return panel.load((signal) => get("overview", {}, { signal }), examples);
    const filters = Object.fromEntries(
      ["in", "class", "template", "offset"].map((name) => [name, parameters.getAll(name)]),
    );
    return panel.load(
      (signal) => get("search", { q, ...filters, k: parameters.get("k") ?? pageSize, counts: "true" }, { signal }),
      (result) => answers(result, parameters),
      ({ answers, more, took_ms }) =>
        fill(
          summary,
          scope,
          `${more ? "The best " : ""}${count(answers.length, "answer")} in ${Math.ceil(took_ms)} ms`,
        ),
    );
  }

  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(() => search(true), patience);
  });
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    search(false);
  };
  const form = h(
    "form",
    { role: "search", onsubmit },
    input,
    completion(input, () => search(false)),
    summary,
  );
  const welcome = h(
    "header",
    {},
    h("h1", {}, "How are things connected?"),
    h("p", {}, "Name two or three of them, and see the trail between."),
  );
  const element = h("div", { class: "search" }, welcome, form, panel.element);

  return {
    element,
    show(next) {
      parameters = next;
      const q = parameters.get("q") ?? "";
      // While someone types, the box is ahead of the address and must be left alone.
      if (input.value.trim() !== q) input.value = q;
      if (first && !q) input.focus();
      first = false;
      element.classList.toggle("blank", q === "");
      document.title = q ? `${q} · keytrail` : "keytrail";
      return refresh();
    },
    refresh,
    close() {
      clearTimeout(timer);
      panel.cancel();
    },
  };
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
