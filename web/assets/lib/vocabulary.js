// Finding classes and predicates by the beginnings of their names.

/** @import { Node } from "../types.js" */
import { plain, tail } from "./text.js";

/** @type {WeakMap<Node, string[]>} */
const spellings = new WeakMap();

/** @param {string} name */
function spelling(name) {
  return plain(name).toLowerCase().normalize("NFD").replace(/\p{M}/gu, "");
}

/**
 * The terms whose label or IRI begins as typed, and then those with a later word that does.
 * @param {Node[]} terms
 * @param {string} typed
 */
export function called(terms, typed) {
  const start = spelling(typed);
  /** @param {Node} term */
  const names = (term) => {
    if (!spellings.has(term)) spellings.set(term, [term.label, tail(term.id)].map(spelling));
    return spellings.get(term) ?? [];
  };
  const first = terms.filter((term) => names(term).some((name) => name.startsWith(start)));
  const later = terms.filter((term) => names(term).some((name) => name.includes(` ${start}`)));
  return [...new Set([...first, ...later])];
}

/**
 * Takes as many of a text's last words as begin the name of any term.
 * @param {Node[]} terms
 * @param {string} text
 * @returns {{from: number, terms: Node[]}} where those words begin
 */
export function endingIn(terms, text) {
  const run = text.match(/(?<![^\s{(;.,/|^])(?:[\p{L}\p{N}_]+ ){0,3}[\p{L}\p{N}_]+$/u);
  for (const { index } of run?.[0].matchAll(/\S+/g) ?? []) {
    const from = (run?.index ?? 0) + index;
    const found = called(terms, text.slice(from));
    if (found.length > 0) return { from, terms: found };
  }
  return { from: text.length, terms: [] };
}
