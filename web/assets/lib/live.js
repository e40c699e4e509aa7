// Following the server: its generations, its loads and faults, and whether it is there at all.

/** @import { Replies, Stats } from "../types.js" */
import { get, Problem, request } from "./api.js";
import { sleep } from "./waiting.js";

const pauses = { well: 2000, loading: 1000, silent: 2000, locked: 30_000 };

/** So long may the server take over its figures before it counts as silent. */
const patience = 8000;

/** Differs from every generation. */
const unknown = -1;

/**
 * What is known of the server. The stats are the last that came, and `trouble` says why no newer have.
 * @type {{stats?: Stats, trouble?: Problem}}
 */
export const server = {};

/** Has an event "looked" after each look at the server, whatever was seen. */
export const looks = new EventTarget();

/** A generation that is no newer than anything on show. */
let known = unknown;

/** Counts the times that what was fetched has gone stale. */
let era = 0;

/** Brings `server` up to date. One failure is forgiven if the next try, at once, succeeds. */
async function look() {
  const stats = () => get("stats", {}, { unasked: true, signal: AbortSignal.timeout(patience / 2) });
  try {
    server.stats = await stats().catch(() =>
      get("stats", {}, { unasked: true, signal: AbortSignal.timeout(patience) }),
    );
    server.trouble = undefined;
  } catch (error) {
    server.trouble = error instanceof Problem ? error : new Problem({ status: 0, detail: "The server is silent." });
    known = unknown; // whatever is on show may have failed as well
  }
  looks.dispatchEvent(new Event("looked"));
}

/** Has the view refreshed as soon as the server answers. */
export function refreshWhenThere() {
  known = unknown;
}

/**
 * Calls refresh after each change of the data, and when the server is back after some trouble. It resolves once views
 * may start to fetch, for no change can then slip by.
 * @param {() => Promise<unknown>} refresh
 */
export async function watch(refresh) {
  let [refreshing, streaming] = [false, false];
  let latest = unknown;

  /** @param {number} generation */
  async function reach(generation) {
    latest = generation;
    if (refreshing) return;
    refreshing = true;
    while (known !== latest && !server.trouble) {
      known = latest;
      era++;
      await Promise.race([refresh(), sleep(patience)]); // one at a time, unless it hangs
    }
    refreshing = false;
  }

  async function stream() {
    streaming = true;
    try {
      for await (const generation of generations()) reach(generation);
    } catch {
      // The next look tells whether the server has gone, and starts another stream if not.
    }
    streaming = false;
  }

  /** @param {Promise<void>} first */
  async function keepLooking(first) {
    for (await first; ; await look()) {
      const { stats, trouble } = server;
      if (stats && !trouble) {
        // A stream is ahead of the stats, if anything.
        reach(streaming ? Math.max(stats.generation, latest) : stats.generation);
        if (!streaming) stream();
      }
      await pause(pauses[trouble?.wantedKey ? "locked" : trouble ? "silent" : stats?.loading ? "loading" : "well"]);
    }
  }

  const first = look();
  const inTime = await Promise.race([first.then(() => true), sleep(pauses.loading)]);
  if (inTime && server.stats) known = server.stats.generation;
  keepLooking(first);
}

/**
 * Waits so long, or until there is reason to look at once. A hidden tab waits until it is seen.
 * @param {number} milliseconds
 */
async function pause(milliseconds) {
  const over = new AbortController();
  await new Promise((wake) => {
    setTimeout(() => document.hidden || wake(undefined), milliseconds);
    for (const reason of ["keyed", "unanswered", "visibilitychange"]) {
      addEventListener(reason, () => document.hidden || wake(undefined), { signal: over.signal });
    }
  });
  over.abort();
}

/**
 * Yields generations from the event stream, skipping to the latest. It is read by fetch since EventSource cannot send a
 * key. It ends when the tab is hidden, for a browser has only six connections to a server for all its tabs.
 */
async function* generations() {
  if (document.hidden) return;
  const hidden = new AbortController();
  document.addEventListener("visibilitychange", () => hidden.abort(), { signal: hidden.signal });
  try {
    const response = await request("api/v1/events", { signal: hidden.signal, unasked: true });
    const reader = /** @type {ReadableStream} */ (response.body).pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = "", read = await reader.read(); !read.done; read = await reader.read()) {
      const lines = (rest + read.value).split("\n");
      rest = lines.pop() ?? "";
      const latest = lines.findLast((line) => line.startsWith("data:"));
      if (latest) yield/** @type {number} */ (JSON.parse(latest.slice("data:".length)).generation);
    }
  } finally {
    hidden.abort();
  }
}

/** @type {Map<string, {era: number, reply: Promise<any>}>} */
const background = new Map();

/**
 * Gets what the page can do without, such as the words for completion, once for each generation. It is undefined if
 * that fails.
 * @template {"vocabulary" | "prefixes" | "sources"} Route
 * @param {Route} route
 * @returns {Promise<Replies[Route] | undefined>}
 */
export function aside(route) {
  const held = background.get(route);
  if (held?.era === era) return held.reply;
  const init = { unasked: true, signal: AbortSignal.timeout(patience) };
  const reply = get(route, {}, init).catch(() => void background.delete(route));
  background.set(route, { era, reply });
  return reply;
}
