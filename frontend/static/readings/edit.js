// The form that flags or corrects a period, and its selection on the chart.

import { request } from "../api.js";
import { reloadAfter } from "./actions.js";
import { API, instantsOf, MINUTE_MS, zone } from "./setting.js";

const form = document.getElementById("edit");
const fields = form.elements;
const ENDS = ["start", "end"];

/**
 * @param {HTMLElement} control
 * @param {boolean} shown
 */
function show(control, shown) {
  control.closest("label").hidden = control.disabled = !shown;
}

function adapt() {
  const kind = fields.kind.value;
  const corrects = kind === "offset" || kind === "drift";
  show(fields.amount, corrects);
  show(fields.hours, kind === "shift");
  show(fields.start_amount, kind === "drift");
  document.getElementById("amount-name").textContent = kind === "drift" ? "Add at the end" : "Add";
  document.getElementById("kind-meaning").textContent = fields.kind.selectedOptions[0].dataset.meaning;
  const all = fields.scope.querySelector("[value=all]");
  all.textContent = kind === "maintenance" ? "Every sensor in the water" : "Every sensor";
  all.disabled = corrects;
  if (corrects && all.selected) fields.scope.value = "sensor";
  for (const end of ENDS) show(fields[`${end}_pass`], instantsOf(fields[end].value).length > 1);

  const zoom = document.getElementById("zoom");
  const address = new URL(location.href);
  for (const end of ENDS) address.searchParams.set(end, fields[end].value.slice(0, 10));
  zoom.href = address;
  zoom.hidden = !(fields.start.value && fields.start.value <= fields.end.value);
}

/** @param {string} end "start" or "end" */
function instant(end) {
  const found = instantsOf(fields[end].value);
  if (!found.length) {
    const time = fields[end].value.replace("T", " ");
    throw new Error(`Clocks in ${zone} skipped ${time} when summer time began. Choose a time beside it.`);
  }
  return found[found.length > 1 ? fields[`${end}_pass`].value : 0];
}

function edit() {
  const [start, end] = ENDS.map(instant);
  if (start > end) throw new Error("“From” is after “To”. Swap them.");
  const sensor = JSON.parse(form.dataset.sensor);
  const amounts = [fields.amount, fields.start_amount].filter((amount) => !amount.disabled);
  return {
    kind: fields.kind.value,
    start: new Date(start).toISOString(),
    // The last minute is included whole, for loggers that do not read on the minute.
    end: new Date(end + MINUTE_MS - 1000).toISOString(),
    reason: fields.reason.value,
    ...{ sensor, variable: { variable: sensor.variable }, all: {} }[fields.scope.value],
    ...Object.fromEntries(amounts.map((amount) => [amount.name, amount.valueAsNumber])),
    ...(fields.hours.disabled ? {} : { amount: fields.hours.valueAsNumber }),
  };
}

/** @param {string} time as Plotly gives it: "2024-06-01 14:30:12.5", or only the day at midnight */
function toMinute(time) {
  const [day, clock = "00:00"] = time.split(" ");
  return `${day}T${clock.slice(0, 5)}`;
}

/**
 * Dragging fills the fields in, and the fields shade the chart.
 * @param {HTMLElement} plot
 */
export function selectOn(plot) {
  function shade() {
    const [x0, x1] = ENDS.map((end) => fields[end].value);
    const look = { fillcolor: "rgba(53,133,208,0.16)", line: { width: 0 }, layer: "below" };
    const shapes = x0 && x1 ? [{ type: "rect", yref: "paper", x0, x1, y0: 0, y1: 1, ...look }] : [];
    Plotly.update(plot, { selectedpoints: null }, { shapes, selections: [] });
  }
  plot.on("plotly_selected", (selection) => {
    if (!selection?.range) return;
    const times = selection.range.x.map(toMinute);
    [fields.start.value, fields.end.value] = times.sort();
    adapt();
    // Plotly is still drawing its own outline.
    setTimeout(shade);
  });
  for (const end of ENDS) fields[end].addEventListener("change", shade);
}

/** @param {{kind: string, scope: string, start: string, end: string, amount: number | null}} draft */
function fillIn({ amount, ...others }) {
  for (const [name, value] of Object.entries(others)) fields[name].value = value;
  fields[others.kind === "shift" ? "hours" : "amount"].value = amount ?? "";
  // The page reloads once the edit is saved, and must not propose it again.
  history.replaceState(null, "", form.dataset.view);
}

if (form.dataset.draft) fillIn(JSON.parse(form.dataset.draft));
form.addEventListener("change", adapt);
reloadAfter(form, () => request("POST", `${API}/edits`, edit()));
adapt();
