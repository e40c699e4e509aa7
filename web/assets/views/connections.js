// The results of the connect view: all connections as one graph, and each by itself.

/** @import { Node, Path, Thing, Walk } from "../types.js" */
import { get, savePaths } from "../lib/api.js";
import { button, fill, h, section } from "../lib/dom.js";
import { aside } from "../lib/live.js";
import { prompt } from "../lib/prompt.js";
import { amend, entityHref, go, href } from "../lib/router.js";
import { capitalized, count, plain } from "../lib/text.js";
import { drawWalk } from "../parts/diagram.js";
import { Graph } from "../parts/graph.js";
import { lookUp } from "../parts/names.js";
import { notice, remark } from "../parts/panel.js";
import { whyNot } from "../parts/state.js";
import { mention, tone } from "../parts/thing.js";

/** @typedef {{parameter: string, text: string, things: (Thing & {role?: string})[]}} Constraint */

/**
 * @typedef {object} Found
 * @property {Thing[][]} ends what each end was taken to mean
 * @property {Constraint[]} constraints
 * @property {{stored: Path[], walks: Walk[], via?: Node}[]} connections
 * @property {string} kind of ρ operator, or ""
 * @property {boolean} truncated
 * @property {string[]} notices
 * @property {number} k
 */

const perPage = 10;
const mostConnections = 200;
const mostDrawn = { wide: 20, narrow: 8 }; // things

/**
 * @param {URLSearchParams} parameters
 * @param {AbortSignal} signal
 * @returns {Promise<Found>}
 */
export async function findConnections(parameters, signal) {
  const k = Math.min(Number(parameters.get("k")) || perPage, mostConnections);
  const kind = parameters.get("kind") ?? "";
  const names = ["from", "to", "direction", "mode", "max_length", "through", "avoid", "predicate"];
  const asked = Object.fromEntries(names.map((name) => [name, parameters.getAll(name)]));
  const reply = kind
    ? await get("relate", { a: asked.from, b: asked.to, max_length: asked.max_length, kind, k }, { signal })
    : await get("paths", { ...asked, order: parameters.get("order") || "relevance", k }, { signal });
  const meant = ("paths" in reply && reply.meanings) || [];
  const { classes = [], predicates = [] } = (meant.length > 0 && (await aside("vocabulary"))) || {};
  /** @type {(node: Node, parameter: string) => string | undefined} */
  const roleOf = ({ id }, parameter) => {
    if (predicates.some((term) => term.id === id)) return "predicate";
    if (!classes.some((term) => term.id === id)) return undefined;
    return parameter === "avoid" ? "all of that class" : "the class itself";
  };
  const unused = kind
    ? ["direction", "mode", "order", "through", "avoid", "predicate"].filter((name) => parameters.has(name))
    : [];
  const ends = "paths" in reply ? [reply.from, reply.to] : [reply.a, reply.b];
  const all = "paths" in reply ? reply.paths.map((path) => ({ paths: [path], via: undefined })) : reply.associations;
  const { thing } = await lookUp(
    [
      ...all.flatMap(({ paths }) => paths.map((path) => ({ nodes: read(path).nodes, edges: [] }))),
      { nodes: [...ends.flat(), ...meant.flatMap(({ nodes }) => nodes)], edges: [] },
    ],
    signal,
  );
  return {
    ends: ends.map((nodes) => nodes.map(thing)),
    constraints: meant.map(({ parameter, text, nodes }) => ({
      parameter,
      text,
      things: nodes.map((node) => ({ ...thing(node), role: roleOf(node, parameter) })),
    })),
    connections: all.map(({ paths, via }) => ({
      via,
      stored: paths,
      walks: paths.map(read).map(({ nodes, edges }) => ({ nodes: nodes.map(thing), edges })),
    })),
    kind,
    truncated: reply.truncated,
    notices: [...(reply.notices ?? []), ...unused.map((name) => `“${name}” was left out, as it is only for any paths`)],
    k,
  };
}

/**
 * A path as it reads. Each edge has the words for its arrow in the place of a predicate.
 * @param {Path} path
 * @returns {Walk}
 */
function read({ nodes: [start], steps }) {
  const nodes = [start, ...steps.map(({ node }) => node)];
  const edges = steps.map(({ label, backward, node }, i) => {
    const [from, to] = backward ? [node, nodes[i]] : [nodes[i], node];
    return { from: from.id, predicate: label, to: to.id };
  });
  return { nodes, edges };
}

export class Connections {
  #graph = new Graph("All the connections together", (id) => go(entityHref(id)));

