// What boxes suggest. Suggestions are a courtesy: if they fail, the request that follows will say why.

/** @import { Node, Suggestion } from "../types.js" */
import { get } from "./api.js";
import { aside } from "./live.js";
import { plain } from "./text.js";
import { called, endingIn } from "./vocabulary.js";

/** @typedef {(typed: string, signal: AbortSignal) => Promise<Suggestion[]>} Suggester */

const most = 6;
const mostTerms = 3;

/** @type {Suggester} */
export async function names(q, signal) {
  const reply = await get("suggest", { q, k: most }, { signal, unasked: true }).catch(() => undefined);
  return reply?.suggestions ?? [];
}

/**
 * Names, and the graph's own kinds and columns, which are what a question is made of.
 * @type {Suggester}
 */
export async function namesAndTerms(q, signal) {
  const [named, { classes = [], predicates = [] } = {}] = await Promise.all([names(q, signal), aside("vocabulary")]);
  const { from, terms } = endingIn([...classes, ...predicates], q);
  // Terms come commonest first, but "invoice line" must not crowd out "invoice".
  const stem = terms.filter(({ label }) => plain(label) === plain(terms[0].label).split(" ")[0]);
  const offers = (q.length - from > 1 ? [...stem, ...terms] : []).map((node) => ({
    query: q.slice(0, from) + plain(node.label),
    node,
    type: classes.includes(node) ? "kind" : "column",
  }));
  // A name of which more words are typed already is the likelier.
  const longer = q.slice(0, from).match(/\S+\s+$/)?.[0];
  const begun = named.filter(
    ({ node }) => longer && node.label.toLowerCase().includes((longer + q.slice(from)).toLowerCase()),
  );
  const others = named.filter(({ node }) => !offers.some((offer) => offer.node.id === node.id));
  const ranked = distinct(offers);
  return distinct([...begun, ...ranked.slice(0, mostTerms), ...others, ...ranked]).slice(0, most);
}

/** @type {Suggester} */
export async function predicates(typed) {
  const terms = called((await aside("vocabulary"))?.predicates ?? [], typed);
  return distinct(terms.map((node) => ({ query: plain(node.label), node, type: "predicate" }))).slice(0, most);
}

/** @type {Suggester} */
export async function namesAndPredicates(typed, signal) {
  const [terms, named] = await Promise.all([predicates(typed, signal), names(typed, signal)]);
  return distinct([...terms.slice(0, mostTerms), ...named]).slice(0, most);
}

/** @param {Suggestion[]} suggestions */
function distinct(suggestions) {
  return [...Map.groupBy(suggestions, ({ query }) => plain(query).toLowerCase()).values()].map(([first]) => first);
}

/**
 * The one thing that a suggestion stands for, if there is one: it may only finish the last of several words.
 * @param {Suggestion} suggestion
 * @returns {Node | undefined}
 */
export function thingOf({ query, node, type }) {
  // Several predicates can have one name, and the name means them all.
  const whole = plain(query).toLowerCase() === plain(node.label).toLowerCase();
  return whole && node.kind !== "literal" && type !== "predicate" ? node : undefined;
}
