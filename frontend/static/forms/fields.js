/** Reads the controls of forms/fields.html, and puts each complaint at its field. */

import { request } from "../api.js";

/** A complaint about one field, found before the server is asked. */
export class FieldError extends Error {
  /** @param {HTMLElement} field @param {string} message */
  constructor(field, message) {
    super(message);
    this.field = field;
  }
}

/** @type {(root: Element) => HTMLElement[]} */
export const fieldsOf = (root) => [...root.querySelectorAll("[data-key]")];
/** @type {(field: Element) => HTMLInputElement[]} */
const controlsOf = (field) => [...field.querySelectorAll("input, select, textarea")];

/** @param {HTMLInputElement[]} inputs */
function allOrNone(inputs) {
  if (inputs.every((input) => !input.value)) return null;
  if (inputs.some((input) => !input.value)) throw new Error("Fill in every box, or none.");
  return inputs.map((input) => Number(input.value));
}

/** @param {string} text */
function numbersIn(text) {
  // A comma with no space after it may be a decimal one, so it separates nothing.
  const words = text.replaceAll("−", "-").split(/,?\s+|;/).filter(Boolean);
  const odd = words.find((word) => !Number.isFinite(Number(word)));
  if (odd) throw new Error(`“${odd}” is not a number. Use decimal points, and spaces between numbers.`);
  return words.length ? words.map(Number) : null;
}

/** @param {HTMLInputElement[]} controls */
function icePeriods([mode, ...dates]) {
  if (mode.value !== "dates") return mode.value === "never" ? [] : null;
  const periods = dates
    .flatMap((first, place) => (place % 2 ? [] : [[first.value, dates[place + 1].value]]))
    .filter((period) => period.some(Boolean));
  if (!periods.length || !periods.flat().every(Boolean)) {
    throw new Error("Give each period its first and last day.");
  }
  return periods;
}

/** @param {HTMLInputElement[]} controls */
async function hypsograph([chooser, forget]) {
  const [file] = chooser.files;
  if (!file) return forget?.checked ? null : undefined;
  return request("POST", `${location.pathname}/hypsograph?name=${encodeURIComponent(file.name)}`, file);
}

/** By kind. Null asks for the default, and undefined leaves the key out.
 * @type {Record<string, (controls: HTMLInputElement[]) => unknown>} */
const READERS = {
  text: ([input]) => input.value.trim() || null,
  password: ([input]) => input.value,
  choice: ([select]) => select.value || null,
  switch: ([select]) => (select.value ? select.value === "true" : null),
  flag: ([box]) => box.checked,
  number: ([input]) => (input.value ? Number(input.value) : null),
  numbers: ([input]) => numbersIn(input.value),
  lines: ([area]) => area.value.split(/\s+/).filter(Boolean),
  bounds: allOrNone,
  prior: allOrNone,
  parts: (inputs) =>
    allOrNone(inputs) && Object.fromEntries(inputs.map((input) => [input.dataset.part, Number(input.value)])),
  checks: (boxes) => {
    const ticked = boxes.filter((box) => box.checked).map((box) => box.value);
    return ticked.length ? ticked : null;
  },
  forget: (boxes) => Object.fromEntries(boxes.filter((box) => box.checked).map((box) => [box.value, null])),
  ice: icePeriods,
  hypsograph,
};

/** Gives a function that lists the fields which have changed since now. @param {HTMLFormElement} form */
export function changesOf(form) {
  const saved = new Map(fieldsOf(form).map((field) => [field, stateOf(field)]));
  return () => [...saved.keys()].filter((field) => stateOf(field) !== saved.get(field));
}

/** What a field's controls hold, for telling whether it has changed. @param {HTMLElement} field */
function stateOf(field) {
  const values = controlsOf(field).map((control) => {
    if (control.type === "checkbox") return String(control.checked);
    return control.validity.badInput ? "unreadable" : control.value;
  });
  return JSON.stringify(values.map((value, place) => value && [place, value]).filter(Boolean));
}

/** The fields' values, nested by the dots in their keys.
 * @param {HTMLElement[]} fields @returns {Promise<Record<string, any>>} */
export async function readFields(fields) {
  const [body, faults] = [{}, []];
  for (const field of fields) {
    try {
      const controls = controlsOf(field);
      const invalid = controls.find((control) => !control.validity.valid);
      if (invalid) throw new Error(invalid.validationMessage);
      const value = await READERS[field.dataset.kind](controls);
      if (value === undefined) continue;
      const path = field.dataset.key.split(".");
      let table = body;
      for (const name of path.slice(0, -1)) table = table[name] ??= {};
      table[path.at(-1)] = value;
    } catch (error) {
      faults.push(new FieldError(field, error.message));
    }
  }
  if (faults.length) throw new AggregateError(faults);
  return body;
}

/** The server's complaints, each with the field that it names, if any.
 * @param {string} message @param {HTMLElement[]} sent @param {HTMLElement[]} all */
function locate(message, sent, all) {
  const lastName = (field) => field.dataset.key.split(".").at(-1);
  return message.split(/ (?=Key '|The key ')/).map((sentence) => {
    const [lead = "", key = ""] = sentence.match(/^(?:The key|Key) '([\w.]+)':?/) ?? [];
    const words = new Set(sentence.slice(lead.length).match(/\w+/g));
    const named = (field) => {
      const names = field.dataset.key.split(".");
      return names[0] === "quality" ? words.has(names[1]) : words.has(names.at(-1));
    };
    const own = all.find((field) => `${key}.`.startsWith(`${field.dataset.key}.`));
    const below = sent.filter((field) => field.dataset.key.startsWith(key));
    const field = own ?? below.find(named) ?? (key || sent.length === 1 ? below[0] : undefined);
    const text = (field ? sentence.slice(lead.length).replace(/^ is /, "This is ") : sentence)
      .replace(/^(emails|webhooks)[:,]/, "")
      .replace(/\b[a-z\d]+(_[a-z\d]+)+\b/g, (name) => {
        const meant = all.find((other) => lastName(other) === name);
        return meant ? `“${meant.dataset.label}”` : name;
      })
      .trim();
    return new FieldError(field, text[0].toUpperCase() + text.slice(1));
  });
}

/** @param {HTMLFormElement} form */
export function clearFaults(form) {
  for (const fault of form.querySelectorAll(".fault")) fault.textContent = "";
  for (const control of form.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
}

/** Shows complaints at their fields, and returns those that belong to none.
 * @param {HTMLFormElement} form @param {Error} error @param {HTMLElement[]} sent */
export function showFaults(form, error, sent) {
  const faults = error instanceof AggregateError ? error.errors : locate(error.message, sent, fieldsOf(form));
  const placed = faults.filter(({ field }) => field);
  for (const { field, message } of placed) {
    field.querySelector(".fault").append(`${message} `);
    field.closest("details")?.setAttribute("open", "");
    controlsOf(field)[0].setAttribute("aria-invalid", "true");
  }
  if (placed.length) controlsOf(placed[0].field)[0].focus();
  return faults.filter(({ field }) => !field).map(({ message }) => message).join(" ");
}
