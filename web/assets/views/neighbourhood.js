// The picture of an entity among its neighbours. A click on one adds that one's neighbours.

/** @import { Entity, Thing } from "../types.js" */
import { get, unnamed } from "../lib/api.js";
import { notes } from "../lib/place.js";
import { capitalized, count, plain } from "../lib/text.js";
import { Graph } from "../parts/graph.js";
import { mention, tone } from "../parts/thing.js";

const mostVertices = 150;
const fetched = 50; // facts for each predicate, from which a click takes a few more

export class Neighbourhood {
  #graph = new Graph("The thing and its neighbours", (id) => this.#expand(id));
  /** @type {Map<string, {entity: Entity, wanted: number}>} the first is the one that the view is about */
  #opened = new Map();
  #leaving = new AbortController();
  element = this.#graph.element;

  /**
   * Starts over from an entity or, if it is the same one again, brings all that is on show up to date.
   * @param {Entity} entity
   */
  show(entity) {
    const [centre] = this.#opened.keys();
    /** @type {[id: string, wanted: number][]} the boxes that were clicked at this place */
    const opened = notes().opened ?? [];
    this.#leaving.abort();
    this.#leaving = new AbortController();
    if (centre !== entity.id) this.#opened.clear();
    this.#opened.set(entity.id, { entity, wanted: this.#opened.get(entity.id)?.wanted ?? this.#handful() });
    this.#draw(centre === entity.id);
    const { things } = this.#picture();
    const unlisted = [...entity.out, ...entity.in].some(({ facts, count }) => facts.length < count);
    const partial = entity.truncated || unlisted || neighbours(entity).some(({ other }) => !things.has(other.id));
    this.#graph.say(partial && "This shows some of its neighbours. ", "Click a box to add more.");
    for (const [id, wanted] of opened) this.#expand(id, wanted);
  }

  close() {
    this.#leaving.abort();
    this.#graph.close();
  }

  #handful() {
    return this.#graph.narrow ? 6 : 10;
  }

  /**
   * @param {string} id
   * @param {number} [again] how many neighbours it had, if it is only brought back
   */
  async #expand(id, again) {
    const noted = notes();
    const { signal } = this.#leaving;
    const full = this.#picture().things.size >= mostVertices;
    try {
      const entity = await get("entity", { id, k: fetched }, { signal });
      const wanted = again ?? (this.#opened.get(id)?.wanted ?? 0) + (full ? 0 : this.#handful());
      this.#opened.set(id, { entity, wanted });
      this.#draw();
      if (again !== undefined) return;
      noted.opened = [...this.#opened].map(([id, { wanted }]) => [id, wanted]);
      const advice = full
        ? "The picture is full; open it to go on."
        : neighbours(entity).length > wanted
          ? "Click again for more."
          : "";
      this.#graph.say(
        mention(entity, 60),
        ` is in ${count(entity.out_degree + entity.in_degree, "statement")}. ${advice}`,
      );
    } catch (error) {
      if (signal.aborted) return;
      if (again === undefined) this.#graph.say(capitalized(/** @type {Error} */ (error).message));
      else if (this.#opened.size > 1 && this.#opened.delete(id)) this.#draw();
    }
  }

  #picture() {
    /** @type {Map<string, Thing>} */
    const things = new Map();
    for (const { entity, wanted } of this.#opened.values()) {
      const nearest = [...new Map(neighbours(entity).map(({ other }) => [other.id, other])).values()].slice(0, wanted);
      for (const thing of [entity, ...nearest]) things.set(thing.id, thing);
    }
    const arcs = [...this.#opened.values()].flatMap(({ entity }) =>
      neighbours(entity).filter(({ other }) => things.has(other.id)),
    );
    return { things, arcs };
  }

  #draw(growing = true) {
    const { things, arcs } = this.#picture();
    const vertices = [...things.values()].map(({ id, label, class: kind }) => ({
      id,
      label,
      tone: tone(kind),
      strong: this.#opened.has(id),
    }));
    if (this.element.isConnected) this.#graph.draw(vertices, arcs, growing);
  }
}

/**
 * An entity's links to other entities, taking the predicates in turn so that no long list crowds out the rest. Where the
 * server has folded its plumbing, the facts that this stands for take the place of the nameless nodes.
 * @param {Entity} entity
 */
function neighbours({ id, out, in: incoming, folded = [] }) {
  const stated = [...out, ...incoming].flatMap(({ predicate, facts }, list) =>
    facts.map((other) => ({ name: plain(predicate.label), inward: list >= out.length, other })),
  );
  const links = [
    ...folded.map(({ phrase, inward, other }) => ({ name: plain(phrase), inward, other })),
    ...stated.filter(({ other }) => folded.length === 0 || other.label !== unnamed),
  ].filter(({ other }) => other.kind !== "literal");
  return [...Map.groupBy(links, ({ name, inward }) => `${inward} ${name.replace(/ #\d+$/, "")}`).values()]
    .flatMap((list) =>
      list.map(({ name, inward, other }, turn) => ({
        ...(inward ? { from: other.id, to: id } : { from: id, to: other.id }),
        name,
        other,
        turn,
      })),
    )
    .sort((a, b) => a.turn - b.turn);
}
