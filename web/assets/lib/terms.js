// Terms as ids spell them: a bare IRI, "_:name", or a literal or a triple term as N-Triples writes it.

/** @import { Thing, Walk } from "../types.js" */
import { tail } from "./text.js";

/** @type {Record<string, string>} */
const escapes = { t: "\t", b: "\b", n: "\n", r: "\r", f: "\f" };

/** @param {string} text */
function unescaped(text) {
  return text.replace(/\\(?:u([\da-fA-F]{4})|U([\da-fA-F]{8})|(.))/g, (_, short, long, letter) =>
    letter ? (escapes[letter] ?? letter) : String.fromCodePoint(Number.parseInt(short ?? long, 16)),
  );
}

/**
 * What an id alone says of a thing.
 * @param {string} id
 * @returns {Thing}
 */
export function bare(id) {
  if (id.startsWith('"')) return { id, kind: "literal", label: unescaped(id.slice(1, id.lastIndexOf('"'))) };
  if (id.startsWith("<<(")) return { id, kind: "triple", label: id };
  return id.startsWith("_:") ? { id, kind: "blank", label: id } : { id, kind: "iri", label: tail(id) };
}

/**
 * An id as a query writes it.
 * @param {string} id
 */
export function written(id) {
  if (bare(id).kind !== "iri") return id;
  const escaped = id.replace(/[\0- <>"{}|^`\\]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `<${escaped}>`;
}

/**
 * The id of a term that a query or N-Triples has written.
 * @param {string} term
 */
export function idOf(term) {
  return /^<(?!<)/.test(term) ? unescaped(term.slice(1, -1)) : term;
}

/**
 * Reads the value of a path variable: nodes and predicates in turn, in N-Triples form. In a saved path, ^ marks a
 * predicate that is walked backwards.
 * @param {string} text
 * @returns {Walk}
 */
export function readPath(text) {
  const terms = text.match(/<<\(.*\)>>|\^?<[^>]*>|_:\S+|"(?:[^"\\]|\\.)*"\S*/g) ?? [];
  const ids = terms.map((term) => idOf(term.replace(/^\^/, "")));
  const edges = ids.flatMap((predicate, i) => {
    const [from, to] = terms[i].startsWith("^") ? [ids[i + 1], ids[i - 1]] : [ids[i - 1], ids[i + 1]];
    return i % 2 === 1 ? [{ from, predicate, to }] : [];
  });
  return { nodes: ids.filter((_, i) => i % 2 === 0).map(bare), edges };
}

/**
 * Undoes readPath.
 * @param {Walk} walk
 */
export function writePath({ nodes, edges }) {
  const steps = edges.map(
    ({ from, predicate }, i) => `${from === nodes[i].id ? "" : "^"}${written(predicate)} ${written(nodes[i + 1].id)}`,
  );
  return [written(nodes[0].id), ...steps].join(" ");
}
