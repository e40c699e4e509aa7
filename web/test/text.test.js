import assert from "node:assert/strict";
import { test } from "node:test";
import { csv } from "../assets/lib/csv.js";
import { clip, excerpt, fileNamer, plain, size } from "../assets/lib/text.js";
import { verb } from "../assets/lib/verb.js";

test("a predicate's name becomes a verb", () => {
  const verbs = {
    hasBirthDate: "has birth date",
    directed_by: "is directed by",
    livesIn: "lives in",
    subClassOf: "is sub class of",
    about: "is about",
    painted: "painted",
    wrote: "wrote",
    address: "has address",
    speed: "has speed",
    ISBN: "has ISBN",
    _2: "has item 2",
    madeBy: "is made by",
    bornIn: "was born in",
    born: "was born in",
    seenFrom: "is seen from",
    knownFor: "is known for",
    similarTo: "is similar to",
    responsibleFor: "is responsible for",
    reportsTo: "reports to",
    workedAt: "worked at",
    ferryTo: "has ferry to",
    basedNear: "is based near",
    seeAlso: "refers to",
    "part of some": "is part of some",
  };
  for (const [name, said] of Object.entries(verbs)) assert.equal(verb(plain(name)), said);
});

test("a verb suits the value that follows it", () => {
  const said = [
    ["born", "1902", "was born in"],
    ["died", "1980-02-01", "died on"],
    ["built", "1871", "was built in"],
    ["first seen", "1950", "was first seen in"],
    ["named", "Ada", "is named"],
    ["milliseconds", "343719", "has milliseconds"],
    ["weighs", "3", "weighs"],
  ];
  for (const [name, value, want] of said) assert.equal(verb(name, value), want);
});

test("files are named by as little as tells them apart", () => {
  const paths = ["/a/data/x.ttl", "/b/data/x.ttl", "/b/old/x.ttl", "/b/y.ttl", "/b/y.ttl"];
  const name = fileNamer(paths);
  assert.deepEqual(
    paths.map((path) => name(path)),
    ["a/data/x.ttl", "b/data/x.ttl", "old/x.ttl", "y.ttl", "y.ttl"],
  );
  assert.equal(name("/b/y.ttl", 2), "b/y.ttl");
});

test("an excerpt keeps the first mark in view", () => {
  const spell = (...args) =>
    excerpt(...args).reduce((all, { text, marked }) => all + (marked ? `[${text}]` : text), "");
  const [ada, quill, qui] = JSON.parse("[[0, 3], [4, 9], [4, 7]]");
  assert.equal(spell("Ada Quill paints", [quill, ada, qui], 40), "[Ada Quill] paints");
  assert.equal(
    spell(`${"one two ".repeat(9)}needle and much more after it`, [[72, 78]], 24),
    "…two [needle] and much mor…",
  );
  assert.equal(spell("no marks in this one", [], 9), "no marks…");
});

test("clipping splits no character", () => assert.equal(clip("ab🐙cd", 4), "ab…"));

test("sizes have three digits", () => assert.deepEqual([0, 999, 18_640_000].map(size), ["0 B", "999 B", "18.6 MB"]));

test("no cell of a CSV is a formula", () => {
  for (const text of ["=1+1", " =1", "+a", "-1+2", "@SUM(A1)", "\tx", "＝1"])
    assert.equal(csv([[text]]), `"'${text}"\r\n`);
  assert.equal(csv([["-1.5", 'say "a,b"']]), '"-1.5","say ""a,b"""\r\n');
});
