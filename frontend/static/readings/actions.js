// Sending a form, and the dialogs that ask before sending.

import { request, sendAndReload, showProblem } from "../api.js";
import { onSubmit } from "../dom.js";

/**
 * Reloads the page once `send` has succeeded, and shows its error otherwise.
 * @param {HTMLFormElement} form
 * @param {() => Promise<unknown>} send
 */
export function reloadAfter(form, send) {
  onSubmit(form, () =>
    sendAndReload(form.querySelector("button"), form.querySelector(".problem"), async () => {
      await send();
      // Some browsers would fill the fields in again.
      form.reset();
    }),
  );
}

/**
 * A button with `data-ask` opens the dialog under that title.
 * @param {HTMLDialogElement} dialog
 * @param {(button: HTMLElement, fields: HTMLFormControlsCollection) => Promise<unknown>} send
 */
export function askFirst(dialog, send) {
  const form = dialog.querySelector("form");
  let pressed;
  for (const button of document.querySelectorAll("[data-ask]")) {
    button.addEventListener("click", () => {
      pressed = button;
      form.reset();
      showProblem(form.querySelector(".problem"));
      dialog.querySelector("h2").textContent = button.dataset.ask;
      dialog.showModal();
    });
  }
  form.querySelector("[type=button]").addEventListener("click", () => dialog.close());
  reloadAfter(form, () => send(pressed, form.elements));
}

/** The reason goes to the address in the button's `data-post`. */
export function askForReasons() {
  const dialog = document.getElementById("reason-dialog");
  if (dialog) askFirst(dialog, (button, { reason }) => request("POST", button.dataset.post, { reason: reason.value }));
}
