// Sending a form, and the dialog that asks for a reason.

import { request, showProblem } from "../api.js";

/**
 * Reloads the page once `send` has succeeded, and shows its error otherwise.
 * @param {HTMLFormElement} form
 * @param {() => Promise<unknown>} send
 */
export function reloadAfter(form, send) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const [button, problem] = [form.querySelector("button"), form.querySelector(".problem")];
    showProblem(problem);
    button.disabled = true;
    try {
      await send();
      // Some browsers would fill the fields in again.
      form.reset();
      location.reload();
    } catch (error) {
      showProblem(problem, error);
      button.disabled = false;
    }
  });
}

/** A button with `data-post` sends a reason to that address, under the title in `data-ask`. */
export function askForReasons() {
  const dialog = document.getElementById("reason-dialog");
  if (!dialog) return;
  const form = dialog.querySelector("form");
  for (const button of document.querySelectorAll("[data-post]")) {
    button.addEventListener("click", () => {
      form.reset();
      showProblem(form.querySelector(".problem"));
      form.dataset.to = button.dataset.post;
      dialog.querySelector("h2").textContent = button.dataset.ask;
      dialog.showModal();
    });
  }
  form.querySelector("[type=button]").addEventListener("click", () => dialog.close());
  reloadAfter(form, () => request("POST", form.dataset.to, { reason: form.elements.reason.value }));
}
