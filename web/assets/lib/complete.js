// What may stand at the cursor of a query: keywords, prefixes, variables, and the graph's classes and predicates.

/** @import { Node, Vocabulary } from "../types.js" */
import { written } from "./terms.js";
import { plain } from "./text.js";
import { called, endingIn } from "./vocabulary.js";

/** @typedef {{label: string, apply?: string, detail?: string}} Option */

const keywords =
  `SELECT|WHERE|FILTER|OPTIONAL|ORDER BY|GROUP BY|LIMIT|OFFSET|DISTINCT|PREFIX|BASE|ASK|CONSTRUCT|DESCRIBE|
  UNION|MINUS|GRAPH|FROM|NAMED|VALUES|UNDEF|BIND|AS|HAVING|ASC|DESC|EXISTS|NOT EXISTS|IN|NOT IN|REDUCED|COUNT|SUM|AVG|MIN|
  MAX|SAMPLE|GROUP_CONCAT|SEPARATOR|STR|LANG|LANGMATCHES|DATATYPE|BOUND|IRI|BNODE|IF|COALESCE|REGEX|REPLACE|CONTAINS|
  STRSTARTS|STRENDS|STRBEFORE|STRAFTER|STRLEN|STRLANG|STRDT|SUBSTR|CONCAT|LCASE|UCASE|ABS|ROUND|CEIL|FLOOR|NOW|YEAR|MONTH|
  DAY|HOURS|MINUTES|SECONDS|isIRI|isBlank|isLiteral|isNumeric|sameTerm|INSERT|INSERT DATA|DELETE|DELETE DATA|DELETE WHERE|
  WITH|USING|CLEAR|CREATE|DROP|COPY|MOVE|ADD|SILENT|DEFAULT|ALL|PathFilter|containsAny|containsAll|containsPattern|
  isSimple|cost|fconstruct|pconstruct|apply|intersect|true|false`.split(/\|\s*/);

const mostTerms = 30;

/** IRIs, strings and comments. The group is a string or a comment that has not ended. */
const spans =
  /<[^<>\s]*(?:>|$)|"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|#.*\n|(["'#].*$)/g;

/**
 * Gives the options, best first, and where the text that they replace begins. A word that is whole already has none, so
 * that Enter after it starts a new line.
 * @param {string} text
 * @param {number} at the cursor
 * @param {Pick<Vocabulary, "classes" | "predicates"> & {prefixes: Record<string, string>}} graph
 * @returns {{from: number, options: Option[]}}
 */
export function completions(text, at, { classes, predicates, prefixes: given }) {
  const before = text.slice(0, at);
  const line = before.slice(Math.max(before.lastIndexOf("\n") + 1, at - 500));
  const word = line.match(/(?:\?\??|\$)[\p{L}\p{N}_]*$|<\p{L}[^<>\s]*$|[\p{L}\p{N}_:-]*$/u)?.[0] ?? "";
  const from = at - word.length;
  if ([...before.matchAll(spans)].some(([, unended]) => unended) || /^-?\d/.test(word)) return { from, options: [] };

  const declared = [...text.matchAll(/\bprefix\s+([^\s:]*):\s*<([^<>\s]*)>/gi)].map(([, name, iri]) => [name, iri]);
  /** @type {Record<string, string>} */
  const prefixes = { ...given, ...Object.fromEntries(declared) };
  const terms = /(^|\s)(a|rdf:type)\s+\S*$/.test(line) ? classes : [...predicates, ...classes];
  /** @type {(found: Node[]) => Option[]} */
  const offer = (found) =>
    found.slice(0, mostTerms).map((term) => {
      const apply = shortest(term.id, prefixes);
      return { label: plain(term.label), apply, detail: `${classes.includes(term) ? "class " : ""}${apply}` };
    });
  /** @type {(options: Option[]) => {from: number, options: Option[]}} */
  const unlessWhole = (options) => {
    const whole = options.some(({ label, apply = label }) => apply === word || apply === word.toUpperCase());
    return { from, options: whole ? [] : options };
  };
  /** @param {string} name */
  const begun = (name) => name.toLowerCase().startsWith(word.toLowerCase());

  if (/^[?$]/.test(word)) {
    const others = `${text.slice(0, from)} ${text.slice(at)}`.replace(spans, " ").match(/(?:\?\??|\$)[\p{L}\p{N}_]+/gu);
    return unlessWhole([...new Set(others)].filter(begun).map((label) => ({ label })));
  }
  if (word.startsWith("<")) {
    const iris = terms.filter(({ id }) => id.startsWith(word.slice(1)));
    return { from, options: offer([...new Set([...iris, ...called(terms, word.slice(1))])]) };
  }
  const names = Object.keys(prefixes).filter((name) => begun(`${name}:`));
  if (/\bprefix\s+\S*$/i.test(line)) {
    return { from, options: names.map((name) => ({ label: `${name}: ${written(prefixes[name])}` })) };
  }
  if (word.includes(":")) {
    const [name, local] = word.split(":");
    const inside = terms.filter(({ id }) => Object.hasOwn(prefixes, name) && id.startsWith(prefixes[name]));
    return unlessWhole(offer(called(inside, local)));
  }
  const ending = word === "" ? { from: line.length, terms } : endingIn(terms, line);
  const earlier = line.length - ending.from - word.length;
  if (earlier > 0) return { from: from - earlier, options: offer(ending.terms) };
  if (
    word === "a" ||
    keywords.some((keyword) => keyword.toLowerCase() === word.toLowerCase() && ending.terms.length === 0)
  ) {
    return { from, options: [] };
  }
  const words = terms === classes ? [] : keywords.filter(begun).map((label) => ({ label }));
  const namespaces = names.map((name) => ({ label: `${name}:`, detail: prefixes[name] }));
  // Within a pattern a word in lower case is more likely a name.
  const inPattern = before.split("{").length > before.split("}").length && !/^\p{Lu}\p{Lu}/u.test(word);
  if (words.some(({ label }) => label === word)) return { from, options: [] };
  const found = offer(ending.terms);
  return { from, options: inPattern ? [...found, ...words, ...namespaces] : [...words, ...found, ...namespaces] };
}

/**
 * An IRI as briefly as the prefixes allow.
 * @param {string} iri
 * @param {Record<string, string>} prefixes
 */
function shortest(iri, prefixes) {
  const names = Object.entries(prefixes).flatMap(([name, namespace]) =>
    iri.startsWith(namespace) && /^\w[\w-]*$/.test(iri.slice(namespace.length))
      ? [`${name}:${iri.slice(namespace.length)}`]
      : [],
  );
  return names.reduce((best, name) => (name.length < best.length ? name : best), written(iri));
}
