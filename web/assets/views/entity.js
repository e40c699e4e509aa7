// One thing: what is said of it, what points at it, and where each statement comes from.

/** @import { Entity, Fact, Facts, View } from "../types.js" */
import { get } from "../lib/api.js";
import { button, fill, h, section } from "../lib/dom.js";
import { aside } from "../lib/live.js";
import { notes } from "../lib/place.js";
import { entityHref, href } from "../lib/router.js";
import { written } from "../lib/terms.js";
import { capitalized, clip, count, fileNamer, number, plain } from "../lib/text.js";
import { sleep } from "../lib/waiting.js";
import { paged, within } from "../parts/pager.js";
import { Panel } from "../parts/panel.js";
import { classTag, deprecation, mention } from "../parts/thing.js";
import { folded, hierarchy, introduction, restrictions } from "./meaning.js";
import { Neighbourhood } from "./neighbourhood.js";

const firstPage = 8;
const laterPage = 50;

/**
 * @typedef {object} List the facts of one predicate on one side
 * @property {string} id of the entity
 * @property {"out" | "in"} side
 * @property {Facts} page
 * @property {number} [offset] of the page, once the visitor has asked for more than the first few
 *
 * @typedef {(path: string) => string} FileName
 */

/** The other files show which names are ambiguous, but a long list of them is not waited for. */
function allFiles() {
  return Promise.race([aside("sources"), sleep(300).then(() => undefined)]);
}

/** @returns {View} */
export function open() {
  const panel = new Panel();
  const neighbourhood = new Neighbourhood();
  let parameters = new URLSearchParams();
  let shownID = "";

  /** @param {AbortSignal} signal */
  async function fetch(signal) {
    const asked = { id: parameters.get("id") ?? "", offset: parameters.get("offset") ?? "", k: firstPage };
    const [entity, files] = await Promise.all([get("entity", asked, { signal }), allFiles()]);
    const firsts = /** @type {const} */ (["out", "in"]).flatMap((side) =>
      entity[side].map((page) => ({ id: entity.id, side, page })),
    );
    const lists = await Promise.all(firsts.map((list) => atNotedPage(list, signal)));
    const stating = lists.flatMap(({ page }) => page.facts.flatMap(({ sources }) => sources));
    return { entity, lists, name: fileNamer([...(files?.sources.map(({ path }) => path) ?? []), ...stating]) };
  }

  const load = () =>
    panel.load(
      fetch,
      (reply) => page(reply, Number(parameters.get("offset")), neighbourhood.element),
      ({ entity }) => {
        document.title = `${clip(entity.label, 60)} · keytrail`;
        if (entity.id !== shownID) panel.element.querySelector("h1")?.focus({ preventScroll: true });
        shownID = entity.id;
        neighbourhood.show(entity);
      },
    );

  return {
    element: h("div", { class: "entity" }, panel.element),
    show(next) {
      parameters = next;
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
 * @param {{entity: Entity, lists: List[], name: FileName}} reply
 * @param {number} offset of its first predicate
 * @param {HTMLElement} picture
 */
function page({ entity, lists, name }, offset, picture) {
  /** @type {(side: "out" | "in", title: string, degree: number) => HTMLElement | false} */
  const side = (side, title, degree) =>
    entity[side].length > 0 &&
    section(
      title,
      h("span", { class: "muted" }, count(degree, "statement")),
      h(
        "dl",
        { class: `card facts ${side}` },
        lists.map((list) => list.side === side && drawList(list, name)),
      ),
    );
  const next = href({ view: "entity", id: entity.id, offset: offset + Math.max(entity.out.length, entity.in.length) });
  return [
    heading(entity),
    introduction(entity),
    hierarchy(entity),
    restrictions(entity),
    entity.out_degree + entity.in_degree > 0
      ? picture
      : h("p", { class: "notice" }, "This name is used only as a predicate or a graph, and nothing is said of it."),
    folded(entity),
    side("out", "Facts", entity.out_degree),
    side("in", "What points here", entity.in_degree),
    entity.truncated && h("a", { class: "button more", href: next }, "Further predicates"),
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
      [classTag(entity.class), " ", deprecation(entity)],
      h("h1", { dir: "auto", tabindex: -1 }, clip(label, 200)),
      h("p", { class: "address" }, kind === "blank" ? `${id} (a blank node, which has no address)` : address),
    ),
    h("a", { class: "button", href: href({ view: "connect", from: written(id) }) }, "Connect to…"),
  );
}

/** @param {List} list */
function nameOf({ side, page }) {
  return `${side} ${page.predicate.id}`;
}

/**
 * Turns a list to the page that the visitor has chosen, if any.
 * @param {List} list
 * @param {AbortSignal} signal
 * @returns {Promise<List>}
 */
async function atNotedPage(list, signal) {
  const { id, side, page } = list;
  if (notes()[nameOf(list)] === undefined) return list;
  const offset = within(notes()[nameOf(list)], page.count, laterPage);
  const entity = await get("entity", { id, predicate: page.predicate.id, offset, k: laterPage }, { signal });
  return { id, side, offset, page: entity[side][0] ?? { ...page, count: 0, facts: [] } };
}

/**
 * @param {List} first
 * @param {FileName} fileName
 */
function drawList(first, fileName) {
  const [name, panel] = [nameOf(first), new Panel()];

  /** @param {number} offset */
  function turn(offset) {
    notes()[name] = offset;
    return panel.load((signal) => atNotedPage(first, signal), rows);
  }

  /** @type {(list: List) => import("../lib/dom.js").Child} */
  function rows({ page: { facts, count: total }, offset }) {
    const items = h(
      "ul",
      {},
      facts.map((fact) => row(fact, fileName)),
    );
    if (offset !== undefined) return paged({ name, offset, shown: facts.length, total, size: laterPage }, turn, items);
    const more = button("Show more", () => turn(0), { "data-key": `Next ${name}` });
    const range = h("span", { class: "muted" }, `1–${facts.length} of ${number(total)}`);
    return [items, facts.length < total && h("div", { class: "row pager" }, more, range)];
  }

  fill(panel.element, rows(first));
  const { id, label } = first.page.predicate;
  const link = h("a", { href: entityHref(id), title: id }, capitalized(plain(label)));
  return h("div", {}, h("dt", {}, link), h("dd", {}, panel.element));
}

/**
 * @param {Fact} fact
 * @param {FileName} fileName
 */
function row(fact, fileName) {
  const sources = fact.sources.map((path) => path || "the API");
  const language = fact.kind === "literal" && fact.id.match(/"@([\w-]+?)(--\w+)?$/)?.[1];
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
      fileName(sources[0] ?? ""),
      sources.length > 1 && " and others",
    ),
  );
}
