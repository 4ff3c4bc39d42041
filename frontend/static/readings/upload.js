// Adding files: preview, correct, preview again, confirm. Only confirming changes the site.

import { request, showProblem } from "../api.js";
import { element, onSubmit } from "../dom.js";
import { columnQuestion, loggerQuestion, rowsQuestion } from "./questions.js";
import { showReceipt } from "./receipt.js";
import { API, carried, HOME } from "./setting.js";
import { plainly } from "./wording.js";

const MOST_FILES = 999;
const MOST_MIB = 512;
const MOST_FILES_ASKED_ABOUT = 12;

/** @param {string} id */
const part = (id) => document.getElementById(id);
const form = part("choices");
const fields = form.elements;
const siteKeys = carried("site-keys");

/** @type {File[]} */
let files = [];
/** @type {Map<string, import("./questions.js").Question & {table: string, entry: string}>} */
const questions = new Map();

/**
 * Adds a question to the form, unless it is there.
 * @param {string} table
 * @param {string} entry
 * @param {import("./questions.js").Question} question
 * @returns {HTMLElement}
 */
function ask(table, entry, question) {
  const key = `${table} ${entry}`;
  if (!questions.has(key)) {
    const drop = () => {
      questions.delete(key);
      question.node.remove();
      setPreviewed(false);
      part("again").focus();
    };
    const named = { type: "button", class: "quiet", "aria-label": `Discard ${entry}` };
    question.node.querySelector(".row").append(element("button", { ...named, onclick: drop }, "Discard"));
    questions.set(key, { ...question, table, entry });
    part("questions").append(question.node);
    setPreviewed(false);
  }
  return questions.get(key).node;
}

/** @param {{header: string, variable?: string}} column */
function changeColumn({ header, variable }) {
  // The column may be given a depth of its own. If one is still missing, the preview asks again.
  fields.depth_m.required = false;
  const known = Object.hasOwn(siteKeys.columns, header) ? siteKeys.columns[header] : { variable };
  ask("columns", header, columnQuestion(header, known)).querySelector("select").focus();
}

/**
 * A suggestion's depths, places and order of dates are only examples, so their fields start empty.
 * @param {{suggestion: any, variables_guessed: boolean}} refusal
 */
function askAbout({ suggestion, variables_guessed: guessed }) {
  for (const [header, meaning] of Object.entries(suggestion.columns ?? {})) {
    const aboveBed = "height_m" in meaning;
    const needsDepth = !guessed && (aboveBed || "depth_m" in meaning);
    const known = guessed ? {} : { variable: meaning.variable };
    ask("columns", header, columnQuestion(header, known, { needsDepth, aboveBed }));
  }
  let loggers = Object.keys(suggestion.logger_depths_m ?? {});
  if ("sensor_depth_m" in suggestion) {
    const eachFile = files.length > 1 && files.length <= MOST_FILES_ASKED_ABOUT;
    if (eachFile) loggers = files.map((file) => file.name);
    else fields.depth_m.required = true;
  }
  for (const logger of loggers) ask("logger_depths_m", logger, loggerQuestion(logger));
  for (const header of Object.keys(suggestion.only_rows ?? {})) ask("only_rows", header, rowsQuestion(header));
  if (suggestion.date_order) fields.date_order.required = true;
  if (suggestion.timezone) fields.timezone.value = suggestion.timezone;
}

/** The site's keys that change, and the options of this upload alone. */
function choices() {
  const keys = {};
  for (const { table, entry, answer } of questions.values()) keys[table] = { ...keys[table], [entry]: answer() };
  const order = fields.date_order.value || null;
  if (order !== siteKeys.date_order) keys.date_order = order;
  const given = ["depth_m", "timezone"].map((name) => [name, fields[name].value.trim()]);
  return { keys, options: Object.fromEntries(given.filter(([, value]) => value)) };
}

