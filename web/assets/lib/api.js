// Talking to the server. Addresses are relative, so they follow the page to whatever prefix it is served under.

/** @import { Parameters } from "./router.js" */
/** @import { Folder, Replies, Thing, Updated, Walk } from "../types.js" */
import { askForKey, storedKey } from "./key.js";
import { encode } from "./router.js";
import { keep, kept, token } from "./session.js";

/** A failed request. Its message is the server's account of the cause and the way out. */
export class Problem extends Error {
  /** Whether it is of a change that may have been made all the same. */
  uncertain = false;

  /** @param {{status: number, detail: string, line?: number, column?: number}} body */
  constructor({ status, detail, line, column }) {
    super(detail);
    this.status = status;
    this.line = line;
    this.column = column;
  }

  /** Whether the server itself said nothing, though a proxy may have. */
  get unanswered() {
    return [0, 502, 504].includes(this.status);
  }

  /** The key that would help, if one would. */
  get wantedKey() {
    if (this.status !== 401 && !(this.status === 403 && this.message.includes("needs the write key"))) return undefined;
    return this.message.includes("write key") ? "write" : "read";
  }
}

function silence() {
  return new Problem({ status: 0, detail: "The server did not answer. Check that it is running and can be reached." });
}

/**
 * @typedef {RequestInit & {headers?: Record<string, string>, unasked?: boolean, writing?: boolean}} Init `unasked` is
 *   for requests that the visitor did not make, which never open a dialog
 */

/**
 * @param {string} address
 * @param {Init} init
 * @param {string} key
 * @returns {Promise<Response | Problem>}
 */
async function attempt(address, init, key) {
  const headers = { ...init.headers, ...(key ? { Authorization: `Bearer ${key}` } : {}) };
  const response = await fetch(address, { ...init, headers }).catch(() => init.signal?.throwIfAborted());
  if (!response) return silence();
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  const detail = body?.detail ?? `The server answered ${response.status} ${response.statusText}.`;
  return new Problem({ ...body, status: response.status, detail });
}

/**
 * Fetches with the visitor's key, and asks for one when the server does. It throws a Problem for any failure.
 * @param {string} address
 * @param {Init} [init]
 * @returns {Promise<Response>}
 */
export async function request(address, init = {}) {
  const kind = init.writing ? "write" : "read";
  const key = storedKey(kind);
  let outcome = await attempt(address, init, key);
  if (outcome instanceof Problem && outcome.wantedKey) {
    if (key !== storedKey(kind)) return request(address, init);
    if (init.unasked) throw outcome;
    if (kind === "read" && (await askForReadKey())) return request(address, init);
    // Only a write can show that a key is the write key.
    const tryWith = async (/** @type {string} */ given) => {
      outcome = await attempt(address, init, given);
      verdict(outcome);
    };
    if (kind === "write") await askForKey(kind, tryWith);
  }
  if (outcome instanceof Response) return outcome;
  if (outcome.unanswered && !init.unasked) dispatchEvent(new Event("unanswered"));
  throw outcome;
}

/** Reports whether the visitor gave a key that the server takes. */
export function askForReadKey() {
  return askForKey("read", async (given) => verdict(await attempt("api/v1/stats", {}, given)));
}

/**
 * Throws unless an outcome shows that the key which was sent is good.
 * @param {Response | Problem} outcome
 */
function verdict(outcome) {
  if (outcome instanceof Response) return;
  if (outcome.unanswered) throw outcome;
  if (outcome.status === 401) throw new Error("That key was not accepted.");
  if (outcome.wantedKey) throw new Error("That is the read key, which changes nothing.");
}

/**
 * Sends a change. Sent again before it is known to be made, by the visitor or by the browser itself, it has the same
 * Idempotency-Key, and the server gives the first reply instead of making it twice.
 * @param {"POST" | "DELETE"} method
 * @param {string} address
 * @param {{type: string, text: string}} [body]
 */
