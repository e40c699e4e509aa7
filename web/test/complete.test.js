import assert from "node:assert/strict";
import { test } from "node:test";
import { completions } from "../assets/lib/complete.js";

const graph = {
  classes: [{ id: "http://x.org/Q5", label: "lighthouse" }],
  predicates: [
    { id: "http://x.org/P1", label: "lives in" },
    { id: "http://y.org/a.b#homePort", label: "homePort" },
  ],
  prefixes: { x: "http://x.org/", rdfs: "http://www.w3.org/2000/01/rdf-schema#" },
};

/** Takes the first option at the "|", and gives the text that results. */
function completed(marked) {
  const [at, text] = [marked.indexOf("|"), marked.replace("|", "")];
  const { from, options } = completions(text, at, graph);
  return options[0] && text.slice(0, from) + (options[0].apply ?? options[0].label) + text.slice(at);
}

test("the editor completes keywords, prefixes, variables and labels", () => {
  const cases = {
    "sel|": "SELECT",
    "SELECT ?na| { ?s ?p ?name }": "SELECT ?name { ?s ?p ?name }",
    "SELECT ??| { ?s ??path ?o }": "SELECT ??path { ?s ??path ?o }",
    "{ ?s li|": "{ ?s x:P1",
    "{ ?s lives i| ?o }": "{ ?s x:P1 ?o }",
    "{ ?s a li|": "{ ?s a x:Q5",
    "{ ?s x:ligh|": "{ ?s x:Q5",
    "{ ?s port|": "{ ?s <http://y.org/a.b#homePort>",
    "{ ?s <home|": "{ ?s <http://y.org/a.b#homePort>",
    "{ ?s <x:a#b> ?o ; rd|": "{ ?s <x:a#b> ?o ; rdfs:",
    "PREFIX y: <http://y.org/a.b#> { ?s home|": "PREFIX y: <http://y.org/a.b#> { ?s y:homePort",
    "PREFIX rd|": "PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>",
    "{ ?s ?p ?o } LI|": "{ ?s ?p ?o } LIMIT",
  };
  for (const [typed, want] of Object.entries(cases)) assert.equal(completed(typed), want, typed);
});

test("nothing is offered in strings and comments, or for a whole word", () => {
  for (const typed of ['{ ?s ?p "li|', "# sel|", "WHERE|", "{ ?s a|", "{ ?s x:P1|", "?s ?st ?s|", "LIMIT 1|"]) {
    assert.equal(completed(typed), undefined, typed);
  }
});
