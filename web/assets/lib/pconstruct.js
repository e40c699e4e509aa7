/** @import { Edge, Walk } from "../types.js" */
import { written } from "./terms.js";

/**
 * Writes the statement that keeps some walks as a path node. A path node holds directed paths, so a walk is cut
 * wherever it turns against its arrows. A query cannot name a blank node, so any node may stand for one on the way.
 * @param {string} name
 * @param {Walk[]} walks
 */
export function pconstruct(name, walks) {
  const runs = walks.flatMap(directedRuns);
  /** @param {string} id */
  const term = (id, otherwise = ".") => (id.startsWith("_:") ? otherwise : written(id));
  const routes = runs.map((run) =>
    run
      .flatMap(({ from, predicate }) => [from, predicate])
      .slice(1)
      .map((id) => term(id))
      .join(" "),
  );
  const ends = runs.map((run) => `(${term(run[0].from, "UNDEF")} ${term(run[run.length - 1].to, "UNDEF")})`);
  return `pconstruct ${JSON.stringify(name)} (?start, ?end,
  ${[...new Set(routes)].join("\n  | ")})
where { VALUES (?start ?end) {
  ${[...new Set(ends)].join("\n  ")}
} }`;
}

/** @param {Walk} walk */
function directedRuns({ nodes, edges }) {
  /** @type {Edge[][]} */
  const runs = [];
  const forward = edges.map((edge, i) => edge.from === nodes[i].id);
  for (const [i, edge] of edges.entries()) {
    if (forward[i] !== forward[i - 1]) runs.push([]);
    runs[runs.length - 1][forward[i] ? "push" : "unshift"](edge);
  }
  return runs;
}
