// The methods page: its parts, which the server fits one after another, and changing the method.

import { request, showProblem } from "./api.js";
import { drawAll } from "./charts.js";
import { element } from "./dom.js";

const TOO_BUSY = 429;
const dialog = document.querySelector("#change");
const problem = dialog.querySelector("#change-problem");
const confirm = dialog.querySelector("#confirm");

/**
 * @param {string} address
 * @returns {Promise<Node[]>}
 */
async function fetchPart(address) {
  const reply = await fetch(address).catch(() => {
    throw new Error("The server does not answer. Check your connection.");
  });
  if (reply.redirected) throw new Error("You are signed out. Reload this page to sign in.");
  if (reply.status === TOO_BUSY) throw new Error("The server is busy with other fits.");
  if (!reply.ok) throw new Error(`The server could not make this part (${reply.status}).`);
  return [...new DOMParser().parseFromString(await reply.text(), "text/html").body.childNodes];
}

/** @param {HTMLElement} part */
async function load(part) {
  const waiting = [...part.childNodes];
  const again = () => {
    part.replaceChildren(...waiting);
    load(part);
  };
  part.setAttribute("aria-busy", "true");
  try {
    part.replaceChildren(...(await fetchPart(part.dataset.part)));
    drawAll(part);
  } catch (error) {
    const button = element("button", { type: "button", class: "secondary small", onclick: again }, "Try again");
    part.replaceChildren(element("p", { class: "notice danger row spread", role: "alert" }, error.message, button));
  }
  part.removeAttribute("aria-busy");
}

document.querySelector("#advice").addEventListener("click", (event) => {
  const button = event.target.closest("[data-method]");
  if (!button) return;
  confirm.value = button.dataset.method;
  dialog.querySelector("h2 span").textContent = button.dataset.label;
  showProblem(problem, null);
  dialog.showModal();
});

confirm.addEventListener("click", async () => {
  confirm.disabled = true;
  try {
    await request("PATCH", dialog.dataset.site, { model: { method: confirm.value } });
    location.reload();
  } catch (error) {
    showProblem(problem, error);
    confirm.disabled = false;
  }
});

for (const part of document.querySelectorAll("[data-part]")) await load(part);
