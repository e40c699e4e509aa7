import assert from "node:assert/strict";
import { test } from "node:test";
import { readTable, writes } from "../assets/lib/sparql.js";
import { bare, idOf, readPath, writePath, written } from "../assets/lib/terms.js";

/** Reads TSV that arrives a byte at a time. */
function read(text, mostRows = 10) {
  return readTable(ReadableStream.from([...Buffer.from(text)].map((byte) => Uint8Array.of(byte))), mostRows);
}

test("updates are told from queries", () => {
  const updates = ["insert data {}", "# SELECT\nPREFIX a: <x:#> BASE <y:> DROP ALL", "prefix:<x:>fconstruct f select"];
  const queries = ["# INSERT\nSELECT * {}", "PREFIX insert: <x:> ASK {}", "add apply (SELECT * {})", ""];
  for (const text of updates) assert.ok(writes(text), text);
  for (const text of queries) assert.ok(!writes(text), text);
});

test("results are read with their paths, numbers and gaps", async () => {
  const path = String.raw`"<x:a> <x:p> \"two \\\"words\\\"\"@en"^^<urn:keytrail:path>`;
  const { variables, rows, cutShort } = await read(`?a\t?b\n<x:é>\t\n7\t${path}\n`);
  assert.deepEqual([variables, cutShort], [["a", "b"], ""]);
  assert.deepEqual(rows[0], [bare("x:é"), undefined]);
  assert.equal(rows[1][0].label, "7");
  assert.deepEqual(
    rows[1][1].nodes.map(({ label }) => label),
    ["a", 'two "words"'],
  );
});

test("a result that is cut short says why, and a whole one does not", async () => {
  const failed = await read('?a\n1\n\n"ERROR: the result is cut short: out of time\n');
  assert.deepEqual([failed.rows.length, failed.cutShort], [1, "out of time"]);
  assert.match((await read("?a\n1\n2\n3\n", 2)).cutShort, /at most 2 rows/);
  assert.equal((await read('?a\n\n"ERROR: only a literal"\n', 2)).cutShort, "");
});

test("an IRI cannot break out of its brackets", () => {
  const id = "x:a> } DROP ALL #";
  assert.doesNotMatch(written(id).slice(1, -1), /[> }]/);
  assert.equal(idOf(written(id)), id);
});

test("a saved path is read and written with its backward edges", () => {
  const text = '<x:a> <x:p> "a ^<b>"@en ^<x:q> _:c ^<x:r> <x:d>';
  const edges = readPath(text).edges.map(({ from, predicate, to }) => `${from} ${predicate} ${to}`);
  assert.deepEqual(edges, ['x:a x:p "a ^<b>"@en', '_:c x:q "a ^<b>"@en', "x:d x:r _:c"]);
  assert.equal(writePath(readPath(text)), text);
});
