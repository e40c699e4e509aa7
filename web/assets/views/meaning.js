// What an entity means: its definition, its place among the classes, and its restrictions in words.

/** @import { Entity } from "../types.js" */
import { h, section, styled } from "../lib/dom.js";
import { entityHref } from "../lib/router.js";
import { capitalized, clip, count, plain } from "../lib/text.js";
import { remark } from "../parts/panel.js";
import { aliases, classTag, mention, mentions } from "../parts/thing.js";

/** How the phrase of a list's member ends. */
const position = / #\d+$/;

/**
 * What stands under the title.
 * @param {Entity} entity
 */
export function introduction({ deprecated, replaced_by = [], definition, same = [] }) {
  const replacement = replaced_by.length > 0 && [" It is replaced by ", ...mentions(replaced_by), "."];
  return [
    (deprecated || replacement) && remark(deprecated && "This term is deprecated.", replacement),
    definition && h("p", { class: "definition", dir: "auto" }, clip(definition, 2000)),
    same.length > 0 && h("p", { class: "definition address" }, "The same as ", aliases(same, 20)),
  ];
}

/** @param {Entity} entity */
export function hierarchy({ id, tree = [], tree_truncated }) {
  if (tree.length < 2) return undefined;
  const rows = tree.map((row, i) => {
    const itself = row.id === id;
    // The children of an ancestor or of a child are not all drawn.
    const closed = !itself && row.children > 0 && !(tree[i + 1]?.depth > row.depth);
    const item = h(
      "li",
      { "aria-level": row.depth + 1, "aria-current": itself && "true" },
      itself ? h("b", { dir: "auto" }, clip(row.label, 120)) : mention(row),
      (closed || itself) &&
        row.children > 0 &&
        h("span", { class: "muted" }, ` ${count(row.children, "child", "children")}`),
    );
    return styled(item, { depth: row.depth });
  });
  const cut = tree_truncated && h("span", { class: "muted" }, "Only a part is drawn");
  return section("Hierarchy", cut, h("ul", { class: "card hierarchy" }, rows));
}

/** @param {Entity} entity */
export function restrictions({ restrictions: all = [] }) {
  const lists = [...Map.groupBy(all, ({ relation }) => relation)].map(([relation, group]) => {
    const items = group.map(({ parts }) => {
      const words = parts.flatMap(({ text, id }, i) => [
        i > 0 && !/^[),]/.test(text) && !parts[i - 1].text.endsWith("(") && " ",
        id ? h("a", { href: entityHref(id), title: id }, /^\p{Ll}\S*$/u.test(text) ? plain(text) : text) : text,
      ]);
      return h("li", {}, h("bdi", {}, words));
    });
    return h("div", {}, h("dt", { class: "muted" }, capitalized(relation)), h("dd", {}, h("ul", {}, items)));
  });
  return lists.length > 0 && section("Restrictions", undefined, h("dl", { class: "card facts" }, lists));
}

/**
 * The facts that stand behind lists, link rows and the like, which the stored statements below show only as such.
 * @param {Entity} entity
 */
export function folded({ folded: all = [], folded_truncated, restrictions = [] }) {
  const facts = all.filter(({ kind, inward }) => inward || kind !== "restriction" || restrictions.length === 0);
  const lists = [
    ...Map.groupBy(
      facts,
      ({ phrase, inward }) => `${inward ? "← " : ""}${capitalized(plain(phrase.replace(position, "")))}`,
    ),
  ];
  const rows = lists.map(([name, group]) => {
    const items = group.map(({ phrase, other }) => {
      const place = h("span", { class: "muted" }, phrase.match(position)?.[0]);
      return h("li", {}, h("span", {}, mention(other, 400), " ", classTag(other.class), place));
    });
    return h("div", {}, h("dt", { class: "muted" }, name), h("dd", {}, h("ul", {}, items)));
  });
  const aside = h(
    "span",
    { class: "muted" },
    `${folded_truncated ? "Only the first. " : ""}Each stands for several statements below`,
  );
  return rows.length > 0 && section("In short", aside, h("dl", { class: "card facts" }, rows));
}
