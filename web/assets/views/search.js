// The one box. Words that count, compare, rank or negate are a question, which gets a table. Others get the connections
// between them, and the offer of a table if they name a kind of thing.

/** @import { SearchResult, View } from "../types.js" */
/** @import { Question } from "./question.js" */
import { fill, h } from "../lib/dom.js";
import { Recent } from "../lib/recent.js";
import { amended, go, href } from "../lib/router.js";
import { namesAndTerms } from "../lib/suggestions.js";
import { count } from "../lib/text.js";
import { sleep } from "../lib/waiting.js";
import { completion } from "../parts/completion.js";
import { Panel } from "../parts/panel.js";
import { answers } from "./answers.js";
import { counted, filters, leftOut } from "./filters.js";
import { answer, ask, offer, withChart } from "./question.js";
import { examples, fetchExamples } from "./start.js";

const pageSize = 20;

// Long enough to skip the letters of a quick typist, and too short to be felt.
const patience = 70;

// Counting ranks ten times as many answers as are shown, so it waits until the typing pauses.
const countingPause = 300;

// The connections wait so long for the offer of a table, which would otherwise push them down as it comes.
const offerPause = 200;

/**
 * @typedef {object} Trees
 * @property {SearchResult} result
 * @property {SearchResult} [best] the answers that are counted, if a filter hides some
 * @property {HTMLElement} offered
 */

/** @returns {View} */
export function open() {
  return new SearchView();
}