  /** @param {Found} found */
  list(found) {
    const { connections, truncated, k } = found;
    const remarks = [meanings(found), found.notices.map((text) => remark(capitalized(text), "."))];
    if (connections.length === 0) return [remarks.flat(), nothing(found)];
    const saved = h("span", { class: "muted", role: "status" });
    const more = truncated && connections.length === k && k < mostConnections;
    return [
      remarks.flat(),
      this.#graph.element,
      section(
        `${truncated ? "The first " : ""}${count(connections.length, "connection")}`,
        h(
          "div",
          { class: "row" },
          saved,
          button("Save as path node", () => save(found, saved)),
        ),
        h(
          "ol",
          { class: "card connections" },
          connections.map((connection) => this.#item(connection, found)),
        ),
        more && button("More connections", () => amend({ k: k + perPage }), { class: "more" }),
        truncated && !more && remark("There may be more. Add constraints to reach them."),
      ),
    ];
  }

  /**
   * @param {Found["connections"][number]} connection
   * @param {Found} found
   */
  #item({ walks, via }, { kind }) {
    const on = () => this.#graph.emphasize(walks.flatMap(({ nodes }) => nodes.map(({ id }) => id)));
    const off = () => this.#graph.emphasize([]);
    const steps = count(walks.flatMap(({ edges }) => edges).length, "step");
    const why = via && [kind === "iso" ? ", both of class " : ", by way of ", mention(via)];
    return h(
      "li",
      { onmouseenter: on, onfocusin: on, onmouseleave: off, onfocusout: off },
      h("p", { class: "muted" }, steps, why),
      walks.map((walk) => drawWalk(walk, plain)),
    );
  }

  /** @param {Found} found */
  draw({ connections, ends }) {
    if (connections.length === 0) return;
    const graph = this.#graph;
    const drawn = asManyAsFit(connections, graph.narrow ? mostDrawn.narrow : mostDrawn.wide);
    const walks = drawn.flatMap((connection) => connection.walks);
    const things = new Map(walks.flatMap(({ nodes }) => nodes.map((thing) => [thing.id, thing])));
    /** @param {string} id */
    const side = (id) => /** @type {const} */ (["start", "end"]).find((_, i) => ends[i].some((end) => end.id === id));
    const vertices = [...things.values()].map(({ id, label, class: kind }) => ({
      id,
      label,
      tone: tone(kind),
      side: side(id),
      strong: side(id) !== undefined,
    }));
    const arcs = walks.flatMap(({ edges }) => edges.map((edge) => ({ ...edge, name: plain(edge.predicate) })));
    graph.draw(vertices, arcs);
    graph.say(drawn.length < connections.length && `This shows the first ${drawn.length}. `, "Click a box to open it.");
  }

  close() {
    this.#graph.close();
  }
}

/**
 * The first connections, up to some number of things, but at least one.
 * @param {Found["connections"]} connections
 * @param {number} most
 */
function asManyAsFit(connections, most) {
  const seen = new Set();
  return connections.filter(({ walks }, i) => {
    for (const { id } of walks.flatMap(({ nodes }) => nodes)) seen.add(id);
    return i === 0 || seen.size <= most;
  });
}

/** @type {Record<string, string>} */
const constraintNames = { through: "Through", avoid: "Avoiding", predicate: "Only by" };

/**
 * Says what each box and each entry was taken to mean.
 * @param {Found} found
 */
function meanings({ ends: [from, to], constraints }) {
  const lists = [...Map.groupBy(constraints, ({ parameter }) => parameter)].map(([parameter, entries]) => {
    const said = entries.map(({ text, things }, i) => {
      const retold = !/^(<|_:)/.test(text) && plain(text).toLowerCase() !== plain(things[0]?.label ?? "").toLowerCase();
      return [i > 0 && "; ", ...meaning(things), retold && `, for “${text}”`];
    });
    return h("p", {}, `${constraintNames[parameter]} `, said);
  });
  return h("div", { class: "meanings" }, h("p", {}, "From ", meaning(from), " to ", meaning(to)), lists);
}

/** @param {(Thing & {role?: string})[]} things */
function meaning([first, ...others]) {
  if (!first) return ["nothing"];
  const kind = first.role ?? first.class?.label;
  const rest = h("span", { title: others.map(({ label, id }) => `${label} (${id})`).join("\n") });
  fill(rest, ` or ${count(others.length, "other match", "other matches")}`);
  const label = first.role === "predicate" ? plain(first.label) : first.label;
  return [mention({ ...first, label }, 60), kind && ` (${kind})`, others.length > 0 && rest];
}

/** @param {Found} found */
function nothing({ kind, truncated }) {
  const now = new URLSearchParams(location.search);
  const plainest = href({ view: "connect", from: now.getAll("from"), to: now.getAll("to") });
  const advice =
    kind || [...now.keys()].some((name) => !["view", "from", "to", "k"].includes(name))
      ? h("p", {}, h("a", { href: plainest }, "Look for any paths"), ", with no constraints.")
      : whyNot(
          () =>
            "Check that the ends above are the things you meant. A shared class or value does not count as a connection.",
        );
  return notice(truncated ? "No connection within the limits" : "No connection", advice);
}

/**
 * @param {Found} found
 * @param {HTMLElement} status
 */
function save({ connections }, status) {
  const walks = connections.flatMap((connection) => connection.stored);
  const which = connections.length === 1 ? "the one connection" : `the ${count(connections.length, "connection")}`;
  const asPaths = walks.length > connections.length ? `, as up to ${count(walks.length, "path")},` : "";
  return prompt({
    title: "Save as path node",
    text: `This keeps ${which} in the list${asPaths} under a name, to search and query within.`,
    label: "Name",
    input: h("input", { autocomplete: "off" }),
    action: "Save",
    async accept(name) {
      const { size } = await savePaths(name, walks);
      const link = h("a", { href: href({ view: "query", folder: name }) }, name);
      fill(status, "Saved as ", link, `, with ${count(size, "path")}`);
    },
  });
}
