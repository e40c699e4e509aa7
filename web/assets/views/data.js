// What is loaded: its size, its shape and its files.

/** @import { Overview, Stats, Template, Thing, View } from "../types.js" */
import { get } from "../lib/api.js";
import { h, section, styled } from "../lib/dom.js";
import { notes } from "../lib/place.js";
import { entityHref, go } from "../lib/router.js";
import { bare } from "../lib/terms.js";
import { count, number, plain, size } from "../lib/text.js";
import { drawWalk } from "../parts/diagram.js";
import { Graph } from "../parts/graph.js";
import { Panel } from "../parts/panel.js";
import { className, tone } from "../parts/thing.js";
import { sources } from "./sources.js";
import { drawTables, skippedTables, tables } from "./tables.js";

const filesAtATime = 8;
const mostClasses = 14;

/** @returns {View} */
export function open() {
  const [figures, shape, files] = [new Panel(), new Panel(), new Panel()];
  const [classGraph, tableGraph] = ["The classes and what links them", "The tables and their links"].map(
    (description) => new Graph(description, (id) => go(entityHref(id))),
  );

  const loadFiles = () =>
    files.follow(
      (init) => get("sources", {}, init),
      (reply) => sources(reply, notes().files ?? filesAtATime, moreFiles),
    );
  const loadShape = () =>
    shape.load(
      fetchShape,
      (reply) => [
        skippedTables(reply.skipped),
        tables(reply.tables, tableGraph.element),
        templates(reply, classGraph.element),
      ],
      (reply) => {
        drawTables(tableGraph, reply.tables);
        if (reply.links.length > 0) drawShape(classGraph, reply.links);
      },
    );
  const refresh = () =>
    Promise.all([figures.follow((init) => get("stats", {}, init), counts), loadShape(), loadFiles()]);

  function moreFiles() {
    notes().files = (notes().files ?? filesAtATime) * 16;
    loadFiles();
  }

  document.title = "Data · keytrail";
  return {
    element: h("div", { class: "data" }, h("h1", {}, "Data"), figures.element, files.element, shape.element),
    show: refresh,
    refresh,
    close() {
      for (const panel of [figures, shape, files]) panel.cancel();
      for (const graph of [classGraph, tableGraph]) graph.close();
    },
  };
}

/**
 * The links between classes leave out those between tables, which have a picture of their own.
 * @param {AbortSignal} signal
 */
async function fetchShape(signal) {
  const [overview, { tables, skipped }] = await Promise.all([
    get("overview", {}, { signal }),
    get("tables", {}, { signal }),
  ]);
  const tabled = new Set(tables.map((table) => table.class));
  const links = overview.links.filter(({ example }) => !tabled.has(example[0].class?.id ?? ""));
  return { ...overview, links, tables, skipped };
}

/** @param {Stats} stats */
function counts(stats) {
  const figures = {
    Triples: number(stats.triples),
    Nodes: number(stats.nodes),
    "Stored paths": number(stats.paths),
    Templates: number(stats.templates),
    "On disk": size(stats.bytes),
  };
  const items = Object.entries(figures).map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value)));
  return h("dl", { class: "figures" }, items);
}

/**
 * @param {Overview} overview
 * @param {HTMLElement} picture
 */
function templates(overview, picture) {
  const most = overview.templates[0]?.count ?? 0;
  const items = overview.templates.map((template) => {
    const share = h("div", { class: "share" }, count(template.count, "path"));
    return h("li", {}, drawTemplate(template), styled(share, { share: `${(100 * template.count) / most}%` }));
  });
  return [
    overview.links.length > 0 &&
      section("Shape", h("span", { class: "muted" }, "The commonest links between classes"), picture),
    items.length > 0 &&
      section(
        "Commonest templates",
        h("span", { class: "muted" }, "Each with one of its paths"),
        h("ol", { class: "card templates" }, items),
      ),
  ];
}

/** @param {Template} template */
function drawTemplate({ predicates, example }) {
  const nodes = example.length > 0 ? example : [...predicates, null].map(() => bare('"…"'));
  const edges = predicates.map(({ label }, i) => ({ from: nodes[i].id, predicate: label, to: nodes[i + 1].id }));
  return drawWalk({ nodes, edges }, plain);
}

/**
 * Draws each class as a vertex. For things with no class one example stands: one for all that only point, and one for
 * each predicate that points at them.
 * @param {Graph} graph
 * @param {Template[]} links
 */
function drawShape(graph, links) {
  /** @type {Map<string, Thing>} */
  const examples = new Map();
  /** @type {(thing: Thing, role: string) => import("../parts/graph.js").Vertex} */
  const vertexOf = (thing, role) => {
    if (thing.class) return { id: thing.class.id, label: className(thing.class), tone: tone(thing.class) };
    const { id, label } = examples.get(role) ?? thing;
    if (!examples.has(role)) examples.set(role, thing);
    return { id, label: `e.g. ${label}`, tone: 0 };
  };
  const vertices = new Map();
  const arcs = [];
  for (const { predicates, example } of links) {
    const ends = [vertexOf(example[0], ""), vertexOf(example[1], predicates[0].id)];
    const room = (graph.narrow ? mostClasses / 2 : mostClasses) - vertices.size;
    if (ends.filter(({ id }) => !vertices.has(id)).length > room) continue;
    for (const end of ends) vertices.set(end.id, end);
    arcs.push({ from: ends[0].id, to: ends[1].id, name: plain(predicates[0].label) });
  }
  graph.draw([...vertices.values()], arcs);
  graph.say("Click a box to open it.");
}