/** @param {Blob[]} blobs */
function formOf(blobs) {
  const body = new FormData();
  for (const blob of blobs) body.append("file", blob);
  return body;
}

/** @param {boolean} previewed whether the page shows just what confirming would store */
function setPreviewed(previewed) {
  part("confirm").disabled = !previewed;
  part("again").classList.toggle("secondary", previewed);
  part("changed").hidden = previewed || !part("preview").hasChildNodes();
}

/**
 * Nothing can be changed while the files are on their way.
 * @param {string} doing
 * @param {() => Promise<string>} work returns what to say afterwards
 */
async function whileBusy(doing, work) {
  showProblem(part("upload-problem"));
  part("step").replaceChildren(element("span", { class: "spinner" }), ` ${doing}`);
  form.inert = part("preview").inert = part("files").disabled = true;
  try {
    part("step").textContent = await work();
  } catch (error) {
    part("step").textContent = "";
    showProblem(part("upload-problem"), new Error(plainly(error.message)));
  }
  form.inert = part("preview").inert = part("files").disabled = false;
}

async function preview() {
  const names = files.length > 3 ? `${files.length} files` : files.map((file) => file.name).join(", ");
  part("preview").replaceChildren();
  setPreviewed(false);
  await whileBusy(`Reading ${names}…`, async () => {
    const bytes = files.reduce((sum, file) => sum + file.size, 0);
    if (files.length > MOST_FILES || bytes > MOST_MIB * 2 ** 20) {
      throw new Error(`One upload takes ${MOST_FILES} files and ${MOST_MIB} MiB. Send these in parts.`);
    }
    const body = formOf([new Blob([JSON.stringify(choices())]), ...files]);
    const outcome = await request("POST", `${HOME}/data/preview`, body);
    form.hidden = false;
    if (outcome.receipt) {
      showReceipt(part("preview"), outcome.receipt, changeColumn);
      setPreviewed(true);
      return `Preview of ${names}. Nothing is stored until you confirm below.`;
    }
    if (outcome.suggestion) askAbout(outcome);
    const next = outcome.suggestion ? "\nAnswer below, and preview again." : "";
    showProblem(part("upload-problem"), new Error(plainly(outcome.problem) + next));
    part("upload-problem").classList.replace("danger", outcome.suggestion ? "warning" : "danger");
    return `${names} cannot be read yet. Nothing was stored.`;
  });
  (form.querySelector(":is(input, select, textarea):invalid") ?? part("step")).focus();
}

function store() {
  return whileBusy("Storing…", async () => {
    const { keys, options } = choices();
    if (Object.keys(keys).length) await request("PATCH", API, keys);
    const receipt = await request("POST", `${API}/readings?${new URLSearchParams(options)}`, formOf(files));
    location.assign(`?upload=${receipt.id}`);
    return "Stored.";
  });
}

/** @param {FileList} chosen */
function start(chosen) {
  if (!chosen.length || part("files").disabled) return;
  files = [...chosen];
  // Answers about other files must not place these.
  form.reset();
  fields.depth_m.required = fields.date_order.required = false;
  questions.clear();
  part("questions").replaceChildren();
  part("files").value = "";
  preview();
}

const dropzone = document.querySelector(".dropzone");
// The whole page takes a drop: a near miss would otherwise open the file in its place.
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    dropzone.classList.toggle("over", kind === "dragover");
    if (kind === "drop") start(event.dataTransfer.files);
  });
}
part("step").tabIndex = -1;
part("zones").append(...Intl.supportedValuesOf("timeZone").map((value) => element("option", { value })));
part("files").addEventListener("change", (event) => start(event.target.files));
part("confirm").addEventListener("click", store);
part("add-column").addEventListener("click", () => {
  const header = part("other-header").value.trim();
  if (header) changeColumn({ header });
});
form.addEventListener("input", () => setPreviewed(false));
onSubmit(form, preview);
// Files may have been chosen before this script ran.
start(part("files").files);
