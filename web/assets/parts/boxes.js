// Boxes in which things are named: one thing, or a list of them. Their values are words, or terms as a query writes them.

/** @import { Suggester } from "../lib/suggestions.js" */
import { things } from "../lib/api.js";
import { button, field, fill, h } from "../lib/dom.js";
import { names, thingOf } from "../lib/suggestions.js";
import { idOf, written } from "../lib/terms.js";
import { completion } from "./completion.js";

const term = /^(<.*>|_:.*)$/;

/**
 * The label of the thing that a value stands for, if it is a term that the graph has.
 * @param {string} value
 */
async function labelOf(value) {
  const known = term.test(value) ? await things([idOf(value)]).catch(() => undefined) : undefined;
  return known?.get(idOf(value))?.label;
}

/** A box for one thing. Once a particular thing is chosen, the box shows its label and stands for its id. */
export class ThingBox {
  #chosen = { label: "", id: "" };
  #latest = "";

  /**
   * @param {string} name
   * @param {string} label
   * @param {string} placeholder
   */
  constructor(name, label, placeholder) {
    this.input = h("input", { name, placeholder, dir: "auto", required: true });
    const list = completion(this.input, names, (suggestion) => {
      const thing = thingOf(suggestion);
      if (thing) this.#chosen = { label: suggestion.query, id: written(thing.id) };
      this.input.dispatchEvent(new Event("change", { bubbles: true }));
    });
    this.element = h("div", { class: "completing" }, field(label, this.input), list);
  }

  get value() {
    return this.input.value === this.#chosen.label ? this.#chosen.id : this.input.value.trim();
  }

  /** @param {string} value */
  async show(value) {
    this.#latest = value;
    if (value === this.value) return;
    this.input.value = value;
    const label = await labelOf(value);
    if (!label || this.#latest !== value || this.input.value !== value) return;
    this.input.value = label;
    this.#chosen = { label: this.input.value, id: value };
  }
}

/**
 * A box for any number of things, which stand below it. Enter or a suggestion adds what is typed, and commas part it.
 * When the visitor changes the list, the element has a "change" event.
 */
export class ListBox {
  /** @type {Map<string, string>} labels by value */
  #entries = new Map();
  #list = h("ul", { class: "entries" });

  /**
   * @param {string} name
   * @param {string} label
   * @param {string} placeholder
   * @param {Suggester} suggest
   */
  constructor(name, label, placeholder, suggest) {
    this.input = h("input", { name, placeholder, dir: "auto" });
    const list = completion(this.input, suggest, (suggestion) => {
      const thing = thingOf(suggestion);
      this.#add(thing ? [[written(thing.id), suggestion.query]] : this.#typed());
    });
    this.input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.defaultPrevented || event.isComposing || this.#typed().length === 0) return;
      event.preventDefault();
      this.#add(this.#typed());
    });
    this.#list.ariaLabel = label;
    this.element = h("div", {}, h("div", { class: "completing" }, field(label, this.input), list), this.#list);
  }

  /** The entries, and what is typed but not yet added. */
  get values() {
    return [...new Map([...this.#entries, ...this.#typed()]).keys()];
  }

  /** @param {string[]} values */
  async show(values) {
    const entries = new Map(values.filter(Boolean).map((value) => [value, this.#entries.get(value) ?? value]));
    this.#entries = entries;
    this.input.value = "";
    this.#draw();
    const unlabelled = [...entries].filter(([value, label]) => value === label && term.test(value));
    await Promise.all(
      unlabelled.map(async ([value]) => {
        const label = await labelOf(value);
        if (label && entries.has(value)) entries.set(value, label);
      }),
    );
    this.#draw();
  }

  /** @returns {[value: string, label: string][]} */
  #typed() {
    const parts = this.input.value.match(/(?:<[^<>]*>|"[^"]*"|[^,])+/g) ?? [];
    return parts.flatMap((part) => (part.trim() ? [[part.trim(), part.trim()]] : []));
  }

  /** @param {[value: string, label: string][]} entries */
  #add(entries) {
    for (const [value, label] of entries) this.#entries.set(value, label);
    this.input.value = "";
    this.#changed();
  }

  #changed() {
    this.#draw();
    this.element.dispatchEvent(new Event("change", { bubbles: true }));
  }

  #draw() {
    const items = [...this.#entries].map(([value, label]) => {
      const remove = () => {
        this.#entries.delete(value);
        this.input.focus();
        this.#changed();
      };
      const cross = button("×", remove, {
        class: "quiet",
        "aria-label": `Remove ${label}`,
        "data-key": `remove ${value}`,
      });
      return h("li", { title: value }, h("bdi", {}, label), cross);
    });
    fill(this.#list, items);
  }
}
