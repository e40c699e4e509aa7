/** @import { Node, Thing, Walk } from "../types.js" */
import { things } from "../lib/api.js";
import { plain, tail } from "../lib/text.js";

/**
 * Fetches what a drawing needs beside the nodes and edges: the class of each node, and the name of each predicate.
 * @param {Walk[]} parts
 * @param {AbortSignal} signal
 */
export async function lookUp(parts, signal) {
  const ids = parts.flatMap(({ nodes, edges }) => [
    ...nodes.map(({ id }) => id),
    ...edges.map(({ predicate }) => predicate),
  ]);
  const known = await things(ids, signal);
  return {
    /** @type {(node: Node) => Thing} */
    thing: (node) => ({ ...node, ...known.get(node.id) }),
    /** @param {string} predicate */
    name: (predicate) => plain(known.get(predicate)?.label ?? tail(predicate)),
  };
}
