// The large diagrams, which can be moved about in. Only the views that have one load this module, and so cytoscape.

import { button, fill, h } from "../lib/dom.js";
import { arrange } from "../lib/layout.js";
import { clip } from "../lib/text.js";
import cytoscape from "../third_party/cytoscape.js";

/**
 * @typedef {object} Vertex
 * @property {string} id
 * @property {string} label
 * @property {number} tone
 * @property {boolean} [strong] whether it is what the picture is about
 * @property {"start" | "end"} [side]
 *
 * @typedef {{from: string, to: string, name: string, dashed?: boolean}} Arc
 */

const darkMode = matchMedia("(prefers-color-scheme: dark)");
const font = "Inter, system-ui, sans-serif";

export class Graph {
  #canvas = h("div", { class: "canvas", tabindex: 0, role: "application", "data-key": "graph" });
  #caption = h("figcaption", { "aria-live": "polite" });
  #cy = cytoscape({ styleEnabled: true, minZoom: 0.15, maxZoom: 2.5 });
  #restyle = () => this.#cy.style(styles());
  #resizes = new ResizeObserver(() => this.fit());

  /**
   * @param {string} description for those who cannot see it
   * @param {(id: string) => void} choose is called when a vertex is clicked, or reached by the arrow keys and entered
   */
  constructor(description, choose) {
    this.#canvas.ariaLabel = `${description}. Arrow keys step through it, and Enter chooses.`;
    const tools = [
      button("+", () => this.#zoom(1.3), { "aria-label": "Zoom in" }),
      button("−", () => this.#zoom(1 / 1.3), { "aria-label": "Zoom out" }),
      button("Fit", () => this.fit()),
    ];
    this.element = h("figure", { class: "graph" }, this.#canvas, h("div", { class: "tools" }, tools), this.#caption);
    this.#canvas.addEventListener("keydown", (event) => this.#press(event, choose));
    // A bare wheel scrolls the page, as it does everywhere else. With Ctrl, which a pinch also sends, it zooms.
    this.element.addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), {
      capture: true,
      passive: true,
    });
    this.#cy.on("tap", "node", (event) => choose(event.target.data("key")));
    this.#cy.on("mouseover mouseout", "node", (event) =>
      this.#canvas.classList.toggle("pointing", event.type === "mouseover"),
    );
    darkMode.addEventListener("change", this.#restyle);
  }

  /** Whether there is only the room of a phone. */
  get narrow() {
    return this.#canvas.clientWidth < 560;
  }

  get #margin() {
    return this.narrow ? 10 : 24;
  }