async function write(method, address, body) {
  const change = `${method} ${address} ${body?.text}`;
  const unsettled = () => kept("unsettled change", { change: "", key: "" });
  if (unsettled().change !== change) keep("unsettled change", { change, key: token() });
  const sent = unsettled();
  const headers = { "Idempotency-Key": sent.key, ...(body && { "Content-Type": body.type }) };
  try {
    const response = await request(address, { method, headers, body: body?.text, writing: true });
    const reply = response.status === 204 ? undefined : await read(response);
    if (unsettled() === sent) keep("unsettled change", null);
    return reply;
  } catch (error) {
    if (!(error instanceof Problem && error.unanswered)) throw error;
    error.uncertain = true;
    error.message =
      "No reply came, so the change may or may not have been made. Trying again will not make it twice, unless the server has restarted.";
    throw error;
  }
}

/**
 * @template {keyof Replies} Route
 * @param {Route} route
 * @param {Parameters} [parameters]
 * @param {{signal?: AbortSignal, unasked?: boolean}} [init]
 * @returns {Promise<Replies[Route]>}
 */
export async function get(route, parameters = {}, init = {}) {
  return read(await request(`api/v1/${route}?${encode({ ...parameters, lang: navigator.language })}`, init));
}

export const unnamed = "(unnamed)";

/**
 * Reads a reply. A blank node that has no name comes labelled with its id, which would tell a person nothing.
 * @param {Response} response
 */
async function read(response) {
  const isBare = (/** @type {Thing | null} */ value) => value?.kind === "blank" && value.label === value.id;
  const text = await response.text().catch(() => Promise.reject(silence()));
  return JSON.parse(text, (_, value) => (isBare(value) ? { ...value, label: unnamed } : value));
}

/**
 * Looks up labels and classes by id. The map lacks the ids that the graph does not use.
 * @param {string[]} ids
 * @param {AbortSignal} [signal]
 * @returns {Promise<Map<string, Thing>>}
 */
export async function things(ids, signal) {
  const perRequest = 1000;
  const wanted = [...new Set(ids)].filter((id) => !id.startsWith('"'));
  const found = new Map();
  for (let i = 0; i < wanted.length; i += perRequest) {
    const body = JSON.stringify({ ids: wanted.slice(i, i + perRequest), lang: navigator.language });
    const headers = { "Content-Type": "application/json" };
    const reply = await read(await request("api/v1/things", { method: "POST", headers, body, signal }));
    for (const thing of reply.things) found.set(thing.id, thing);
  }
  return found;
}

/**
 * Runs a query for its results as TSV. It goes by GET, over which the server writes nothing, so a link that holds one can do no harm.
 * @param {string} query
 * @param {AbortSignal} [signal]
 */
export function sparqlQuery(query, signal) {
  const headers = { Accept: "text/tab-separated-values" };
  return request(`sparql?${encode({ query })}`, { headers, signal });
}

/**
 * @param {string} update
 * @returns {Promise<Updated>}
 */
export function sparqlUpdate(update) {
  return write("POST", "sparql", { type: "application/sparql-update", text: update });
}

/**
 * @param {string} name
 * @param {Walk[]} walks
 * @returns {Promise<Folder>}
 */
export function savePaths(name, walks) {
  const paths = walks.map(({ nodes, edges }) => ({
    nodes: nodes.map(({ id }) => ({ id })),
    edges: edges.map(({ from, predicate, to }) => ({ from, predicate, to })),
  }));
  return write("POST", "api/v1/folders", { type: "application/json", text: JSON.stringify({ name, paths }) });
}

/** @param {string} name */
export function dropFolder(name) {
  return write("DELETE", `api/v1/folders/${encodeURIComponent(name)}`);
}

/**
 * All the rows that answer a question, as the server writes them for a spreadsheet.
 * @param {Parameters} parameters
 */
export async function answerAsCSV(parameters) {
  const address = `api/v1/ask?${encode({ ...parameters, lang: navigator.language })}`;
  const response = await request(address, { headers: { Accept: "text/csv" } });
  return response.text().catch(() => Promise.reject(new Error("The reply broke off.")));
}
