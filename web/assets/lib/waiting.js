import { h } from "./dom.js";

const patience = 2500;

/**
 * Waits for some work and, if that is long, says so in an element.
 * @template Result
 * @param {HTMLElement} element
 * @param {Promise<Result>} work
 * @param {AbortSignal} [signal] ends the saying, for work that no longer matters
 */
export async function whileWaiting(element, work, signal) {
  const sign = h("p", { class: "waiting", role: "status" }, h("progress"), "Still waiting for the server…");
  const timer = setTimeout(() => element.append(sign), patience);
  const end = () => {
    clearTimeout(timer);
    sign.remove();
  };
  signal?.addEventListener("abort", end);
  return work.finally(end);
}

/** @param {number} milliseconds */
export function sleep(milliseconds) {
  return new Promise((wake) => setTimeout(wake, milliseconds));
}
