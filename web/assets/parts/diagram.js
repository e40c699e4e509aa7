// The small diagrams. They are ordinary elements that styles/diagram.css joins with lines, so their text wraps, can be
// found and copied, and is read aloud in order.

/** @import { Link, Tree } from "../lib/tree.js" */
/** @import { Walk } from "../types.js" */
import { h, steadily } from "../lib/dom.js";
import { entityHref } from "../lib/router.js";
import { clip } from "../lib/text.js";
import { className, deprecation, label, tone } from "./thing.js";

/**
 * Draws a tree from left to right or, where that does not fit, from top to bottom.
 * @param {Tree} tree
 */
export function drawTree(tree) {
  return fitted(subtree(tree));
}

/** @param {HTMLElement} drawing */
function fitted(drawing) {
  const ruler = h("div");
  widths.observe(ruler);
  return h("div", { class: "diagram" }, ruler, drawing);
}

/** @type {WeakMap<HTMLElement, number>} */
const fittedTo = new WeakMap();

// What is watched is an empty ruler, because fitting changes the diagram's own height.
const widths = new ResizeObserver((entries) => {
  const rulers = entries.map((entry) => entry.target);
  for (const ruler of rulers) if (!ruler.isConnected) widths.unobserve(ruler);
  const diagrams = rulers.flatMap((ruler) => ruler.parentElement ?? []);
  steadily(() => fit(diagrams.filter((diagram) => diagram.clientWidth !== fittedTo.get(diagram))));
});

/**
 * Fits the diagrams in an element now. Left to itself that happens just before the next paint, which is too late for
 * whoever needs their heights.
 * @param {HTMLElement} element
 */
export function fitDiagrams(element) {
  fit([.../** @type {NodeListOf<HTMLElement>} */ (element.querySelectorAll(".diagram"))]);
}

/** @param {HTMLElement[]} all */
function fit(all) {
  let diagrams = all;
  for (const fit of ["roomy", "wide", "snug", "tight", "upright"]) {
    for (const diagram of diagrams) diagram.dataset.fit = fit;
    diagrams = diagrams.filter((diagram) => diagram.scrollWidth > diagram.clientWidth);
  }
  for (const diagram of all) fittedTo.set(diagram, diagram.clientWidth);
}

/** @type {(tree: Tree) => HTMLElement} */
function subtree(tree) {
  const branches = tree.branches.map((branch) => h("li", {}, arrow(branch), subtree(branch.tree)));
  return h("div", { class: "tree" }, box(tree), branches.length > 0 && h("ul", {}, branches));
}

/**
 * Draws a walk in its order, over as many lines as it needs.
 * @param {Walk} walk
 * @param {(predicate: string) => string} name
 */
export function drawWalk({ nodes, edges }, name) {
  const steps = nodes.map((thing, i) => {
    const edge = edges[i - 1];
    const link = edge && arrow({ name: name(edge.predicate), forward: edge.to === thing.id });
    return h("li", {}, link, box({ thing, values: [], branches: [] }));
  });
  return fitted(h("ol", { class: "walk" }, steps));
}

/** @param {Link} link */
function arrow(link) {
  const reverse = !link.forward && h("span", { class: "unseen" }, " of");
  return h("span", { class: link.forward ? "arrow" : "arrow back" }, h("span", {}, predicate(link), reverse));
}

/** @param {Link} link */
function predicate({ name }) {
  return h("bdi", {}, clip(name, 36));
}

/** @param {Tree} tree */
function box({ thing, classMarked, values }) {
  const kind = thing.class && className(thing.class);
  return h(
    "a",
    {
      class: `box ${thing.kind}`,
      href: entityHref(thing.id),
      title: clip(thing.label, 300),
      "data-tone": tone(thing.class),
    },
    kind && h("small", { dir: "auto" }, classMarked ? h("mark", {}, kind) : kind),
    h("b", { dir: "auto" }, label(thing, 90)),
    deprecation(thing),
    values.map((link) =>
      h("span", { class: "value" }, h("i", {}, predicate(link)), " ", h("bdi", {}, label(link.value))),
    ),
  );
}
