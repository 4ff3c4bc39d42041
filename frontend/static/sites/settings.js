/** Sends the settings that have changed, and says beforehand what that will refit. */

import { request } from "../api.js";
import { onSubmit } from "../dom.js";
import { changesOf, fieldsOf } from "../forms/fields.js";
import { submit } from "../forms/forms.js";

const form = /** @type {HTMLFormElement} */ (document.getElementById("settings"));
const changes = changesOf(form);
const changed = () => changes().filter((field) => !field.hidden);
const ice = form.querySelector("[data-kind=ice]");
const method = /** @type {HTMLSelectElement} */ (document.getElementById("model.method"));
let leaving = false;

/** @param {HTMLElement[]} fields */
function consequence(fields) {
  const refitting = fields.filter((field) => field.dataset.refits);
  if (!refitting.length || !form.dataset.record) return "Nothing will be refitted.";
  if (refitting.some((field) => field.contains(method))) {
    return `The whole record, ${form.dataset.record}, will be refitted, and the old method's rates dropped.`;
  }
  if (refitting.some((field) => field !== ice)) return `The whole record, ${form.dataset.record}, will be refitted.`;
  return "Days near the changed dates will be refitted, and all cold days if detection is switched on or off.";
}

/** Another method's keys keep their saved values. */
function showChosenMethod() {
  for (const part of form.querySelectorAll("[data-methods]")) {
    part.hidden = !part.dataset.methods.split(" ").includes(method.value);
  }
}

function describe() {
  showChosenMethod();
  const fields = changed();
  for (const field of fieldsOf(form)) field.classList.toggle("changed", fields.includes(field));
  ice.querySelector(".periods").hidden = ice.querySelector("select").value !== "dates";
  const count = fields.length === 1 ? "1 change" : `${fields.length} changes`;
  document.getElementById("consequence").textContent = fields.length ? `${count}. ${consequence(fields)}` : "No changes.";
}

form.addEventListener("input", describe);
form.addEventListener("reset", () => setTimeout(describe));
addEventListener("beforeunload", (event) => !leaving && changed().length && event.preventDefault());

document.getElementById("add-period").addEventListener("click", ({ target }) => {
  const row = target.previousElementSibling.cloneNode(true);
  for (const input of row.querySelectorAll("input")) {
    input.defaultValue = "";
    input.value = "";
  }
  target.before(row);
  row.querySelector("input").focus();
});

onSubmit(form, () => {
  const fields = changed();
  if (!fields.length) return;
  submit(form, fields, async (patch) => {
    const site = await request("PATCH", `/api/v1/sites/${form.dataset.slug}`, patch);
    leaving = true;
    location.assign(`${location.pathname}?saved=${site.days_waiting}`);
  });
});

const waiting = new URLSearchParams(location.search).get("saved");
if (waiting !== null) {
  const notice = document.getElementById("saved");
  notice.querySelector("span").hidden = waiting === "0";
  notice.hidden = false;
  notice.focus();
  history.replaceState(null, "", location.pathname);
}
describe();
