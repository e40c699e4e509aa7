// The visitor's key. It lasts as long as the tab, and never enters an address.

import { h } from "./dom.js";
import { prompt } from "./prompt.js";

// Two servers behind one proxy share an origin, and so their storage.
const item = `keytrail key ${location.pathname}`;

let key = storage()?.getItem(item) ?? "";

/** @type {Promise<boolean> | undefined} */
let asking;

/** A browser that blocks cookies throws at the mere mention of storage. */
function storage() {
  try {
    return sessionStorage;
  } catch {
    return undefined;
  }
}

export function storedKey() {
  return key;
}

/**
 * Reports whether the visitor gave a key. Requests that fail together share one dialog.
 * @param {boolean} writing
 * @param {boolean} refused whether the last key was wrong
 */
export function askForKey(writing, refused) {
  asking ??= prompt({
    title: writing ? "This change needs the write key" : "This server needs a key",
    text: `${refused ? "That key was not accepted. " : ""}Ask whoever runs the server. The key is kept until you close this tab.`,
    label: "Key",
    // A header can carry nothing but these characters.
    input: h("input", { type: "password", autocomplete: "current-password", pattern: "[ -~]+" }),
    action: "Continue",
    accept(value) {
      key = value;
      storage()?.setItem(item, key);
    },
  }).finally(() => {
    asking = undefined;
  });
  return asking;
}
