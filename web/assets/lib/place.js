// The visitor's place in each entry of the history: how far it was scrolled, what had the focus, and whatever its view
// has noted, such as a page of rows or text that is not yet sent. Back, Forward and a reload all return to it.

/** @import { Focus } from "./dom.js" */
import { focusIn, refocus } from "./dom.js";
import { keep, kept, token } from "./session.js";

/** @typedef {{scroll?: number, focus?: Focus, notes: Record<string, any>}} Place */

const mostPlaces = 100;

/** @type {Map<string, Place>} by the id in the entry's state, the latest last */
const places = new Map(kept("places", []));

/** @type {Place} */
let here = { notes: {} };

/** Whether the window shows that place yet. Until then its scrolling says nothing of it. */
let settled = false;

/** Ends the wait for a control that is to get the focus back. */
let waiting = new AbortController();

addEventListener("pagehide", () => {
  leave();
  keep("places", [...places]);
});

/** The notes of the present entry, to read and to change. They must suit JSON. */
export function notes() {
  return here.notes;
}

/** Records the place. It is called before the entry changes or, on Back, before the window does. */
export function leave() {
  waiting.abort();
  if (settled) Object.assign(here, { scroll: scrollY, focus: focusIn(document.body) });
}

/** Takes up the place of the history's present entry. */
export function arrive() {
  const id = history.state?.id ?? token();
  history.replaceState({ ...history.state, id }, "");
  here = places.get(id) ?? { notes: {} };
  settled = false;
  places.delete(id);
  places.set(id, here);
  if (places.size > mostPlaces) places.delete([...places.keys()][0]);
}

/**
 * Says that the view is on show.
 * @param {boolean} returning whether to scroll and focus as when it was left
 */
export function settle(returning) {
  settled = true;
  const { scroll, focus } = here;
  if (!returning || scroll === undefined) return;
  // The window may have stood below the end of the page: see amend.
  document.body.style.minHeight = `${Math.min(scroll, document.body.offsetHeight - innerHeight / 2) + innerHeight}px`;
  scrollTo(0, scroll);
  if (!focus || refocus(document.body, focus)) return;

  // The control may be in a part that comes later, such as the filters. The visitor's own next move ends the wait.
  waiting = new AbortController();
  const { signal } = waiting;
  const changes = new MutationObserver(() => refocus(document.body, focus) && waiting.abort());
  changes.observe(document.body, { childList: true, subtree: true });
  signal.addEventListener("abort", () => changes.disconnect());
  for (const move of ["keydown", "pointerdown"]) addEventListener(move, () => waiting.abort(), { signal });
}
