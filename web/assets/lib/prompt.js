import { button, field, fill, h } from "./dom.js";
import { capitalized } from "./text.js";

/**
 * Asks for one value in a modal dialog, and reports whether it was given. If accept throws, the dialog says why and stays.
 * @param {{title: string, text: string, label: string, input: HTMLInputElement, action: string,
 *   accept(value: string): unknown}} question
 * @returns {Promise<boolean>}
 */
export function prompt({ title, text, label, input, action, accept }) {
  const dialog = h("dialog", { "aria-label": title });
  const complaint = h("p", { class: "error", role: "alert" });
  /** @param {SubmitEvent} event */
  const onsubmit = async (event) => {
    event.preventDefault();
    try {
      await accept(input.value.trim());
      dialog.close("accepted");
    } catch (error) {
      fill(complaint, capitalized(/** @type {Error} */ (error).message));
    }
  };
  input.required = true;
  const actions = h(
    "div",
    { class: "row" },
    h("button", { class: "primary" }, action),
    button("Cancel", () => dialog.close()),
  );
  const form = h(
    "form",
    { onsubmit },
    h("h2", {}, title),
    h("p", { class: "muted" }, text),
    field(label, input),
    complaint,
    actions,
  );
  dialog.append(form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "accepted");
    });
  });
}
