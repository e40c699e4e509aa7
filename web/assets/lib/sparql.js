// What the page has to know of the query language: whether a text writes, and how results come back.

/** @import { Thing, Walk } from "../types.js" */
import { bare, idOf, readPath } from "./terms.js";

/** @typedef {Thing | Walk | undefined} Cell an unbound variable is undefined */
/** @typedef {{variables: string[], rows: Cell[][], cutShort: string}} Table `cutShort` says why, if it is */

/**
 * Whether a text is an update, an fconstruct or a pconstruct. The server has the last word; this only picks the method.
 * @param {string} text
 */
export function writes(text) {
  const words = text.replace(/<[^<>\s]*>|#.*/g, " ").replace(/\bprefix\s*[^\s:]*:|\bbase\b/gi, " ");
  return /^\s*(insert|delete|with|load|clear|create|drop|copy|move|add|[fp]construct)\b(?!\s+apply\s*\()/i.test(words);
}

/**
 * Reads results in TSV, the one format that can be left off at any row.
 * @param {ReadableStream<any>} body
 * @param {number} mostRows
 * @returns {Promise<Table>}
 */
export async function readTable(body, mostRows) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  /** @type {string[]} */
  let lines = [];
  let cutShort = "";
  try {
    for (let rest = "", read = await reader.read(); !read.done; read = await reader.read()) {
      const more = read.value.split("\n");
      more[0] = rest + more[0];
      rest = more.pop() ?? "";
      for (const line of more) lines.push(line);
      if (lines.length > mostRows + 1) {
        cutShort = `the page reads at most ${mostRows.toLocaleString("en")} rows`;
        await reader.cancel();
        break;
      }
    }
  } catch {
    cutShort = "the reply broke off";
  }
  // A server that fails halfway leaves an empty line, and then its reason in a line that is no row.
  const failure = lines.findIndex((line, i) => lines[i - 1] === "" && /^("ERROR: [^"]*|ERROR: .*)$/.test(line));
  if (failure >= 0) {
    cutShort = lines[failure].replace(/^"?ERROR: [^:]*: /, "");
    lines = lines.slice(0, failure - 1);
  }
  const [head = "", ...rest] = lines;
  const variables = head.split("\t").flatMap((name) => name.slice(1) || []);
  return { variables, rows: rest.slice(0, mostRows).map((line) => line.split("\t").map(cellOf)), cutShort };
}

/**
 * @param {string} term
 * @returns {Cell}
 */
function cellOf(term) {
  if (term === "") return undefined;
  if (term.endsWith('"^^<urn:keytrail:path>')) return readPath(bare(term).label);
  return bare(/^["<_]/.test(term) ? idOf(term) : `"${term}"`);
}
