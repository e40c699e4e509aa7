// Telling the server's state: above every view, and wherever it may be the reason why nothing was found.

/** @import { Child } from "../lib/dom.js" */
/** @import { Progress } from "../types.js" */
import { askForReadKey } from "../lib/api.js";
import { button, fill, h } from "../lib/dom.js";
import { storedKey } from "../lib/key.js";
import { looks, server } from "../lib/live.js";
import { capitalized, clip, count, fileNamer } from "../lib/text.js";

/**
 * Keeps an element filled with what `render` makes of the server's state, for as long as it is in the document.
 * @param {HTMLElement} element
 * @param {(state: typeof server) => Child} render
 */
export function following(element, render) {
  let shown = "";
  const update = () => {
    const next = h("div", {}, render(server));
    // A screen reader would say it again, and a selection would be lost.
    if (next.outerHTML !== shown) {
      shown = next.outerHTML;
      fill(element, [...next.childNodes]);
    }
  };
  const onlook = () => (element.isConnected ? update() : looks.removeEventListener("looked", onlook));
  looks.addEventListener("looked", onlook);
  update();
  return element;
}

/**
 * What stands above every view.
 * @param {typeof server} state
 * @returns {Child}
 */
export function banner({ stats, trouble }) {
  const urgent = { class: "row urgent" };
  if (trouble?.wantedKey) {
    // Someone who has yet to give any key is asked by the view.
    const lapse = storedKey("read") ? "no longer accepts your key" : stats && "now needs the read key";
    return (
      lapse && h("p", urgent, `The server ${lapse}, so this may be out of date.`, button("Enter a key", askForReadKey))
    );
  }
  if (trouble) {
    const what = trouble.unanswered ? "The server is not answering" : capitalized(trouble.message.split(";")[0]);
    return h("p", urgent, `${what}. Trying again…`);
  }
  const { loading, problems = [], broken = [] } = stats ?? {};
  const name = fileNamer(broken);
  const others = broken.length > 1 && ` and ${broken.length < 100 ? count(broken.length - 1, "other") : "many others"}`;
  return [
    loading && progress(loading),
    problems.map((text) => h("p", { class: "error" }, capitalized(clip(text, 400)))),
    broken.length > 0 &&
      h(
        "p",
        {},
        [
          h("bdi", { title: broken[0] }, name(broken[0])),
          others,
          " cannot be read, so results may be stale or incomplete. ",
        ],
        h("a", { href: "?view=data" }, "See why"),
      ),
  ];
}

/** @param {Progress} loading */
function progress({ stage, done, total, statements }) {
  const doing = stage === "reading" ? "Reading files" : "Building the index";
  return h(
    "p",
    { class: "row" },
    h("progress", { max: total || undefined, value: total ? done : undefined, "aria-label": doing }),
    `${doing}${statements > 0 ? `: ${count(statements, "statement")} so far` : ""}. The page will update by itself.`,
  );
}

/**
 * Why something was not found: that the graph is not whole at present or, if it is, the advice given.
 * @param {() => Child} advice
 */
export function whyNot(advice) {
  return following(h("p"), ({ stats }) => {
    if (stats?.loading) return "Files are still being read, and may hold it. This will update when they are in.";
    if (stats?.broken.length) {
      return ["It may be in ", h("a", { href: "?view=data" }, "a file that cannot be read"), " at present."];
    }
    return stats?.triples === 0 ? ["The graph is ", h("a", { href: "?view=data" }, "empty"), "."] : advice();
  });
}
