// Building elements. Text only ever becomes text nodes here; the page's policy forbids parsing it as markup.

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | readonly (Leaf | readonly (Leaf | readonly Leaf[])[])[]} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} Attributes */

/**
 * Makes an element. An attribute that is a function listens to its event, and one that is false is left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...nodes(children));
  return element;
}

/**
 * Replaces an element's children. If that removes the focused control, its successor takes the focus: the one with
 * the same data-key or, for a link, the same address.
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  const focused = document.activeElement;
  const key = focused && element.contains(focused) && focusKey(focused);
  element.replaceChildren(...nodes(children));
  if (!key) return;
  const successor = [...element.querySelectorAll("[data-key], a")].find((other) => focusKey(other) === key);
  if (successor instanceof HTMLElement) successor.focus({ preventScroll: true });
}

/** @param {Element} element */
function focusKey(element) {
  return element.getAttribute("data-key") ?? element.getAttribute("href");
}

/** @param {Child[]} children */
function nodes(children) {
  return children.flat(3).flatMap((child) => {
    if (child === false || child === null || child === undefined) return [];
    return child instanceof Node ? child : String(child);
  });
}

/**
 * @param {string} label
 * @param {(event: MouseEvent) => unknown} onclick
 * @param {Attributes} [attributes]
 */
export function button(label, onclick, attributes = {}) {
  return h("button", { type: "button", "data-key": label, onclick, ...attributes }, label);
}

/**
 * A control with its label above it.
 * @param {string} label
 * @param {HTMLElement} control
 */
export function field(label, control) {
  return h("label", { class: "field" }, h("span", {}, label), control);
}

/**
 * @param {string} title
 * @param {Child} aside what stands at the far end of the heading
 * @param {Child[]} children
 */
export function section(title, aside, ...children) {
  return h("section", {}, h("header", { class: "heading" }, h("h2", {}, title), aside), ...children);
}

/**
 * A table that scrolls sideways where it does not fit.
 * @param {string} name
 * @param {Child[]} headings
 * @param {Child[][]} rows
 */
export function table(name, headings, rows) {
  const head = h("tr", {}, ...headings.map((heading) => h("th", { scope: "col" }, heading)));
  const body = rows.map((row) => h("tr", {}, ...row.map((cell) => h("td", {}, cell))));
  const scroller = { class: "table", role: "region", "aria-label": name, tabindex: 0 };
  return h("div", scroller, h("table", {}, h("thead", {}, head), h("tbody", {}, body)));
}
