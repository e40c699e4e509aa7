// Addresses. All that a view shows is in the query string, so the page works at any path and every view can be shared.

import { arrive, leave, settle } from "./place.js";

/** @typedef {Record<string, string | number | string[] | undefined>} Parameters */

/**
 * Leaves out what is empty, and repeats the name for each item of a list.
 * @param {Parameters} parameters
 */
export function encode(parameters) {
  const pairs = Object.entries(parameters).flatMap(([name, value]) =>
    [value ?? []].flat().flatMap((item) => (item === "" ? [] : [[name, String(item)]])),
  );
  return new URLSearchParams(pairs).toString();
}

/** @param {Parameters} parameters */
export function href(parameters) {
  const query = encode(parameters);
  return query ? `?${query}` : "./";
}

/** @param {string} id */
export function entityHref(id) {
  return href({ view: "entity", id });
}

/**
 * The present address with some parameters changed.
 * @param {Parameters} changes
 */
export function amended(changes) {
  const now = new URLSearchParams(location.search);
  return href({ ...Object.fromEntries([...now.keys()].map((name) => [name, now.getAll(name)])), ...changes });
}

/** @type {(parameters: URLSearchParams) => Promise<unknown>} */
let show = async () => {};
let moves = 0;

/**
 * Shows the present address.
 * @param {"stay" | "top" | "return"} where the window is to be
 */
async function move(where) {
  const mine = ++moves;
  document.body.style.minHeight = "";
  arrive();
  await show(new URLSearchParams(location.search));
  if (mine !== moves) return;
  if (where === "top") scrollTo(0, 0);
  settle(where === "return");
}

/**
 * Goes to an address of this page. A draft, such as half a word, is replaced by whatever is typed or submitted next,
 * so that Back steps through searches and not through letters.
 * @param {string} address
 * @param {{draft?: boolean, overDraft?: boolean, top?: boolean}} [options]
 */
export function go(address, { draft = false, overDraft = draft, top = false } = {}) {
  leave();
  if (new URL(address, location.href).href === location.href) history.replaceState({ ...history.state, draft }, "");
  else if (overDraft && history.state?.draft) history.replaceState({ draft }, "", address);
  else history.pushState({ draft }, "", address);
  return move(top ? "top" : "stay");
}

/**
 * Shows the same thing in another way, such as sorted or at another page. The history gets no new entry, and the
 * window stays where it is, even if less is left to show there.
 * @param {Parameters} changes
 */
export async function amend(changes) {
  leave();
  history.replaceState({ id: history.state?.id }, "", amended(changes));
  const reach = `${scrollY + innerHeight}px`;
  const moved = move("stay");
  document.body.style.minHeight = reach;
  await moved;
}

/**
 * Calls back now and on each move.
 * @param {typeof show} callback which resolves once the address is on show
 */
export function follow(callback) {
  show = callback;
  history.scrollRestoration = "manual";
  addEventListener("popstate", () => {
    leave();
    move("return");
  });
  addEventListener("click", (event) => {
    const link = event.composedPath().find((target) => target instanceof HTMLAnchorElement);
    const address = link?.getAttribute("href") ?? "";
    const modified = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (modified || !(address === "./" || address.startsWith("?"))) return;
    event.preventDefault();
    go(address, { top: true });
  });
  move("return");
}
