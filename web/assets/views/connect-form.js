// The form of the connect view. Its controls are named as the parameters of the address, and of the API.

/** @import { Parameters } from "../lib/router.js" */
import { things } from "../lib/api.js";
import { field, h } from "../lib/dom.js";
import { written } from "../lib/terms.js";
import { completion } from "../parts/completion.js";

/** A box for one thing. Once a particular thing is chosen, the box shows its label and stands for its id. */
class ThingBox {
  #chosen = { label: "", id: "" };
  #latest = "";

  /**
   * @param {string} name
   * @param {string} label
   * @param {string} placeholder
   */
  constructor(name, label, placeholder) {
    this.input = h("input", { name, placeholder, dir: "auto" });
    const list = completion(this.input, ({ query, node }) => {
      // A suggestion that only finishes the last of several words names no one thing.
      if (node.kind !== "literal" && query.toLowerCase() === node.label.toLowerCase())
        this.#chosen = { label: query, id: written(node.id) };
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
    if (!/^(<.*>|_:.*)$/.test(value)) return;
    const [thing] = (await things([value.replace(/^<|>$/g, "")]).catch(() => new Map())).values();
    if (!thing || this.#latest !== value || this.input.value !== value) return;
    this.input.value = thing.label;
    this.#chosen = { label: this.input.value, id: value };
  }
}

export class ConnectForm {
  #from = new ThingBox("from", "From", "A person, a place, anything");
  #to = new ThingBox("to", "To", "Something else");
  #through = new ThingBox("through", "Passing through", "Anything");
  #avoid = new ThingBox("avoid", "Avoiding", "Nothing");
  #kind = choice("kind", {
    "": "Any paths between them",
    path: "One leads to the other (ρ-path)",
    connect: "They meet or part (ρ-connect)",
    iso: "They are alike (ρ-iso)",
  });
  #direction = choice("direction", { "": "Either way", forward: "With the arrows only" });
  #mode = choice("mode", { "": "No thing twice", trail: "No link twice", shortest: "Shortest only" });
  #length = h("input", { name: "max_length", type: "number", min: 1, placeholder: "Any number" });
  #predicates = h("input", { name: "predicate", placeholder: "Any, or names with commas", autocapitalize: "off" });
  #pathsOnly = [
    field("Direction", this.#direction),
    field("Repeats", this.#mode),
    this.#through.element,
    this.#avoid.element,
    field("Predicates", this.#predicates),
  ];
  #constraints = h(
    "details",
    {},
    h("summary", {}, "Constraints"),
    h("div", { class: "constraints" }, field("Most steps", this.#length), this.#pathsOnly),
  );

  /** @param {(parameters: Parameters) => void} submit */
  constructor(submit) {
    const ends = [
      this.#from.element,
      this.#to.element,
      field("Look for", this.#kind),
      h("button", { class: "primary" }, "Connect"),
    ];
    this.element = h("form", { class: "card" }, h("div", { class: "ends" }, ends), this.#constraints);
    this.#from.input.required = this.#to.input.required = true;
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      submit(this.#parameters());
    });
    this.element.addEventListener("change", ({ target }) => {
      this.#hideUnused();
      if (target instanceof HTMLSelectElement && this.#from.value && this.#to.value) submit(this.#parameters());
    });
  }

  /** @param {URLSearchParams} parameters */
  show(parameters) {
    for (const control of [this.#kind, this.#direction, this.#mode, this.#length])
      control.value = parameters.get(control.name) ?? "";
    this.#predicates.value = parameters.getAll("predicate").join(", ");
    this.#constraints.open ||= [...this.#constraints.querySelectorAll("[name]")].some((control) =>
      parameters.has(control.getAttribute("name") ?? ""),
    );
    this.#hideUnused();
    [this.#from, this.#to].find(({ input }) => !parameters.get(input.name))?.input.focus();
    const boxes = [this.#from, this.#to, this.#through, this.#avoid];
    return Promise.all(boxes.map((box) => box.show(parameters.get(box.input.name) ?? "")));
  }

  #hideUnused() {
    for (const element of this.#pathsOnly) element.hidden = this.#kind.value !== "";
  }

  /** @returns {Parameters} */
  #parameters() {
    const common = {
      from: this.#from.value,
      to: this.#to.value,
      kind: this.#kind.value,
      max_length: this.#length.value,
    };
    if (common.kind) return common;
    return {
      ...common,
      direction: this.#direction.value,
      mode: this.#mode.value,
      through: this.#through.value,
      avoid: this.#avoid.value,
      predicate: this.#predicates.value.split(",").map((name) => name.trim()),
    };
  }
}

/**
 * @param {string} name
 * @param {Record<string, string>} labels by value
 */
function choice(name, labels) {
  return h(
    "select",
    { name },
    Object.entries(labels).map(([value, label]) => h("option", { value }, label)),
  );
}
