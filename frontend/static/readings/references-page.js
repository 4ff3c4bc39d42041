// The page of hand readings: typing them, sending their files, and removing them.

import { request } from "../api.js";
import { element } from "../dom.js";
import { askFirst, reloadAfter } from "./actions.js";
import { followFit } from "./fitting.js";
import { API, instantsOf, zone } from "./setting.js";
import { plainly } from "./wording.js";

const ADDRESS = `${API}/references`;

/**
 * The receipt waits in the tab's storage while the page reloads.
 * @param {object | FormData} body
 */
async function send(body) {
  sessionStorage.setItem(ADDRESS, JSON.stringify(await request("POST", ADDRESS, body)));
}

/** @param {HTMLElement} notice */
function showReceipt(notice) {
  const receipt = JSON.parse(sessionStorage.getItem(ADDRESS));
  sessionStorage.removeItem(ADDRESS);
  if (!receipt) return;
  const counts = `Hand readings: ${receipt.stored} new, ${receipt.repeated} repeated, ${receipt.rejected} rejected.`;
  const remarks = [...receipt.warnings, ...receipt.notes].map(plainly);
  notice.append(...[counts, ...remarks].map((text) => element("p", {}, text)));
  notice.classList.add(receipt.warnings.length || receipt.rejected ? "warning" : "good");
  notice.hidden = false;
}

/** @param {HTMLFormElement} form */
function typedReadings(form) {
  const fields = new FormData(form);
  const found = instantsOf(fields.get("time"));
  if (found.length !== 1) {
    throw new Error(`Clocks in ${zone} changed in that hour, so the time is unclear. Send it in a file, with its zone.`);
  }
  const common = { time: new Date(found[0]).toISOString(), variable: fields.get("variable") };
  const [depths, values] = [fields.getAll("depth_m"), fields.getAll("value")];
  if (depths.some((depth, row) => !depth !== !values[row])) {
    throw new Error("A row has only a depth or only a value. Fill in both, or empty it.");
  }
  return depths.flatMap((depth, row) => (depth ? { ...common, depth_m: Number(depth), value: Number(values[row]) } : []));
}

function addDepth() {
  const depths = document.getElementById("depths");
  const row = depths.firstElementChild.cloneNode(true);
  for (const input of row.querySelectorAll("input")) Object.assign(input, { value: "", required: false });
  depths.append(row);
  row.querySelector("input").focus();
}

const [fitting, typed, fromFile] = ["fitting", "typed", "from-file"].map((id) => document.getElementById(id));
if (fitting) followFit(fitting);
if (typed) {
  showReceipt(document.getElementById("remarks"));
  document.getElementById("deeper").addEventListener("click", addDepth);
  reloadAfter(typed, () => send(typedReadings(typed)));
  reloadAfter(fromFile, () => send(new FormData(fromFile)));
  askFirst(document.getElementById("remove-dialog"), (button) => request("DELETE", `${ADDRESS}?${button.dataset.remove}`));
}
