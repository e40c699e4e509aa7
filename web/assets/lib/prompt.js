import { button, field, fill, h } from "./dom.js";
import { capitalized } from "./text.js";
import { whileWaiting } from "./waiting.js";

/**
 * Asks in a modal dialog for one value or, with no input, for consent, and reports whether it was accepted. If accept
 * throws, the dialog says why and stays. It is never called while it is still at work.
 * @param {{title: string, text: string, label?: string, input?: HTMLInputElement, action: string,
 *   accept(value: string): Promise<unknown>}} question
 * @returns {Promise<boolean>}
 */
export function prompt({ title, text, label = "", input, action, accept }) {
  const dialog = h("dialog", { "aria-label": title });
  const complaint = h("p", { class: "error", role: "alert" });
  /** @type {Promise<unknown> | undefined} */
  let working;
  let accepted = false;

  async function work() {
    fill(complaint);
    try {
      await whileWaiting(dialog, accept(input?.value.trim() ?? ""));
      accepted = true;
      dialog.close();
    } catch (error) {
      fill(complaint, capitalized(/** @type {Error} */ (error).message));
      input?.select();
    }
    working = undefined;
  }

  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    if (!accepted) working ??= work();
  };
  if (input) input.required = true;
  const actions = h(
    "div",
    { class: "row" },
    h("button", { class: "primary" }, action),
    button("Cancel", () => dialog.close(), { autofocus: !input }),
  );
  const form = h(
    "form",
    { onsubmit },
    h("h2", {}, title),
    h("p", { class: "muted" }, text),
    input && field(label, input),
    complaint,
    actions,
  );
  dialog.append(form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", async () => {
      dialog.remove();
      await working; // closing the dialog does not call back what was sent
      resolve(accepted);
    });
  });
}
