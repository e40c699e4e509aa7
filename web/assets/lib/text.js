// Words and numbers for people.

/** @typedef {[start: number, end: number]} Span in UTF-16 units, as strings count */

/** @param {number} n */
export function number(n) {
  return n.toLocaleString("en");
}

/**
 * @param {number} n
 * @param {string} noun
 */
export function count(n, noun, plural = `${noun}s`) {
  return `${number(n)} ${n === 1 ? noun : plural}`;
}

/** @param {number} bytes */
export function size(bytes) {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

/**
 * Shortens a text, and splits no character in doing so.
 * @param {string} text
 * @param {number} most
 */
export function clip(text, most) {
  return text.length <= most ? text : `${text.slice(0, most - 1).replace(/[\ud800-\udbff]$|\s+$/, "")}…`;
}

/**
 * The last part of an IRI or of a file's path.
 * @param {string} name
 */
export function tail(name) {
  return name.split(/[/#:\\]/).findLast((part) => part !== "") ?? name;
}

/**
 * A predicate's or a class's name as running text: "hasBirthDate" is "has birth date". Acronyms keep their capitals.
 * @param {string} name
 */
export function plain(name) {
  if (/^_?\d+$/.test(name)) return `item ${name.replace("_", "")}`; // rdf:_1 and its kin
  return name
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .replace(/_+/g, " ")
    .replace(/(?<!\p{L})\p{Lu}(?=\p{Ll})/gu, (capital) => capital.toLowerCase())
    .trim();
}

/** @param {string} text */
export function capitalized(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * Cuts text into its marked and unmarked pieces. Of a long text it keeps the part around the first mark.
 * @param {string} text
 * @param {Span[]} spans
 * @param {number} most
 * @returns {{text: string, marked: boolean}[]}
 */
export function excerpt(text, spans, most) {
  const sorted = spans.toSorted((a, b) => a[0] - b[0]);
  const [start, end] = sorted[0] ?? [0, 0];
  const lead = Math.max(0, start - Math.floor(most / 3));
  const space = text.indexOf(" ", lead);
  const from = text.length <= most || end < most - 1 ? 0 : space >= 0 && space < start ? space + 1 : start;
  const shown = clip(text.slice(from), most);
  const pieces = [{ text: from > 0 ? "…" : "", marked: false }];
  let at = 0;
  for (const span of sorted) {
    const [a, b] = [Math.max(span[0] - from, at), Math.max(span[1] - from, at)];
    const last = pieces[pieces.length - 1];
    if (last.marked && shown.slice(at, a).trim() === "") last.text += shown.slice(at, b);
    else pieces.push({ text: shown.slice(at, a), marked: false }, { text: shown.slice(a, b), marked: true });
    at = b;
  }
  return [...pieces, { text: shown.slice(at), marked: false }].filter((piece) => piece.text !== "");
}

/**
 * Names each file by as little of the end of its path as tells it from the others.
 * @param {string[]} paths
 * @returns {(path: string, least?: number) => string} which gives at least so many parts of the path
 */
export function fileNamer(paths) {
  /** @param {string} path */
  const endings = (path) => [...path.matchAll(/[^/\\]+/g)].map(({ index }) => path.slice(index)).reverse();
  const sharing = new Map();
  for (const ending of [...new Set(paths)].flatMap(endings)) sharing.set(ending, (sharing.get(ending) ?? 0) + 1);
  return (path, least = 1) => endings(path).find((ending, i) => i + 1 >= least && !(sharing.get(ending) > 1)) ?? path;
}

/** @param {string[]} words */
export function quoted(words) {
  return words.map((word) => `“${word}”`).join(", ");
}
