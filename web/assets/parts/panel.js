// A part of a view that waits for the server, and the notices that stand in for results.

/** @import { Child } from "../lib/dom.js" */
import { Problem } from "../lib/api.js";
import { button, fill, h, steadily } from "../lib/dom.js";
import { looks } from "../lib/live.js";
import { notes } from "../lib/place.js";
import { capitalized } from "../lib/text.js";
import { whileWaiting } from "../lib/waiting.js";
import { fitDiagrams } from "./diagram.js";
import { whyNot } from "./state.js";

export class Panel {
  element = h("div", { class: "panel" });
  #latest = new AbortController();
  #retry;

  /** @param {() => unknown} [retry] what "Try again" does, if that is not the same load once more */
  constructor(retry) {
    this.#retry = retry;
  }

  /**
   * Shows what `render` makes of what `fetch` brings, or why that failed. What is on show stays meanwhile. A newer load
   * cancels this one, so a late reply never replaces a newer.
   * @template Reply
   * @param {(signal: AbortSignal) => Promise<Reply>} fetch
   * @param {(reply: Reply) => Child} render
   * @param {(reply: Reply) => unknown} [shown] is called, and waited for, once the result is in the document
   */
  async load(fetch, render, shown) {
    this.cancel();
    const { signal } = this.#latest;
    this.element.ariaBusy = "true";
    try {
      const reply = await whileWaiting(this.element, fetch(signal), signal);
      if (signal.aborted) return;
      this.#replace(render(reply));
      await shown?.(reply);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Problem)) reportError(error);
      this.#replace(failure(/** @type {Error} */ (error), this.#retry ?? (() => this.load(fetch, render, shown))));
    }
  }

  /**
   * Like load, for what can change with no new generation, such as a file's error. It fetches again whenever the
   * server is looked at, until it is cancelled or out of the document.
   * @template Reply
   * @param {(init: {signal: AbortSignal, unasked?: boolean}) => Promise<Reply>} fetch
   * @param {(reply: Reply) => Child} render
   */
  follow(fetch, render) {
    return this.load(
      (signal) => fetch({ signal }),
      render,
      (first) => {
        const { signal } = this.#latest;
        let [shown, fetching] = [JSON.stringify(first), false];
        const again = async () => {
          if (!this.element.isConnected) return this.cancel();
          if (fetching) return;
          fetching = true;
          const reply = await fetch({ signal, unasked: true }).catch(() => undefined); // the banner tells of trouble
          fetching = false;
          if (!reply || signal.aborted || JSON.stringify(reply) === shown) return;
          shown = JSON.stringify(reply);
          this.#replace(render(reply));
        };
        looks.addEventListener("looked", again, { signal });
      },
    );
  }

  /** @param {Child} content */
  show(content = undefined) {
    this.cancel();
    this.#replace(content);
  }

  cancel() {
    this.#latest.abort();
    this.#latest = new AbortController();
    this.element.ariaBusy = null;
  }

  /** @param {Child} content */
  #replace(content) {
    this.element.ariaBusy = null;
    steadily(() => {
      fill(this.element, content);
      fitDiagrams(this.element);
    });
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
 * Details that stay open when they are drawn again, and on Back.
 * @param {string} key which no other of the view has
 * @param {Child} summary
 * @param {Child[]} children
 */
export function disclosure(key, summary, ...children) {
  const [noted, name] = [notes(), `open ${key}`];
  const details = h(
    "details",
    { open: noted[name] === true },
    h("summary", { "data-key": name }, summary),
    ...children,
  );
  details.addEventListener("toggle", () => Object.assign(noted, { [name]: details.open }));
  return details;
}

/**
 * @param {Error} error
 * @param {() => unknown} retry
 */
function failure(error, retry) {
  const problem = error instanceof Problem ? error : new Problem({ status: 0, detail: error.message });
  // The server's advice on keys is meant for programs.
  if (problem.wantedKey) {
    const advice = `${problem.wantedKey === "write" ? "Nothing was changed. " : ""}Ask whoever runs the server.`;
    return notice(`The ${problem.wantedKey} key is needed`, h("p", {}, advice), button("Enter a key", retry));
  }
  const title = problem.line
    ? "The query has an error"
    : { 400: "That cannot be done as asked", 404: "Not found" }[problem.status];
  const element = notice(
    title ?? (problem.uncertain ? "The outcome is not known" : "That did not work"),
    h("p", {}, capitalized(problem.message)),
    problem.status === 404 && whyNot(() => undefined),
    !title && button("Try again", retry),
  );
  element.classList.add("failed");
  element.role = "alert";
  return element;
}
