// The button that saves a result as CSV. It saves all of it, not just what is on show, or says what the file lacks.

import { saveCSV } from "../lib/csv.js";
import { button, fill, h } from "../lib/dom.js";
import { capitalized, count } from "../lib/text.js";
import { whileWaiting } from "../lib/waiting.js";

/**
 * @param {string} name of the file
 * @param {() => Promise<{text: string, rows: number, cutShort?: string}>} fetch `cutShort` says why, if it is
 * @param {string} [key] which tells this button from others in the view
 */
export function csvButton(name, fetch, key = "csv") {
  const status = h("span", { class: "muted", role: "status" });
  let busy = false;
  async function save() {
    if (busy) return;
    busy = true;
    try {
      const { text, rows, cutShort } = await whileWaiting(status, fetch());
      saveCSV(`${name.slice(0, 60)}${cutShort ? " incomplete" : ""}`, text);
      status.className = cutShort ? "error" : "muted";
      fill(status, cutShort ? `Saved only ${count(rows, "row")}: ${cutShort}.` : `Saved ${count(rows, "row")}.`);
    } catch (error) {
      status.className = "error";
      fill(status, `Nothing was saved. ${capitalized(/** @type {Error} */ (error).message)}`);
    }
    busy = false;
  }
  return [status, button("CSV", save, { class: "quiet", title: "Save all the rows as CSV", "data-key": key })];
}
