// A text box that suggests names from the graph, after the ARIA combobox pattern.

/** @import { Suggestion } from "../types.js" */
import { get } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";

const patience = 60;

/**
 * Returns the list of suggestions for a box, to be put next to it.
 * @param {HTMLInputElement} input which must have a name
 * @param {(suggestion: Suggestion) => void} pick
 */
export function completion(input, pick) {
  const list = h("div", {
    class: "suggestions",
    id: `${input.name}-suggestions`,
    role: "listbox",
    "aria-label": "Suggestions",
  });
  /** @type {Suggestion[]} */
  let offered = [];
  let active = -1;
  let latest = new AbortController();

  /**
   * @param {Suggestion[]} suggestions
   * @param {number} index
   */
  function show(suggestions, index = -1) {
    [offered, active] = [suggestions, index];
    const options = offered.map((suggestion, i) => {
      const attributes = { id: `${list.id}-${i}`, role: "option", "aria-selected": String(i === active), dir: "auto" };
      return h(
        "div",
        { ...attributes, onclick: () => choose(suggestion) },
        suggestion.query,
        suggestion.type && h("small", {}, suggestion.type),
      );
    });
    fill(list, options);
    list.hidden = offered.length === 0;
    input.ariaExpanded = String(!list.hidden);
    input.setAttribute("aria-activedescendant", options[active]?.id ?? "");
    options[active]?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  function close() {
    latest.abort();
    show([]);
  }

  /** @param {Suggestion} suggestion */
  function choose(suggestion) {
    input.value = suggestion.query;
    close();
    pick(suggestion);
  }

  async function suggest() {
    latest.abort();
    latest = new AbortController();
    const [{ signal }, q] = [latest, input.value];
    if (q.trim() === "") return close();
    await new Promise((wake) => setTimeout(wake, patience));
    // Suggestions are a courtesy: if they fail, the search itself will say why.
    const reply = await get("suggest", { q, k: 6 }, { signal, unasked: true }).catch(() => undefined);
    if (!signal.aborted) show(reply?.suggestions ?? []);
  }

  /** @param {KeyboardEvent} event */
  function press(event) {
    if (event.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const stops = offered.length + 1; // the box itself is one
    if (step && offered.length > 0) show(offered, ((active + 1 + step + stops) % stops) - 1);
    else if (event.key === "Enter" && active >= 0) choose(offered[active]);
    else if (event.key === "Escape" && offered.length > 0) close();
    else return void (event.key === "Enter" && close());
    event.preventDefault();
  }

  Object.assign(input, {
    role: "combobox",
    ariaAutoComplete: "list",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: false,
  });
  input.setAttribute("aria-controls", list.id);
  input.addEventListener("input", suggest);
  input.addEventListener("keydown", press);
  input.addEventListener("blur", close);
  list.addEventListener("mousedown", (event) => event.preventDefault()); // or the box would blur before the click
  list.tabIndex = -1;
  close();
  return list;
}
