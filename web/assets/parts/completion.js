// A text box that suggests how to finish the words before its cursor, after the ARIA combobox pattern.

/** @import { Suggestion } from "../types.js" */
/** @import { Suggester } from "../lib/suggestions.js" */
import { fill, h } from "../lib/dom.js";
import { plain } from "../lib/text.js";
import { sleep } from "../lib/waiting.js";

const patience = 60;

/**
 * Returns the list of suggestions for a box, to be put next to it.
 * @param {HTMLInputElement} input which must have a name
 * @param {Suggester} suggester
 * @param {(suggestion: Suggestion) => void} pick
 */
export function completion(input, suggester, pick) {
  const list = h("div", {
    class: "suggestions",
    id: `${input.name}-suggestions`,
    role: "listbox",
    "aria-label": "Suggestions",
  });
  /** @type {Suggestion[]} */
  let offered = [];
  let active = -1;
  let [before, after] = ["", ""];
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
        ending(suggestion, before),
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
    input.value = suggestion.query + after.replace(/^\S/, " $&");
    input.setSelectionRange(suggestion.query.length, suggestion.query.length);
    close();
    pick(suggestion);
  }

  async function suggest() {
    latest.abort();
    latest = new AbortController();
    const { signal } = latest;
    const cursor = input.selectionEnd ?? input.value.length;
    const [head, rest] = [input.value.slice(0, cursor), input.value.slice(cursor)];
    if (head.trim() === "") return close();
    await sleep(patience);
    const suggestions = signal.aborted ? [] : await suggester(head, signal);
    if (signal.aborted) return;
    [before, after] = [head, rest];
    show(suggestions);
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

/**
 * The part of a suggestion that is news. After a long question, whole ones would all look alike.
 * @param {Suggestion} suggestion
 * @param {string} typed
 */
function ending({ query, node }, typed) {
  if (query.toLowerCase().endsWith(node.label.toLowerCase())) return query.slice(-node.label.length);
  const starts = [...typed.trimEnd().matchAll(/\S+/g)].map(({ index }) => index);
  const begins = (/** @type {number} */ at) => query.startsWith(typed.slice(0, at));
  const name = plain(node.label).toLowerCase();
  return query.slice(
    starts.find((at) => begins(at) && query.slice(at).toLowerCase() === name) ?? starts.findLast(begins),
  );
}
