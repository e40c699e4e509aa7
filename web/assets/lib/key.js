// The visitor's keys. They last as long as the tab, and never enter an address.

import { h } from "./dom.js";
import { prompt } from "./prompt.js";
import { keep, kept } from "./session.js";

/** @typedef {"read" | "write"} Kind */

/** @type {Map<Kind, Promise<boolean>>} */
const asking = new Map();

/**
 * The key of a kind or, failing that, the other: the write key also reads, and the server tells a reader what is lacking.
 * @param {Kind} kind
 */
export function storedKey(kind) {
  return kept(`${kind} key`, "") || kept(`${kind === "read" ? "write" : "read"} key`, "");
}

/**
 * Reports whether the visitor gave a key that the server took. Only such a key is kept. Requests that fail together
 * share one dialog.
 * @param {Kind} kind
 * @param {(key: string) => Promise<unknown>} test throws, with the reason, unless the server takes the key
 */
export function askForKey(kind, test) {
  const lapsed = kept(`${kind} key`, "") && `The ${kind} key that you gave is no longer accepted. `;
  const answer =
    asking.get(kind) ??
    prompt({
      title: kind === "write" ? "This change needs the write key" : "This server needs a key",
      text: `${lapsed}Ask whoever runs the server for the ${kind} key. It is kept until you close this tab.`,
      label: kind === "write" ? "Write key" : "Read key",
      // A header can carry nothing but these characters.
      input: h("input", { type: "password", autocomplete: "current-password", pattern: "[ -~]+" }),
      action: "Continue",
      async accept(key) {
        await test(key);
        keep(`${kind} key`, key);
        dispatchEvent(new Event("keyed"));
      },
    }).finally(() => asking.delete(kind));
  asking.set(kind, answer);
  return answer;
}
