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
 * Replaces an element's children. If that removes the focused control, its successor takes the focus, and a table
 * stays as far to the side as it was.
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  const focus = focusIn(element);
  const sliders = () => [...element.querySelectorAll(".table")];
  const slid = new Map(sliders().map((slider) => [keyOf(slider), slider.scrollLeft]));
  element.replaceChildren(...nodes(children));
  for (const slider of sliders()) if (slid.get(keyOf(slider))) slider.scrollLeft = slid.get(keyOf(slider)) ?? 0;
  if (focus) refocus(element, focus);
}

/** @typedef {{key: string, nth: number}} Focus tells a control by what it is, and so outlives the element */

/** @param {Element} element */
function keyOf(element) {
  return element.getAttribute("data-key") ?? element.getAttribute("href") ?? element.getAttribute("name");
}

/**
 * @param {Element} within
 * @param {string} key
 */
export function keyed(within, key) {
  const all = /** @type {NodeListOf<HTMLElement>} */ (within.querySelectorAll("[data-key], [href], [name]"));
  return [...all].filter((element) => keyOf(element) === key);
}

/**
 * @param {Element} within
 * @returns {Focus | undefined}
 */
export function focusIn(within) {
  const focused = /** @type {HTMLElement | null} */ (document.activeElement);
  const key = focused && within.contains(focused) && keyOf(focused);
  return key ? { key, nth: keyed(within, key).indexOf(focused) } : undefined;
}

/**
 * Reports whether the control was there to take the focus.
 * @param {Element} within
 * @param {Focus} focus
 */
export function refocus(within, { key, nth }) {
  const all = keyed(within, key);
  (all[nth] ?? all[0])?.focus({ preventScroll: true });
  return all.length > 0;
}

/**
 * Changes the document without moving the window, which a browser pulls up if the page is shorter even for a moment.
 * @param {() => void} change
 */
export function steadily(change) {
  const before = scrollY;
  change();
  if (scrollY !== before) scrollTo(scrollX, before);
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
  return slider(name, h("table", {}, h("thead", {}, head), h("tbody", {}, body)));
}

/**
 * @param {string} name
 * @param {HTMLTableElement} content
 */
export function slider(name, content) {
  return h("div", { class: "table", role: "region", "aria-label": name, tabindex: 0, "data-key": name }, content);
}

/**
 * Gives an element the values that its style sheet leaves open. The policy forbids a style attribute.
 * @template {HTMLElement} Styled
 * @param {Styled} element
 * @param {Record<string, string | number>} values by the names of custom properties
 */
export function styled(element, values) {
  for (const [name, value] of Object.entries(values)) element.style.setProperty(`--${name}`, String(value));
  return element;
}
