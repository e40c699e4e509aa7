// An answer as a person reads it: entities in a tree, each holding its own names, classes and values.

/** @import { Edge, Node, Thing } from "../types.js" */
import { capitalized, clip, plain } from "./text.js";
import { isDate, verb } from "./verb.js";

/**
 * @typedef {object} Link
 * @property {string} name the predicate, in plain words
 * @property {boolean} forward whether the triple points away from the root
 *
 * @typedef {object} Tree
 * @property {Thing} thing
 * @property {boolean} [classMarked] whether a word asked for the thing's class
 * @property {(Link & {value: Thing})[]} values
 * @property {(Link & {tree: Tree})[]} branches
 */

const rdfType = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";

/** The longest chain of entities that is drawn in one line. */
const longestLine = 4;

/**
 * @param {{root: string, nodes: Thing[], edges: Edge[]}} answer
 * @param {(predicate: string) => string} nameOf
 * @returns {Tree}
 */
export function treeOf({ root, nodes, edges }, nameOf) {
  /** @param {Edge} edge */
  const name = ({ label, predicate }) => (label ? plain(label) : nameOf(predicate));
  const trees = new Map(nodes.map((thing) => [thing.id, leaf(thing)]));
  /** @param {string} id */
  const at = (id) => /** @type {Tree} */ (trees.get(id));
  const links = edges.filter((edge) => {
    const lone = edge.from !== edge.to && !edges.some((other) => other !== edge && touches(other, edge.to));
    return !(lone && absorb(at(edge.from), edge.predicate, at(edge.to).thing, name(edge)));
  });

  /** @param {string} start */
  const growFrom = (start) => {
    const [unused, seen] = [new Set(links), new Set()];
    /** @type {(id: string) => Tree} */
    const grow = (id) => {
      if (seen.has(id)) return leaf(at(id).thing);
      seen.add(id);
      const own = links.filter((edge) => touches(edge, id) && unused.delete(edge));
      const branches = own.map((edge) => ({
        name: name(edge),
        forward: edge.from === id,
        tree: grow(edge.from === id ? edge.to : edge.from),
      }));
      return { ...at(id), branches: branches.sort((a, b) => key(a).localeCompare(key(b))) };
    };
    return grow(start);
  };

  const entities = new Set(links.flatMap(({ from, to }) => [from, to]));
  if (entities.size === 0) return at(edges[0]?.from ?? root);
  return [...entities].map(growFrom).reduce((best, tree) => (neater(tree, best) ? tree : best));
}

/**
 * Reads statements that need not all be connected: a tree for each part.
 * @param {{nodes: Thing[], edges: Edge[]}} statements
 * @param {(predicate: string) => string} name
 */
export function treesOf({ nodes, edges }, name) {
  const left = new Set(nodes.map(({ id }) => id));
  const trees = [];
  for (const root of left) {
    const part = new Set([root]);
    for (const id of part) for (const edge of edges) if (touches(edge, id)) part.add(edge.from).add(edge.to);
    for (const id of part) left.delete(id);
    trees.push(treeOf({ root, nodes, edges: edges.filter(({ from }) => part.has(from)) }, name));
  }
  return trees;
}

/**
 * @param {Thing} thing
 * @returns {Tree}
 */
function leaf(thing) {
  return { thing, values: [], branches: [] };
}

/**
 * @param {Edge} edge
 * @param {string} id
 */
function touches(edge, id) {
  return edge.from === id || edge.to === id;
}

/**
 * Takes a class, a name or a value that connects nothing into the entity that has it, and reports whether it did.
 * @param {Tree} tree
 * @param {string} predicate
 * @param {Thing} object
 * @param {string} name of the predicate
 */
function absorb(tree, predicate, object, name) {
  if (predicate === rdfType && !tree.classMarked) {
    tree.thing = { ...tree.thing, class: object };
    tree.classMarked = true;
    return true;
  }
  if (object.kind !== "literal") return false;
  const offset = ` ${tree.thing.label} `.indexOf(` ${object.label.trim()} `);
  // A value that no word matched was asked for, and only happens to be a part of the name.
  if (offset < 0 || (!object.marks?.length && object.label.trim() !== tree.thing.label)) {
    tree.values.push({ name, forward: true, value: object });
    tree.values.sort((a, b) => a.name.localeCompare(b.name));
    return true;
  }
  const shift = offset - object.label.search(/\S/);
  const marks = (object.marks ?? []).map(([a, b]) => /** @type {[number, number]} */ ([a + shift, b + shift]));
  tree.thing = { ...tree.thing, marks: [...(tree.thing.marks ?? []), ...marks] };
  return true;
}

