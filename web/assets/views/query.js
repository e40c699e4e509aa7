// SPARQL and SPARQ2L: an editor, examples from the loaded data, results, and the folders.

/** @import { Overview, View } from "../types.js" */
import { get, Problem, sparqlQuery, sparqlUpdate } from "../lib/api.js";
import { button, h } from "../lib/dom.js";
import { go, href } from "../lib/router.js";
import { readTable, writes } from "../lib/sparql.js";
import { written } from "../lib/terms.js";
import { count } from "../lib/text.js";
import { Editor } from "../parts/editor.js";
import { notice, Panel } from "../parts/panel.js";
import { folderList, showFolder } from "./folders.js";
import { showRows } from "./rows.js";

const mostRows = 10_000;

/** @returns {View} */
export function open() {
  const [results, examples, folders] = [new Panel(), new Panel(), new Panel()];
  const editor = new Editor(run);
  let parameters = new URLSearchParams();
  let updating = false;

  /**
   * Marks the place of a syntax error before it is reported, unless the text has changed since.
   * @param {string} text
   * @returns {(error: unknown) => never}
   */
  const markIn = (text) => (error) => {
    if (error instanceof Problem && error.line && text === editor.text) editor.markFault(error.line, error.column ?? 1);
    throw error;
  };

  const loadFolders = () =>
    folders.load(
      (signal) => get("folders", {}, { signal }),
      (reply) => folderList(reply.folders),
    );

  async function run() {
    const text = editor.text;
    if (text.trim() === "") return editor.focus();
    if (updating) return;
    go(href({ view: "query", query: text }));
    if (!writes(text)) return;
    updating = true;
    await results.load(async () => (await sparqlUpdate(text).catch(markIn(text))).json(), updated, loadFolders);
    updating = false;
  }

  /** An address may run a query, but only the button makes a change. */
  async function loadResults() {
    const [text, folder] = [parameters.get("query") ?? "", parameters.get("folder")];
    if (folder) return showFolder(results, folder);
    if (text.trim() === "") return results.show();
    if (writes(text))
      return results.show(
        notice("This changes the data", h("p", {}, "Read it through, and press Run to make the change.")),
      );
    return showRows(results, async (signal) => {
      const response = await sparqlQuery(text, signal).catch(markIn(text));
      return readTable(/** @type {ReadableStream} */ (response.body), mostRows);
    });
  }

  function stop() {
    results.show(
      notice(
        "Stopped",
        h("p", {}, updating ? "The change may still be made." : "A LIMIT or a narrower pattern makes a query quicker."),
      ),
    );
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
  examples.load((signal) => get("overview", {}, { signal }), exampleList);
  loadFolders();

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
      if (!parameters.has("folder")) editor.text = parameters.get("query") ?? "";
      return loadResults();
    },
    refresh: () => Promise.all([writes(parameters.get("query") ?? "") || loadResults(), loadFolders()]),
    close() {
      for (const panel of [results, examples, folders]) panel.cancel();
      editor.close();
    },
  };
}

/** @param {{deleted: number, inserted: number, folder?: {name: string}}} result */
function updated({ deleted, inserted, folder }) {
  if (folder)
    return notice("Saved", h("a", { href: href({ view: "query", folder: folder.name }) }, `Open ${folder.name}`));
  return notice("Done", h("p", {}, `${count(deleted, "triple")} deleted, ${count(inserted, "triple")} inserted.`));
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
