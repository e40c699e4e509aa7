// SPARQL and SPARQ2L: an editor, examples from the loaded data, results, and the folders.

/** @import { Overview, Updated, View } from "../types.js" */
import { get, Problem, sparqlQuery, sparqlUpdate } from "../lib/api.js";
import { button, h } from "../lib/dom.js";
import { notes } from "../lib/place.js";
import { go, href } from "../lib/router.js";
import { keep, kept } from "../lib/session.js";
import { readTable, writes } from "../lib/sparql.js";
import { written } from "../lib/terms.js";
import { count } from "../lib/text.js";
import { Editor } from "../parts/editor.js";
import { notice, Panel } from "../parts/panel.js";
import { folderList, showFolder } from "./folders.js";
import { showRows } from "./rows.js";

const mostRows = { shown: 10_000, saved: 500_000 };

/**
 * The view notes two things in its place: `text`, which is typed and not yet run, and `made`, the outcome of the change
 * that its address holds. The last such text is also kept for a visit that names no query.
 * @returns {View}
 */
export function open() {
  const [results, examples, folders] = [new Panel(retry), new Panel(), new Panel()];
  const editor = new Editor(run, () => {
    notes().text = editor.text;
    keep("draft", editor.text);
  });
  let parameters = new URLSearchParams();

  /** The change whose reply is waited for. */
  let sending = "";

  /**
   * Marks the place of a syntax error before it is reported, unless the text has changed since.
   * @param {string} text
   * @returns {(error: unknown) => never}
   */
  const markIn = (text) => (error) => {
    if (error instanceof Problem && error.line && text === editor.text) editor.markFault(error.line, error.column ?? 1);
    throw error;
  };

  const loadExamples = () => examples.load((signal) => get("overview", {}, { signal }), exampleList);
  const loadFolders = () =>
    folders.load(
      (signal) => get("folders", {}, { signal }),
      (reply) => folderList(reply.folders),
    );

  /** Runs what is in the editor. A change that has been made is not made again unless the visitor says so. */
  async function run() {
    const text = editor.text;
    if (text.trim() === "") return editor.focus();
    if (text === sending) return;
    delete notes().text;
    if (kept("draft", "") === text) keep("draft", "");
    const moved = go(href({ view: "query", query: text }));
    if (writes(text) && !notes().made) return change(text);
    return moved;
  }

  /** @returns {Promise<unknown>} */
  function retry() {
    return parameters.has("folder") ? loadResults() : run();
  }

  /** @param {string} text */
  async function change(text) {
    const noted = notes();
    sending = text;
    const send = async () => (noted.made = await sparqlUpdate(text).catch(markIn(text)));
    await results.load(send, updated);
    if (sending === text) sending = "";
    loadFolders();
  }

  /** @param {Updated} result */
  function updated({ deleted, inserted, folder }) {
    const again = () => {
      delete notes().made;
      run();
    };
    const outcome = folder
      ? h("a", { href: href({ view: "query", folder: folder.name }) }, `Open ${folder.name}`)
      : h("p", {}, `${count(deleted, "triple")} deleted, ${count(inserted, "triple")} inserted.`);
    const once = h("p", { class: "muted" }, "Run makes a change once, however often it is pressed.");
    // The second click of a double click must not land on a button that sends.
    const repeat = button("Run again", (event) => event.detail < 2 && again());
    return notice(folder ? "Saved" : "Done", outcome, once, repeat);
  }

  /**
   * @param {string} text
   * @param {number} most rows
   * @param {AbortSignal} [signal]
   */
  async function select(text, most, signal) {
    const response = await sparqlQuery(text, signal).catch(markIn(text));
    return readTable(/** @type {ReadableStream} */ (response.body), most);
  }

  /** An address may run a query, but only the button makes a change. */
  async function loadResults() {
    const [text, folder] = [parameters.get("query") ?? "", parameters.get("folder")];
    const dropped = async () => {
      await Promise.all([go(href({ view: "query" })), loadFolders()]);
      results.show(notice("Dropped", h("p", {}, `“${folder}” is gone.`)));
    };
    if (folder) return showFolder(results, folder, dropped);
    if (text.trim() === "") return results.show();
    if (writes(text)) {
      const warning = notice("This changes the data", h("p", {}, "Read it through, and press Run to make the change."));
      return results.show(notes().made ? updated(notes().made) : warning);
    }
    return showRows(results, async (signal) => ({
      ...(await select(text, mostRows.shown, signal)),
      none: "Check the IRIs, or leave out a pattern.",
      all: () => select(text, mostRows.saved),
    }));
  }

  function stop() {
    const advice = sending ? "The change may still be made." : "A LIMIT or a narrower pattern makes a query quicker.";
    results.show(notice("Stopped", h("p", {}, advice)));
    sending = "";
  }

  const keys = h("span", { class: "muted keys" }, /Mac|iP/.test(navigator.platform) ? "⌘ Enter" : "Ctrl+Enter");
  const actions = h(
    "div",
    { class: "row" },
    button("Run", run, { class: "primary" }),
    button("Stop", stop, { class: "stop" }),
    keys,
  );
  const side = h(
    "aside",
    {},
    h("div", {}, h("h2", {}, "Examples"), examples.element),
    h("div", {}, h("h2", {}, "Folders"), folders.element),
  );
  document.title = "Query · keytrail";
  const sideLoaded = Promise.all([loadExamples(), loadFolders()]);

  return {
    element: h(
      "div",
      { class: "query" },
      h("h1", {}, "Query"),
      h("div", { class: "card" }, editor.element, actions),
      results.element,
      side,
    ),
    show(next) {
      parameters = next;
      const otherwise = (parameters.has("folder") && editor.text) || kept("draft", "");
      editor.text = notes().text ?? parameters.get("query") ?? otherwise;
      return Promise.all([loadResults(), sideLoaded]);
    },
    refresh: () => Promise.all([writes(parameters.get("query") ?? "") || loadResults(), loadExamples(), loadFolders()]),
    close() {
      for (const panel of [results, examples, folders]) panel.cancel();
      editor.close();
    },
  };
}

/** @param {Overview} overview */
function exampleList({ links, searches, pairs }) {
  const link = links[0] && written(links[0].predicates[0].id);
  const start = pairs[0] && written(pairs[0][0].id);
  const words = searches[0] && JSON.stringify(searches[0]);
  const queries = {
    "Count by predicate":
      "SELECT ?predicate (COUNT(*) AS ?triples)\nWHERE { ?s ?predicate ?o }\nGROUP BY ?predicate\nORDER BY DESC(?triples)",
    "The commonest link": link && `SELECT ?from ?to\nWHERE { ?from ${link} ?to }\nLIMIT 100`,
    "Find by keywords":
      words &&
      `SELECT ?thing ?predicate ?value\nWHERE {\n  ?thing kt:matches ${words} .\n  ?thing ?predicate ?value\n}\nLIMIT 100`,
    "Paths from one thing":
      start && `SELECT ??p\nWHERE {\n  ${start} ??p ?end\n  PathFilter(cost(??p) >= 2 && isSimple(??p))\n}\nLIMIT 10`,
    "Make a folder": link && `fconstruct Linked\nSELECT ?from\nWHERE { ?from ${link} ?to }\nLIMIT 100`,
  };
  const items = Object.entries(queries).map(
    ([name, query]) => query && h("li", {}, h("a", { href: href({ view: "query", query }) }, name)),
  );
  return h("ul", {}, items.filter(Boolean));
}
