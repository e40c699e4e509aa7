// A part of a view that waits for the server, and the notices that stand in for results.

/** @import { Child } from "../lib/dom.js" */
import { Problem } from "../lib/api.js";
import { button, fill, h } from "../lib/dom.js";
import { capitalized } from "../lib/text.js";

export class Panel {
  element = h("div", { class: "panel" });
  #latest = new AbortController();

  /**
   * Shows what `render` makes of what `fetch` brings, or why that failed. What is on show stays meanwhile. A newer load
   * cancels this one, so a late reply never replaces a newer.
   * @template Reply
   * @param {(signal: AbortSignal) => Promise<Reply>} fetch
   * @param {(reply: Reply) => Child} render
   * @param {(reply: Reply) => void} [shown] is called once the result is in the document
   */
  async load(fetch, render, shown) {
    this.cancel();
    const { signal } = this.#latest;
    this.element.ariaBusy = "true";
    try {
      const reply = await fetch(signal);
      if (signal.aborted) return;
      fill(this.element, render(reply));
      shown?.(reply);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Problem)) reportError(error);
      fill(
        this.element,
        failure(/** @type {Error} */ (error), () => this.load(fetch, render, shown)),
      );
    }
    this.element.ariaBusy = null;
  }

  /** @param {Child[]} children */
  show(...children) {
    this.cancel();
    fill(this.element, ...children);
  }

  cancel() {
    this.#latest.abort();
    this.#latest = new AbortController();
    this.element.ariaBusy = null;
  }
}

/**
 * Stands in for results, and says what to do next.
 * @param {string} title
 * @param {Child[]} children
 */
export function notice(title, ...children) {
  return h("div", { class: "notice" }, h("h2", {}, title), ...children);
}

/**
 * A remark that goes with results.
 * @param {Child[]} children
 */
export function remark(...children) {
  return h("p", { class: "remark" }, ...children);
}

/**
 * @param {Error} error
 * @param {() => void} retry
 */
function failure(error, retry) {
  const status = error instanceof Problem ? error.status : 0;
  // The server's advice on keys is meant for programs.
  if (status === 401)
    return notice("A key is needed", h("p", {}, "Ask whoever runs the server."), button("Enter a key", retry));
  const misspelt = error instanceof Problem && error.line;
  const title = misspelt ? "The query has an error" : { 400: "That cannot be done as asked", 404: "Not found" }[status];
  const element = notice(
    title ?? "That did not work",
    h("p", {}, capitalized(error.message)),
    !title && button("Try again", retry),
  );
  element.classList.add("failed");
  element.role = "alert";
  return element;
}
