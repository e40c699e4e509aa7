// The files that the graph comes from, those that were skipped, and what to do if there are none.

/** @import { Source, Sources } from "../types.js" */
import { button, h, section, table } from "../lib/dom.js";
import { count, fileNamer, number } from "../lib/text.js";
import { disclosure, notice, remark } from "../parts/panel.js";
import { following } from "../parts/state.js";

const graphFormats = "RDF in Turtle, N-Triples, N-Quads, TriG, RDF/XML, OWL/XML or JSON-LD";
const tableFormats = "tables in CSV, TSV, Excel (.xlsx), SQLite or JSON";

/**
 * @param {Sources} all
 * @param {number} shown how many files
 * @param {() => void} more
 */
export function sources(all, shown, more) {
  const broken = all.sources.filter((file) => file.error);
  const files = [...broken, ...all.sources.filter((file) => !file.error)];
  const name = namer(all);
  const rows = files.slice(0, shown).map((file) => [fileCell(file, name), file.format, number(file.statements)]);
  if (all.api_statements > 0) rows.push(["Sent through the API", "", number(all.api_statements)]);
  const summary = `${count(files.length, "file")}${broken.length > 0 ? `, ${number(broken.length)} with an error` : ""}`;
  return section(
    "Sources",
    files.length > 0 && h("span", { class: "muted" }, summary),
    all.roots.map((root) => root.error && remark(h("code", {}, root.path), ` cannot be read: ${root.error}`)),
    all.polling && remark("The system refused to watch these files, so they are polled and changes show later."),
    rows.length > 0 ? table("Sources", ["File", "Format", "Statements"], rows) : noSources("No files yet", all),
    files.length > shown &&
      button(`Show more of the ${number(files.length)}`, more, { class: "more", "data-key": "more" }),
    skippedFiles(all),
  );
}

/**
 * Names a file from its root on, or from further up if another would have the same name.
 * @param {Sources} all
 */
function namer({ roots, sources, skipped }) {
  const name = fileNamer([...sources.map(({ path }) => path), ...skipped]);
  return (/** @type {string} */ path) => {
    const root = roots.find((root) => path.startsWith(root.path))?.path ?? "";
    return name(path, path.slice(root.length).split(/[/\\]/).length);
  };
}

/**
 * Says how to get data in, unless some is on its way.
 * @param {string} title
 * @param {Sources} all
 */
export function noSources(title, { roots, sources }) {
  return following(h("div"), ({ stats }) => {
    const paths = roots.flatMap(({ path }, i) => [i > 0 && " or ", h("code", {}, path)]);
    if (stats?.loading)
      return notice("The files are being read", h("p", {}, "They will be here as soon as all are in."));
    const advice =
      roots.length > 0
        ? ["Put files into ", ...paths, ", and they are read at once."]
        : ["This server watches no folder. Start it again with one: ", h("code", {}, "keytrail serve FOLDER"), "."];
    const none =
      sources.length > 0 && `${count(sources.length, "file is", "files are")} there, with nothing that could be read. `;
    return notice(
      title,
      h("p", {}, none, advice),
      h(
        "p",
        {},
        `They may hold ${graphFormats}${roots.length > 0 && roots.every(({ tables }) => tables === "off") ? "" : `, or ${tableFormats}`}.`,
      ),
    );
  });
}

/** @param {Sources} all */
export function skippedFiles(all) {
  const { skipped, not_rdf } = all;
  if (not_rdf === 0) return undefined;
  const name = namer(all);
  const title = `${count(not_rdf, "file was", "files were")} skipped, being in no format that is read here`;
  const items = skipped.map((path) => h("li", { title: path }, h("bdi", {}, name(path))));
  const list = h(
    "ul",
    {},
    items,
    not_rdf > skipped.length && h("li", {}, `and ${number(not_rdf - skipped.length)} more`),
  );
  // Where they are all that there is, they are the news.
  const body = all.sources.length === 0 ? [h("p", {}, `${title}:`), list] : disclosure("skipped", title, list);
  return h("div", { class: "skipped muted" }, body);
}

/**
 * @param {Source} file
 * @param {(path: string) => string} name
 */
function fileCell({ path, error, statements, deleted_statements, warnings }, name) {
  const advice = statements > 0 ? "Its last good version is still searched. " : "";
  return h(
    "div",
    { class: "file" },
    h("bdi", { title: path }, name(path)),
    error && [
      h("pre", { class: "error" }, error),
      h("p", { class: "muted" }, `${advice}Mend the file, and it is read again.`),
    ],
    deleted_statements &&
      h(
        "p",
        { class: "muted" },
        `${count(deleted_statements, "statement")} of it ${deleted_statements === 1 ? "was" : "were"} deleted through the API. `,
        [h("code", {}, "keytrail index --force"), " on this database restores them."],
      ),
    drawWarnings(path, warnings),
  );
}

/**
 * @param {string} owner the file or table, by which an open warning is found again
 * @param {Source["warnings"]} warnings
 */
export function drawWarnings(owner, warnings) {
  return warnings.map(({ kind, count: times, first }) =>
    disclosure(`${owner} ${kind}`, `${count(times, "warning")}: ${kind}`, h("pre", { class: "muted" }, first)),
  );
}
