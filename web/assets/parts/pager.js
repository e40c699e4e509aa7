// A long list, a page at a time.

/** @import { Child } from "../lib/dom.js" */
import { button, h, keyed } from "../lib/dom.js";
import { number } from "../lib/text.js";

/** A shorter page needs no second pager at its foot. */
const shortPage = 12;

/**
 * Puts a page between its pagers. After a turn the window is at the head of the new page, and so is the focus.
 * @param {{name: string, offset: number, shown: number, total: number, size: number}} page whose name no other list
 *   of the view has
 * @param {(offset: number) => Promise<unknown>} turn resolves once the page at that offset is on show
 * @param {Child} content
 */
export function paged({ name, offset, shown, total, size }, turn, content) {
  if (offset === 0 && shown >= total) return content;
  const end = offset + shown;

  /** @type {(label: string, to: number, possible: boolean) => HTMLElement} */
  const step = (label, to, possible) => {
    const key = `${label} ${name}`;
    const onclick = async () => {
      if (!possible) return;
      await turn(to);
      const [first] = keyed(document.body, key);
      first?.focus({ preventScroll: true });
      if (first && first.getBoundingClientRect().top < 0) first.scrollIntoView();
    };
    // A button that is disabled outright would drop the focus.
    return button(label, onclick, { "data-key": key, "aria-disabled": !possible && "true" });
  };
  const pager = () =>
    h(
      "div",
      { class: "row pager" },
      step("Previous", Math.max(0, offset - size), offset > 0),
      step("Next", end, end < total),
      h("span", { class: "muted" }, `${number(Math.min(offset + 1, end))}–${number(end)} of ${number(total)}`),
    );
  return h("div", {}, pager(), content, shown > shortPage && pager());
}

/**
 * The offset of the page to show, where the list may have shrunk since that offset was chosen.
 * @param {number} offset
 * @param {number} total
 * @param {number} size
 */
export function within(offset, total, size) {
  return offset < total ? offset : Math.max(0, Math.ceil(total / size) - 1) * size;
}
