// The methods page: its parts, which the server fits one after another, and changing the method.

import { request, sendAndReload, showProblem } from "../api.js";
import { drawAll } from "../charts.js";
import { element } from "../dom.js";
import { fetchPart } from "../parts.js";

const dialog = document.querySelector("#change");
const problem = dialog.querySelector("#change-problem");
const confirm = dialog.querySelector("#confirm");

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

const change = () => request("PATCH", dialog.dataset.site, { model: { method: confirm.value } });
confirm.addEventListener("click", () => sendAndReload(confirm, problem, change));

for (const part of document.querySelectorAll("[data-part]")) await load(part);