/**
 * Orders the rootings of one answer: a short chain lies in a line, all else is as shallow as can be, and arrows point
 * with the reading. Only the shape counts, so answers of one template look alike.
 * @param {Tree} a
 * @param {Tree} b
 */
function neater(a, b) {
  /** @param {Tree} tree */
  const merits = (tree) => {
    const all = [...walk(tree)];
    const line = all.length <= longestLine && depth(tree) === all.length;
    return [line ? 0 : depth(tree), all.flatMap((part) => part.branches).filter((link) => !link.forward).length];
  };
  const [[depthA, backA], [depthB, backB]] = [merits(a), merits(b)];
  return (depthA - depthB || backA - backB || shape(a).localeCompare(shape(b))) < 0;
}

/** @type {(tree: Tree) => number} */
function depth(tree) {
  return 1 + Math.max(0, ...tree.branches.map((branch) => depth(branch.tree)));
}

/** @type {(tree: Tree) => string} */
function shape(tree) {
  return `(${tree.branches.map(key).join(" ")})`;
}

/** @param {Link & {tree: Tree}} branch */
function key(branch) {
  return `${branch.forward ? ">" : "<"}${branch.name}${shape(branch.tree)}`;
}

/**
 * Yields a tree and all below it, in reading order.
 * @param {Tree} tree
 * @returns {Generator<Tree>}
 */
function* walk(tree) {
  yield tree;
  for (const branch of tree.branches) yield* walk(branch.tree);
}

/**
 * Says a tree in plain English: "Ada Quill painted The Great Storm; The Great Storm depicts North Light."
 * @param {Tree} root
 */
export function sentence(root) {
  /** @param {Node} node */
  const name = (node) => (node.kind === "literal" ? `“${clip(node.label, 48)}”` : clip(node.label, 48));
  const facts = factsOf(root);
  if (facts.length === 0) {
    const kind = root.thing.class?.label;
    return kind ? `${name(root.thing)} is of type ${kind}.` : `${name(root.thing)} matches by name.`;
  }
  const clauses = facts.map(([from, phrase, to], i) => {
    const [, predicate = phrase, position] = phrase.match(/^(.+) #(\d+)$/) ?? []; // of a list's member
    // A column such as AlbumId that has become a link stands for the album, not for its number.
    const does = to.kind === "literal" ? verb(predicate, to.label) : verb(predicate.replace(/ id$/i, ""));
    const said = `${does} ${isDate(to.label) ? to.label : name(to)}${position ? ` (number ${position})` : ""}`;
    return from.id === facts[i - 1]?.[0].id ? ` and ${said}` : `${i > 0 ? "; " : ""}${name(from)} ${said}`;
  });
  return clauses.join("").replace(/[^.…]$/u, "$&.");
}

/** @type {(tree: Tree) => [subject: Node, predicate: string, object: Node][]} */
function factsOf({ thing, values, branches }) {
  /** @type {ReturnType<typeof factsOf>} */
  const facts = values.map(({ name, value }) => [thing, name, value]);
  for (const { name, forward, tree } of branches) {
    facts.push(forward ? [thing, name, tree.thing] : [tree.thing, name, thing], ...factsOf(tree));
  }
  return facts;
}

/**
 * Lays trees of one template side by side: a column for each entity and each value.
 * @param {Tree[]} trees
 * @returns {{headings: string[], rows: (Thing | undefined)[][]}}
 */
export function columns(trees) {
  const cells = trees.map((tree) => new Map(cellsOf(tree, "", "")));
  const places = [...new Set(cells.flatMap((row) => [...row.keys()]))];
  const headings = places.map((place) => {
    const column = cells.flatMap((row) => row.get(place) ?? []);
    const classes = [...new Set(column.flatMap(({ thing }) => thing.class?.label ?? []))].map(capitalized);
    return (classes.length <= 2 && classes.join(" or ")) || capitalized(column[0].role || "thing");
  });
  return { headings, rows: cells.map((row) => places.map((place) => row.get(place)?.thing)) };
}

/**
 * @param {Tree} tree
 * @param {string} place the way to it from the root
 * @param {string} role the predicate that points at it
 * @returns {[string, {thing: Thing, role: string}][]}
 */
function cellsOf(tree, place, role) {
  return [
    [place, { thing: tree.thing, role: role || (tree.branches.find((link) => !link.forward)?.name ?? "") }],
    ...tree.values.flatMap(({ name, value }, i) => cellsOf(leaf(value), `${place}/${i}=${name}`, name)),
    ...tree.branches.flatMap((link, i) =>
      cellsOf(link.tree, `${place}/${i}${link.name}`, link.forward ? link.name : ""),
    ),
  ];
}