  /**
   * Draws the graph anew. The element must be in the document.
   * @param {Vertex[]} vertices
   * @param {Arc[]} arcs
   * @param {boolean} [growing] whether the vertices that are on show should stay about where they are
   */
  draw(vertices, arcs, growing = false) {
    const cy = this.#cy;
    if (!cy.container()) {
      cy.mount(this.#canvas);
      this.#restyle();
      this.#resizes.observe(this.#canvas);
    }
    const before = new Map(cy.nodes().map((node) => [node.data("key"), { ...node.position() }]));
    const loops = Map.groupBy(
      arcs.filter(({ from, to }) => from === to),
      ({ from }) => from,
    );
    const boxes = vertices.map((vertex) => ({
      ...vertex,
      ...measure(vertex.label, loops.get(vertex.id) ?? []),
      at: growing ? before.get(vertex.id) : undefined,
    }));
    const lines = bundle(arcs.filter(({ from, to }) => from !== to));
    const inset = 2 * this.#margin;
    const at = arrange(boxes, lines, {
      width: this.#canvas.clientWidth - inset,
      height: this.#canvas.clientHeight - inset,
    });
    // Our ids are the graph's text, which cytoscape's selectors could misread, so it gets numbers.
    const numbers = new Map(vertices.map(({ id }, i) => [id, `n${i}`]));
    cy.batch(() => {
      cy.elements().remove();
      cy.add(
        boxes.map((box) => ({ data: { ...box, key: box.id, id: numbers.get(box.id) }, position: at.get(box.id) })),
      );
      cy.add(
        lines.map((line) => ({ data: { ...line, source: numbers.get(line.from), target: numbers.get(line.to) } })),
      );
    });
    this.#canvas.dataset.vertices = String(vertices.length);
    this.fit();
  }

  /** @param {import("../lib/dom.js").Child[]} children */
  say(...children) {
    fill(this.#caption, ...children);
  }

  /** @param {string[]} ids the vertices of a walk to set off from the rest, or none */
  emphasize(ids) {
    const nodes = this.#cy.nodes().filter((node) => ids.includes(node.data("key")));
    this.#cy.elements().toggleClass("faint", ids.length > 0);
    nodes.union(nodes.edgesWith(nodes)).removeClass("faint");
  }

  fit() {
    this.#cy.resize().fit(undefined, this.#margin);
    if (this.#cy.zoom() > 1) this.#cy.zoom(1).center();
  }

  close() {
    darkMode.removeEventListener("change", this.#restyle);
    this.#resizes.disconnect();
    this.#cy.destroy();
  }

  /** @param {number} factor */
  #zoom(factor) {
    const renderedPosition = { x: this.#cy.width() / 2, y: this.#cy.height() / 2 };
    this.#cy.zoom({ level: this.#cy.zoom() * factor, renderedPosition });
  }

  /**
   * @param {KeyboardEvent} event
   * @param {(id: string) => void} choose
   */
  #press(event, choose) {
    const nodes = this.#cy.nodes().toArray();
    const at = nodes.findIndex((node) => node.selected());
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter" && at >= 0) choose(nodes[at].data("key"));
    if (!step || nodes.length === 0) return;
    event.preventDefault();
    const next = nodes[(at + step + nodes.length) % nodes.length];
    this.#cy.elements().unselect();
    next.select();
    this.say(next.data("label"));
  }
}

const ruler = /** @type {CanvasRenderingContext2D} */ (h("canvas").getContext("2d"));

/**
 * Breaks a label into at most two lines, and sizes a box for them. Arcs that lead back to the box go inside it, where
 * they are in nothing's way.
 * @param {string} label
 * @param {Arc[]} loops
 */
function measure(label, loops) {
  const text = label.replace(/\s+/g, " ").trim();
  const cut = text.length <= 20 ? -1 : text.lastIndexOf(" ", Math.min(22, text.length * 0.65));
  const lines = (cut > 3 ? [text.slice(0, cut), text.slice(cut + 1)] : [text]).map((line) => clip(line, 22));
  if (loops.length > 0) lines.push(`↻ ${clip([...new Set(loops.map(({ name }) => name))].join(", "), 20)}`);
  const { width, height } = sizeOf(lines, 13);
  return { text: lines.join("\n"), width: width + 22, height: height + 14 };
}

/**
 * @param {string[]} lines
 * @param {number} fontSize
 */
function sizeOf(lines, fontSize) {
  ruler.font = `500 ${fontSize}px ${font}`;
  return {
    width: Math.max(...lines.map((line) => ruler.measureText(line).width)),
    height: lines.length * fontSize * 1.2,
  };
}

/**
 * Makes one line of all the arcs between two vertices, since their labels would lie on top of each other.
 * @param {Arc[]} arcs
 */
function bundle(arcs) {
  return [...Map.groupBy(arcs, ({ from, to }) => JSON.stringify([from, to].sort())).values()].map((all) => {
    const { from, to } = all[0];
    const both = all.some((arc) => arc.from !== from);
    const names = [...new Set(all.map((arc) => clip(arc.name, 22)))];
    const text = names.length > 2 ? `${names[0]}\nand ${names.length - 1} more` : names.join("\n");
    const dashed = all.every((arc) => arc.dashed);
    return { from, to, text, dashed, ...sizeOf(text.split("\n"), 12), tail: both ? "triangle" : "none" };
  });
}

/** @returns {cytoscape.StylesheetJson} */
function styles() {
  const theme = getComputedStyle(document.documentElement);
  /** @param {string} name */
  const colour = (name) => theme.getPropertyValue(`--${name}`).trim();
  /** @param {string} part */
  const toned = (part) => (/** @type {cytoscape.NodeSingular} */ node) => colour(`${part}-${node.data("tone")}`);
  const text = /** @type {const} */ ({
    label: "data(text)",
    "font-family": font,
    "text-wrap": "wrap",
    "overlay-opacity": 0,
  });
  return [
    {
      selector: "node",
      style: {
        ...text,
        shape: "round-rectangle",
        width: "data(width)",
        height: "data(height)",
        "background-color": toned("wash"),
        "border-color": toned("tone"),
        "border-opacity": 0.45,
        "border-width": 1,
        color: colour("ink"),
        "font-size": 13,
        "font-weight": 500,
        "line-height": 1.2,
        "text-valign": "center",
      },
    },
    { selector: "node[?strong]", style: { "border-width": 2, "border-opacity": 1 } },
    { selector: "node:selected", style: { "border-width": 3, "border-opacity": 1, "border-color": colour("accent") } },
    {
      selector: "edge",
      style: {
        ...text,
        events: "no",
        width: 1.25,
        "curve-style": "straight",
        "line-color": colour("wire"),
        "target-arrow-color": colour("wire"),
        "source-arrow-color": colour("wire"),
        "target-arrow-shape": "triangle",
        "source-arrow-shape": (edge) => edge.data("tail"),
        "arrow-scale": 0.85,
        color: colour("muted"),
        "font-size": 12,
        "text-background-color": colour("surface"),
        "text-background-opacity": 1,
        "text-background-padding": "2px",
      },
    },
    { selector: "edge[?dashed]", style: { "line-style": "dashed" } },
    { selector: ".faint", style: { opacity: 0.18 } },
  ];
}
