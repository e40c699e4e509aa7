// One thing: what is said of it, what points at it, and where each statement comes from.

/** @import { Entity, Fact, Facts, View } from "../types.js" */
import { get } from "../lib/api.js";
import { button, fill, h, section } from "../lib/dom.js";
import { entityHref, href } from "../lib/router.js";
import { written } from "../lib/terms.js";
import { capitalized, clip, count, number, plain, tail } from "../lib/text.js";
import { Panel } from "../parts/panel.js";
import { classTag, mention } from "../parts/thing.js";
import { Neighbourhood } from "./neighbourhood.js";

const firstPage = 8;
const laterPage = 50;

/** @returns {View} */
export function open() {
  const panel = new Panel();
  const neighbourhood = new Neighbourhood();
  /** The page at which each long list stands, which a refresh keeps. */
  const offsets = new Map();
  let parameters = new URLSearchParams();
  let shownID = "";

  const load = () =>
    panel.load(
      (signal) =>
        get(
          "entity",
          { id: parameters.get("id") ?? "", offset: parameters.get("offset") ?? "", k: firstPage },
          { signal },
        ),
      (entity) => page(entity, Number(parameters.get("offset")), neighbourhood.element, offsets),
      (entity) => {
        document.title = `${clip(entity.label, 60)} · keytrail`;
        if (entity.id !== shownID) {
          scrollTo(0, 0);
          panel.element.querySelector("h1")?.focus({ preventScroll: true });
        }
        shownID = entity.id;
        neighbourhood.show(entity);
      },
    );

  return {
    element: h("div", { class: "entity" }, panel.element),
    show(next) {
      parameters = next;
      offsets.clear();
      return load();
    },
    refresh: load,
    close() {
      panel.cancel();
      neighbourhood.close();
    },
  };
}

/**
 * @param {Entity} entity
 * @param {number} offset of its first predicate
 * @param {HTMLElement} picture
 * @param {Map<string, number>} offsets
 */
function page(entity, offset, picture, offsets) {
  /** @type {(side: "out" | "in", title: string, degree: number) => HTMLElement | false} */
  const side = (side, title, degree) =>
    entity[side].length > 0 &&
    section(
      title,
      h("span", { class: "muted" }, count(degree, "statement")),
      h(
        "dl",
        { class: `card facts ${side}` },
        entity[side].map((facts) => list(entity.id, side, facts, offsets)),
      ),
    );
  const next = href({ view: "entity", id: entity.id, offset: offset + Math.max(entity.out.length, entity.in.length) });
  return [
    heading(entity),
    entity.out_degree + entity.in_degree > 0
      ? picture
      : h("p", { class: "notice" }, "This name is used only as a predicate or a graph, and nothing is said of it."),
    side("out", "Facts", entity.out_degree),
    side("in", "What points here", entity.in_degree),
    entity.truncated && h("a", { class: "button", href: next }, "Further predicates"),
  ];
}

/** @param {Entity} entity */
function heading(entity) {
  const { id, kind, label } = entity;
  // Only a web address becomes a link. An IRI may just as well be a script.
  const address = /^https?:\/\//i.test(id)
    ? h("a", { href: id, rel: "noreferrer", target: "_blank" }, id)
    : clip(id, 400);
  return h(
    "header",
    { class: "title" },
    h(
      "div",
      {},
      classTag(entity.class),
      h("h1", { dir: "auto", tabindex: -1 }, clip(label, 200)),
      h("p", { class: "address" }, kind === "blank" ? `${id} (a blank node, which has no address)` : address),
    ),
    h("a", { class: "button", href: href({ view: "connect", from: written(id) }) }, "Connect to…"),
  );
}

/**
 * The facts of one predicate, a page at a time.
 * @param {string} id
 * @param {"out" | "in"} side
 * @param {Facts} first
 * @param {Map<string, number>} offsets
 */
function list(id, side, first, offsets) {
  const { predicate } = first;
  const key = `${side} ${predicate.id}`;
  const panel = new Panel();

  /** @param {number} offset */
  function turnTo(offset) {
    offsets.set(key, offset);
    return panel.load(
      (signal) => get("entity", { id, predicate: predicate.id, offset, k: laterPage }, { signal }),
      (entity) => rows(entity[side][0] ?? { predicate, count: 0, facts: [] }, offset),
    );
  }

  /** @type {(facts: Facts, offset: number) => import("../lib/dom.js").Child} */
  function rows({ facts, count: total }, offset) {
    const end = offset + facts.length;
    const begun = offsets.has(key);
    const pager = h(
      "div",
      { class: "row" },
      offset > 0 && button("Previous", () => turnTo(Math.max(0, offset - laterPage))),
      end < total && button(begun ? "Next" : "Show more", () => turnTo(begun ? end : 0), { "data-key": "next" }),
      h("span", { class: "muted" }, `${number(Math.min(offset + 1, end))}–${number(end)} of ${number(total)}`),
    );
    return [h("ul", {}, facts.map(row)), facts.length < total && pager];
  }

  fill(panel.element, rows(first, 0));
  if (offsets.has(key)) turnTo(offsets.get(key) ?? 0);
  const name = h("a", { href: entityHref(predicate.id), title: predicate.id }, capitalized(plain(predicate.label)));
  return h("div", {}, h("dt", {}, name), h("dd", {}, panel.element));
}

/** @param {Fact} fact */
function row(fact) {
  const sources = fact.sources.map((path) => path || "the API");
  const language = fact.kind === "literal" && fact.id.match(/"@([\w-]+)$/)?.[1];
  return h(
    "li",
    {},
    h("span", {}, mention(fact, 4000), " ", classTag(fact.class), language && h("span", { class: "muted" }, language)),
    h(
      "span",
      {
        class: "source",
        title: `Stated by ${sources.length > 4 ? "these, and perhaps more:\n" : ""}${sources.join("\n")}`,
      },
      h("span", { class: "unseen" }, "stated by "),
      tail(sources[0] ?? ""),
      sources.length > 1 && " and others",
    ),
  );
}