class SearchView {
  #input = h("input", {
    name: "q",
    type: "search",
    placeholder: "A few words, or a question",
    "aria-label": "Search",
    dir: "auto",
  });
  #summary = h("p", { class: "summary muted", role: "status" });
  #answers = new Panel(() => this.refresh());
  #filters = new Panel();
  #recent = new Recent();
  /** @type {URLSearchParams | undefined} */
  #parameters;
  #typing = 0;
  #counting = 0;

  constructor() {
    const suggestions = completion(this.#input, namesAndTerms, () => this.#search(false));
    const form = h("form", { role: "search" }, this.#input, suggestions, this.#summary);
    const title = h("h1", {}, "How are things connected?");
    const welcome = h("header", {}, title, h("p", {}, "Name two or three of them, and see the trail between."));
    const aside = h("aside", { "aria-label": "Filters" }, this.#filters.element);
    this.element = h(
      "div",
      { class: "search" },
      welcome,
      form,
      h("div", { class: "results" }, this.#answers.element, aside),
    );
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#search(false);
    });
    this.#input.addEventListener("input", () => {
      clearTimeout(this.#typing);
      this.#typing = setTimeout(() => this.#search(true), patience);
    });
  }

  /** @param {URLSearchParams} parameters */
  show(parameters) {
    const q = parameters.get("q") ?? "";
    if (!this.#parameters && !q) this.#input.focus();
    if (this.#parameters?.get("q") !== q) this.#filters.show();
    this.#parameters = parameters;
    // The space that someone has just typed is not in the address, and must stay in the box.
    if (this.#input.value.trim() !== q) this.#input.value = q;
    this.element.classList.toggle("blank", q.trim() === "");
    document.title = q ? `${q} · keytrail` : "keytrail";
    return this.#load();
  }

  refresh() {
    this.#recent = new Recent();
    return this.#load();
  }

  close() {
    clearTimeout(this.#typing);
    this.#stopCounting();
    this.#answers.cancel();
  }

  #load() {
    const [parameters, recent] = [this.#parameters ?? new URLSearchParams(), this.#recent];
    const within = parameters.get("in");
    const everything = h("a", { href: amended({ in: "" }) }, "search everything");
    const scope = within && ["Within ", h("b", {}, within), " (", everything, "). "];
    this.#stopCounting();
    if (!parameters.get("q")?.trim()) {
      fill(this.#summary, scope);
      return this.#answers.load(fetchExamples, examples);
    }
    return this.#answers.load(
      (signal) =>
        find(parameters, recent, signal).catch((error) => {
          signal.throwIfAborted();
          this.#sumUp(scope, false);
          this.#filters.show();
          throw error;
        }),
      (found) => {
        this.#sumUp([scope, summary(found)].flat(), "asked" in found);
        if ("asked" in found) return answer(found, recent);
        return [found.offered, found.best && leftOut(found.best, parameters), answers(found.result, parameters)].flat();
      },
      (found) => {
        if ("asked" in found) return;
        const loadFilters = () =>
          this.#filters.load(
            (signal) => recent.get("search", wordsOf(parameters, counted), { signal, unasked: true }),
            (best) => filters(best, found.result, parameters),
          );
        if (found.result.answers.length === 0 && !found.best) this.#filters.show();
        else this.#counting = setTimeout(loadFilters, history.state?.draft ? countingPause : 0);
      },
    );
  }

  /**
   * @param {import("../lib/dom.js").Child} text
   * @param {boolean} tabular whether a table has the whole width
   */
  #sumUp(text, tabular) {
    fill(this.#summary, text);
    this.element.classList.toggle("tabular", tabular);
  }

  #stopCounting() {
    clearTimeout(this.#counting);
    this.#filters.cancel();
  }

  /** @param {boolean} draft */
  #search(draft) {
    clearTimeout(this.#typing);
    go(href({ q: this.#input.value.trim(), in: this.#parameters?.getAll("in") }), { draft, overDraft: true });
  }
}

/**
 * @param {URLSearchParams} parameters
 * @param {number | string} k
 */
function wordsOf(parameters, k) {
  return { q: parameters.get("q")?.trim(), in: parameters.get("in") ?? "", k };
}

/**
 * Searches, asks, and decides which of the two leads. A question cannot be put within a folder.
 * @param {URLSearchParams} parameters
 * @param {Recent} recent
 * @param {AbortSignal} signal
 * @returns {Promise<Question | Trees>}
 */
async function find(parameters, recent, signal) {
  const wish = parameters.has("in") ? "trees" : parameters.get("show");
  const asking = parameters.has("in") ? undefined : ask(parameters, recent, signal);
  const table = async (/** @type {Promise<Question> | Question} */ question) =>
    withChart(await question, recent, signal);
  if (asking && wish === "table") return table(asking);

  const optional = Promise.resolve(asking).catch(() => undefined);
  /** Where there are no connections to show, a table is better than the reason why. */
  const fallback = async () => {
    const question = wish === "trees" ? undefined : await optional;
    return question?.result.readings.length ? table(question) : undefined;
  };
  /** @type {Omit<Trees, "offered">} */
  let found;
  try {
    found = await search(parameters, recent, signal);
  } catch (error) {
    return (await fallback()) ?? Promise.reject(error);
  }
  const { operators, answers } = found.result;
  if (asking && wish !== "trees" && operators.length > 0) return table(asking);
  const instead = answers.length === 0 && !found.best && (await fallback());
  if (instead) return instead;

  const offered = h("div");
  await Promise.race([optional.then((question) => fill(offered, question && offer(question))), sleep(offerPause)]);
  return { ...found, offered };
}

/**
 * @param {URLSearchParams} parameters
 * @param {Recent} recent
 * @param {AbortSignal} signal
 */
async function search(parameters, recent, signal) {
  const chosen = { class: parameters.getAll("class"), template: parameters.getAll("template") };
  const filtered = chosen.class.length + chosen.template.length > 0;
  const [result, best] = await Promise.all([
    recent.get("search", { ...wordsOf(parameters, parameters.get("k") ?? pageSize), ...chosen }, { signal }),
    filtered ? recent.get("search", wordsOf(parameters, counted), { signal }) : undefined,
  ]);
  return { result, best };
}

/** @param {Question | Trees} found */
function summary(found) {
  const time = `in ${Math.ceil(found.result.took_ms)} ms`;
  if ("asked" in found) {
    const { readings, shape, total } = found.result;
    return readings.length > 0 && `${shape === "number" ? "Answered" : count(total, "row")} ${time}`;
  }
  const { answers, more } = found.result;
  return answers.length > 0 && `${more ? "The best " : ""}${count(answers.length, "answer")} ${time}`;
}
