// Talking to the server. Addresses are relative, so they follow the page to whatever prefix it is served under.

/** @import { Parameters } from "./router.js" */
/** @import { Replies, Thing } from "../types.js" */
import { askForKey, storedKey } from "./key.js";
import { encode } from "./router.js";

/** A failed request. Its message is the server's account of the cause and the way out. */
export class Problem extends Error {
  /** @param {{status: number, detail: string, line?: number, column?: number}} body */
  constructor({ status, detail, line, column }) {
    super(detail);
    this.status = status;
    this.line = line;
    this.column = column;
  }
}

/**
 * Fetches with the visitor's key, and asks for one when the server does. It throws a Problem for any failure.
 * @param {string} address
 * @param {RequestInit & {headers?: Record<string, string>, unasked?: boolean}} [init] `unasked` is for requests that
 *   the visitor did not make, which never open the dialog
 * @returns {Promise<Response>}
 */
export async function request(address, init = {}) {
  const key = storedKey();
  const headers = { ...init.headers, ...(key ? { Authorization: `Bearer ${key}` } : {}) };
  const response = await fetch(address, { ...init, headers }).catch((error) => {
    if (init.signal?.aborted) throw error;
    throw new Problem({ status: 0, detail: "The server did not answer. Check that it is running and can be reached." });
  });
  if (response.ok) return response;

  const body = await response.json().catch(() => ({}));
  const detail = body.detail ?? `The server answered ${response.status} ${response.statusText}.`;
  const problem = new Problem({ ...body, status: response.status, detail });
  if (response.status === 401 || (response.status === 403 && detail.includes("needs the write key"))) {
    const writing = detail.includes("write key");
    if (key !== storedKey() || (!init.unasked && (await askForKey(writing, key !== "" && response.status === 401)))) {
      return request(address, init);
    }
  }
  throw problem;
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

/**
 * Reads a reply. A blank node that has no name comes labelled with its id, which would tell a person nothing.
 * @param {Response} response
 */
async function read(response) {
  const unnamed = (/** @type {Thing | null} */ value) => value?.kind === "blank" && value.label === value.id;
  return JSON.parse(await response.text(), (_, value) => (unnamed(value) ? { ...value, label: "(unnamed)" } : value));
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
 * @param {AbortSignal} signal
 */
export function sparqlQuery(query, signal) {
  const headers = { Accept: "text/tab-separated-values" };
  return request(`sparql?${encode({ query })}`, { headers, signal });
}

/** @param {string} update */
export function sparqlUpdate(update) {
  return request("sparql", { method: "POST", headers: { "Content-Type": "application/sparql-update" }, body: update });
}
