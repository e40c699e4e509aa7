// What is loaded: its size, its shape and its files.

/** @import { Overview, Source, Sources, Stats, Template, Thing, View } from "../types.js" */
import { get } from "../lib/api.js";
import { button, h, section, table } from "../lib/dom.js";
import { entityHref, go } from "../lib/router.js";
import { bare } from "../lib/terms.js";
import { count, number, plain, size } from "../lib/text.js";
import { drawWalk } from "../parts/diagram.js";
import { Graph } from "../parts/graph.js";
import { progress } from "../parts/live.js";
import { notice, Panel, remark } from "../parts/panel.js";
import { className, tone } from "../parts/thing.js";

const filesAtATime = 8;
const mostClasses = 14;

// A file that breaks, or a load that begins, makes no new generation, so this view also looks for itself.
const interval = 2000;

/** @returns {View} */
export function open() {
  const [figures, shape, files] = [new Panel(), new Panel(), new Panel()];
  const graph = new Graph("The classes and what links them", (id) => go(entityHref(id)));
  let shownFiles = filesAtATime;
  let seen = "";

  const loadFiles = () =>
    files.load(
      (signal) => get("sources", {}, { signal }),
      (reply) => sources(reply, shownFiles, moreFiles),
    );
  const loadFigures = () => figures.load((signal) => get("stats", {}, { signal }), counts);
  const loadShape = () =>
    shape.load(
      (signal) => get("overview", {}, { signal }),
      (overview) => templates(overview, graph.element),
      ({ links }) => links.length > 0 && drawShape(graph, links),
    );
  const refresh = () => Promise.all([loadFigures(), loadShape(), loadFiles()]);

  function moreFiles() {
    shownFiles *= 16;
    loadFiles();
  }

  const timer = setInterval(async () => {
    if (document.hidden) return;
    const quietly = { unasked: true };
    const now = await Promise.all([get("stats", {}, quietly), get("sources", {}, quietly)]).then(
      JSON.stringify,
      () => seen,
    );
    if (now === seen) return;
    seen = now;
    loadFigures();
    loadFiles();
  }, interval);

  document.title = "Data · keytrail";
  return {
    element: h("div", { class: "data" }, h("h1", {}, "Data"), figures.element, files.element, shape.element),
    show: refresh,
    refresh,
    close() {
      clearInterval(timer);
      for (const panel of [figures, shape, files]) panel.cancel();
      graph.close();
    },
  };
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
  return [h("dl", { class: "figures" }, items), stats.loading && progress(stats.loading)];
}

/**
 * @param {Sources} all
 * @param {number} shown
 * @param {() => void} more
 */
function sources(all, shown, more) {
  const broken = all.sources.filter((file) => file.error);
  const files = [...broken, ...all.sources.filter((file) => !file.error)];
  const rows = files.slice(0, shown).map((file) => [fileCell(file, all.roots), file.format, number(file.statements)]);
  if (all.api_statements > 0) rows.push(["Sent through the API", "", number(all.api_statements)]);
  const summary = `${count(files.length, "file")}${broken.length > 0 ? `, ${number(broken.length)} with an error` : ""}`;
  return section(
    "Sources",
    h("span", { class: "muted" }, summary),
    all.roots.map((root) => root.error && remark(h("code", {}, root.path), ` cannot be read: ${root.error}`)),
    all.polling && remark("The system refused to watch these files, so they are polled and changes show later."),
    rows.length > 0
      ? table("Sources", ["File", "Format", "Statements"], rows)
      : notice("No files yet", h("p", {}, "Add some with ", h("code", {}, "keytrail index PATH"), ".")),
    files.length > shown &&
      button(`Show more of the ${number(files.length)}`, more, { class: "more", "data-key": "more" }),
  );
}

/**
 * @param {Source} file
 * @param {{ path: string }[]} roots
 */
function fileCell(file, roots) {
  const root = roots.find(({ path }) => file.path.startsWith(path))?.path ?? "";
  const advice = file.statements > 0 ? "Its last good version is still searched. " : "";
  return h(
    "div",
    { class: "file" },
    h("span", { title: file.path }, file.path.slice(root.search(/[^/\\]*$/))),
    file.error && [
      h("pre", { class: "error" }, file.error),
      h("p", { class: "muted" }, `${advice}Mend the file, and it is read again.`),
    ],
    file.warnings.map(({ kind, count: times, first }) =>
      h("details", { class: "muted" }, h("summary", {}, `${count(times, "warning")}: ${kind}`), h("pre", {}, first)),
    ),
  );
}

/**
 * @param {Overview} overview
 * @param {HTMLElement} picture
 */
function templates(overview, picture) {
  const most = overview.templates[0]?.count ?? 0;
  const items = overview.templates.map((template) => {
    const share = h("div", { class: "share" }, count(template.count, "path"));
    share.style.setProperty("--share", `${(100 * template.count) / most}%`);
    return h("li", {}, drawTemplate(template), share);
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
