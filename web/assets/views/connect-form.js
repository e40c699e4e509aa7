// The form of the connect view. Its controls are named as the parameters of the address, and of the API.

/** @import { Parameters } from "../lib/router.js" */
import { field, h } from "../lib/dom.js";
import { notes } from "../lib/place.js";
import { encode } from "../lib/router.js";
import { namesAndPredicates, predicates } from "../lib/suggestions.js";
import { ListBox, ThingBox } from "../parts/boxes.js";

export class ConnectForm {
  #ends = [new ThingBox("from", "From", "A person, a place, anything"), new ThingBox("to", "To", "Something else")];
  #lists = [
    new ListBox("through", "Passing through", "Things or predicates", namesAndPredicates),
    new ListBox("avoid", "Avoiding", "Things, classes or predicates", namesAndPredicates),
    new ListBox("predicate", "Only these predicates", "Any", predicates),
  ];
  #kind = choice("kind", {
    "": "Any paths between them",
    path: "One leads to the other (ρ-path)",
    connect: "They meet or part (ρ-connect)",
    iso: "They are alike (ρ-iso)",
  });
  #direction = choice("direction", { "": "Either way", forward: "With the arrows only" });
  #mode = choice("mode", { "": "No thing twice", trail: "No link twice", shortest: "Shortest only" });
  #order = choice("order", { "": "Most telling first", length: "Shortest first" });
  #length = h("input", { name: "max_length", type: "number", min: 1, placeholder: "Any number" });
  #pathsOnly = [
    field("Direction", this.#direction),
    field("Repeats", this.#mode),
    field("Order", this.#order),
    ...this.#lists.map(({ element }) => element),
  ];
  #constraints = h(
    "details",
    {},
    h("summary", { "data-key": "constraints" }, "Constraints"),
    h("div", { class: "constraints" }, field("Most steps", this.#length), this.#pathsOnly),
  );

  /** @param {(parameters: Parameters) => void} submit */
  constructor(submit) {
    const ends = [
      this.#ends.map(({ element }) => element),
      field("Look for", this.#kind),
      h("button", { class: "primary", "data-key": "connect" }, "Connect"),
    ];
    this.element = h("form", { class: "card" }, h("div", { class: "ends" }, ends), this.#constraints);
    const send = () => {
      delete notes().form;
      submit(this.#parameters());
    };
    // What is filled in but not yet sent is there again on Back.
    const note = () => Object.assign(notes(), { form: encode(this.#parameters()) });
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      send();
    });
    this.element.addEventListener("input", note);
    this.element.addEventListener("change", ({ target }) => {
      this.#hideUnused();
      if (!(target instanceof HTMLInputElement) && this.#ends.every(({ value }) => value)) send();
      else note();
    });
    this.#constraints.addEventListener("toggle", () => Object.assign(notes(), { constraints: this.#constraints.open }));
  }

  /** @param {URLSearchParams} address */
  show(address) {
    const parameters = new URLSearchParams(notes().form ?? address);
    const controls = [this.#direction, this.#mode, this.#order, this.#length];
    for (const control of [this.#kind, ...controls]) control.value = parameters.get(control.name) ?? "";
    this.#order.value ||= ""; // the default may also be spelled out
    const constrained = [...controls, ...this.#lists.map(({ input }) => input)].some(({ name }) =>
      parameters.has(name),
    );
    this.#constraints.open = notes().constraints ?? (constrained || this.#constraints.open);
    this.#hideUnused();
    this.#ends.find(({ input }) => !parameters.get(input.name))?.input.focus();
    return Promise.all([
      ...this.#ends.map((box) => box.show(parameters.get(box.input.name) ?? "")),
      ...this.#lists.map((box) => box.show(parameters.getAll(box.input.name))),
    ]);
  }

  #hideUnused() {
    for (const element of this.#pathsOnly) element.hidden = this.#kind.value !== "";
  }

  /** @returns {Parameters} */
  #parameters() {
    const [from, to] = this.#ends.map(({ value }) => value);
    const common = { from, to, kind: this.#kind.value, max_length: this.#length.value };
    if (common.kind) return common;
    const lists = Object.fromEntries(this.#lists.map(({ input, values }) => [input.name, values]));
    return { ...common, direction: this.#direction.value, mode: this.#mode.value, order: this.#order.value, ...lists };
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
