// One thing, drawn the same way in every view.

/** @import { Node, Thing } from "../types.js" */
import { h } from "../lib/dom.js";
import { entityHref } from "../lib/router.js";
import { capitalized, clip, excerpt } from "../lib/text.js";

const tones = 8;

/** @type {Map<string, number>} */
const toneByClass = new Map();

/**
 * The colour of a class, from 1 to 8, and 0 for none. A class's id chooses it, so that it seldom changes between
 * visits, but no two classes share one until all are taken.
 * @param {Node | undefined} kind
 */
export function tone(kind) {
  if (!kind) return 0;
  let chosen = toneByClass.get(kind.id);
  if (chosen === undefined) {
    const taken = [...toneByClass.values()].slice(toneByClass.size - (toneByClass.size % tones));
    chosen = ([...kind.id].reduce((hash, c) => (hash * 31 + c.charCodeAt(0)) % 65521, 0) % tones) + 1;
    while (taken.includes(chosen)) chosen = (chosen % tones) + 1;
    toneByClass.set(kind.id, chosen);
  }
  return chosen;
}

/**
 * A thing's label, with the words that matched marked.
 * @param {Thing} thing
 * @param {number} most characters
 */
export function label(thing, most = 120) {
  const pieces = excerpt(thing.label || "(empty)", thing.marks ?? [], most);
  return pieces.map(({ text, marked }) => (marked ? h("mark", {}, text) : text));
}

/**
 * A label in running text. It leads to the thing's own view and never to its IRI, which could be anything.
 * @param {Thing} thing
 * @param {number} [most]
 */
export function mention(thing, most) {
  if (thing.kind === "literal") return h("bdi", {}, label(thing, most));
  const link = h("a", { href: entityHref(thing.id), title: clip(thing.id, 300), dir: "auto" }, label(thing, most));
  return thing.deprecated ? h("span", {}, link, " ", deprecation(thing)) : link;
}

/**
 * Some things in running text.
 * @param {Thing[]} things
 */
export function mentions(things) {
  return things.flatMap((thing, i) => [i > 0 && ", ", mention(thing, 60)]);
}

/**
 * The other IRIs of one thing. Their labels would not tell them apart.
 * @param {Node[]} nodes
 * @param {number} most
 */
export function aliases(nodes, most) {
  const links = nodes
    .slice(0, most)
    .flatMap(({ id, label }, i) => [i > 0 && ", ", h("a", { href: entityHref(id), title: label }, clip(id, 70))]);
  return [...links, nodes.length > most && ` and ${nodes.length - most} more`];
}

/** @param {Thing} thing */
export function deprecation(thing) {
  return thing.deprecated && h("span", { class: "tag deprecated" }, "Deprecated");
}

/** @param {Node} kind */
export function className(kind) {
  return capitalized(clip(kind.label, 40));
}

/**
 * A class's name in its colour.
 * @param {Node | undefined} kind
 */
export function classTag(kind) {
  return kind && h("bdi", { class: "tag", "data-tone": tone(kind) }, className(kind));
}
