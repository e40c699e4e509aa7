// Following the server: its generations, the progress of a load, and whether it is there at all.

/** @import { Progress } from "../types.js" */
import { get, Problem, request } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { storedKey } from "../lib/key.js";
import { count } from "../lib/text.js";

const pause = 1000;
const longestPause = 10_000;

/** Differs from every generation. */
const unknown = -1;

/** The server's generation at present. */
export function generationNow() {
  return get("stats", {}, { unasked: true }).then(
    (stats) => stats.generation,
    () => unknown,
  );
}

/**
 * Calls refresh after each change of the data, one call at a time, and tells of loads and outages in status.
 * @param {number} known a generation that is no newer than anything on show
 * @param {HTMLElement} status
 * @param {() => Promise<unknown>} refresh
 */
export async function watch(known, status, refresh) {
  /** @param {number} generation */
  const reach = async (generation) => {
    const changed = known !== generation;
    known = generation;
    if (changed) await refresh();
  };
  for (let failures = 0; ; ) {
    const key = storedKey();
    try {
      const stats = await get("stats", {}, { unasked: true });
      fill(status, stats.loading && progress(stats.loading));
      if (failures > 0) known = unknown; // whatever is on show may have failed as well
      failures = 0;
      await reach(stats.generation);
      await sleep(pause);
      if (!stats.loading) for await (const generation of generations()) await reach(generation);
    } catch (error) {
      const locked = error instanceof Problem && error.status === 401;
      if (!locked && ++failures > 1) fill(status, h("p", {}, "The server is not answering. Trying again…"));
      do await sleep(Math.min(pause * (failures + 1), longestPause));
      while (locked && key === storedKey());
    }
    if (document.hidden)
      await new Promise((resume) => document.addEventListener("visibilitychange", resume, { once: true }));
  }
}

/** @param {number} milliseconds */
function sleep(milliseconds) {
  return new Promise((wake) => setTimeout(wake, milliseconds));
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
  } catch (error) {
    if (!hidden.signal.aborted) throw error;
  } finally {
    hidden.abort();
  }
}

/** @param {Progress} loading */
export function progress({ stage, done, total, statements }) {
  const doing = stage === "reading" ? "Reading files" : "Building the index";
  return h(
    "p",
    { class: "loading" },
    h("progress", { max: total || undefined, value: total ? done : undefined, "aria-label": doing }),
    `${doing}: ${count(statements, "statement")} so far. The page will update by itself.`,
  );
}
