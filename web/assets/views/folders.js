// Folder nodes and path nodes, as the query view lists and shows them.

/** @import { Folder } from "../types.js" */
/** @import { Panel } from "../parts/panel.js" */
import { dropFolder, get } from "../lib/api.js";
import { button, h } from "../lib/dom.js";
import { prompt } from "../lib/prompt.js";
import { href } from "../lib/router.js";
import { readPath } from "../lib/terms.js";
import { count } from "../lib/text.js";
import { disclosure } from "../parts/panel.js";
import { showRows } from "./rows.js";

const contents = { folder: "thing", folders: "folder", path: "path" };

/** @param {Folder[]} folders */
export function folderList(folders) {
  if (folders.length === 0)
    return h("p", { class: "muted" }, "None yet. Make one with fconstruct, or save paths in Connect.");
  const items = folders.map(({ name, kind, size }) =>
    h(
      "li",
      {},
      h(
        "a",
        { href: href({ view: "query", folder: name }) },
        h("bdi", {}, name),
        " ",
        h("span", {}, count(size, contents[kind])),
      ),
    ),
  );
  return h("ul", {}, items);
}

/**
 * @param {Panel} panel
 * @param {string} name
 * @param {() => void} dropped
 */
export function showFolder(panel, name, dropped) {
  return showRows(panel, async (signal) => {
    const folder = await get(`folders/${encodeURIComponent(name)}`, {}, { signal });
    const cells = folder.paths?.map(readPath) ?? folder.members ?? [];
    return {
      variables: [folder.kind === "path" ? "path" : "member"],
      rows: cells.map((cell) => [cell]),
      cutShort: folder.truncated ? "the path node holds only the shortest of its paths" : "",
      above: heading(folder, dropped),
      none: "This holds nothing.",
    };
  });
}

/**
 * @param {Folder} folder
 * @param {() => void} dropped
 */
function heading({ name, kind, definition, folders = [] }, dropped) {
  const noun = kind === "path" ? "path node" : "folder";
  const drop = async () => {
    const text = `The ${noun} is gone for good, for everyone. The graph stays as it is.`;
    if (await prompt({ title: `Drop “${name}”?`, text, action: "Drop", accept: () => dropFolder(name) })) dropped();
  };
  const apply = `${JSON.stringify(name)} apply (\n  SELECT ?thing ?predicate ?value\n  WHERE { ?thing ?predicate ?value }\n  LIMIT 100\n)`;
  return h(
    "header",
    { class: "folder" },
    h("h2", {}, h("bdi", {}, name), " ", h("span", { class: "muted" }, noun)),
    h(
      "div",
      { class: "row" },
      h("a", { class: "button", href: href({ in: name }) }, "Search within"),
      h("a", { class: "button", href: href({ view: "query", query: apply }) }, "Query within"),
      button("Drop…", drop),
      folders.map((folder) => h("a", { class: "chip", href: href({ view: "query", folder }) }, folder)),
    ),
    definition && disclosure("definition", "Definition", h("pre", {}, definition)),
  );
}
