import assert from "node:assert/strict";
import { test } from "node:test";
import { bare } from "../assets/lib/terms.js";
import { columns, sentence, treeOf } from "../assets/lib/tree.js";

/** Reads an answer such as 'ann knows bo, bo age "7"'. */
function tree(text, root) {
  const edges = text.split(", ").map((triple) => {
    const [from, predicate, to] = triple.split(" ");
    return { from, predicate, to };
  });
  const nodes = [...new Set(edges.flatMap(({ from, to }) => [from, to]))].map(bare);
  return treeOf({ root: root ?? edges[0].from, nodes, edges }, (predicate) => predicate);
}

test("an answer reads as a sentence", () => {
  const sentences = {
    'ann name "ann", ann knows bo, bo age "7"': "ann knows bo; bo has age “7”.",
    "bo knows cy, ann knows bo": "ann knows bo; bo knows cy.",
    'ann age "7", bo age "7"': "ann has age “7”; bo has age “7”.",
    "ann knows ann": "ann knows ann.",
    'ann name "ann"': "ann matches by name.",
  };
  for (const [answer, said] of Object.entries(sentences)) assert.equal(sentence(tree(answer)), said);
});

test("no edge is lost, even in a cycle", () => {
  const said = sentence(tree("a knows b, b knows c, c knows a, c likes a"));
  assert.equal(said.match(/knows|likes/g).length, 4);
});

test("a long chain is rooted in its middle", () => {
  assert.equal(tree("a p b, b p c, c p d, d p e").thing.id, "c");
});

test("answers of one template share their columns, whatever their roots and order", () => {
  const { headings, rows } = columns([tree("t1 album a1, a1 artist x"), tree("a2 artist y, t2 album a2", "y")]);
  assert.deepEqual(headings, ["Thing", "Album", "Artist"]);
  assert.deepEqual(
    rows.map((row) => row.map(({ id }) => id).join(" ")),
    ["t1 a1 x", "t2 a2 y"],
  );
});
