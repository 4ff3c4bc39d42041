/** Sends each form with a `data-request` to the API, and keeps the `data-live` regions fresh. */

import { request } from "../api.js";
import { onSubmit } from "../dom.js";
import { clearFaults, fieldsOf, readFields, showFaults } from "./fields.js";

/** Runs a form's work once at a time, and shows what goes wrong.
 * @param {HTMLFormElement} form @param {HTMLElement[]} fields
 * @param {(body: Record<string, any>) => Promise<void>} work */
export async function submit(form, fields, work) {
  if (form.ariaBusy) return;
  const problem = form.querySelector("[role=alert]");
  form.ariaBusy = "true";
  for (const line of form.querySelectorAll("[role=alert], [role=status]")) line.textContent = "";
  clearFaults(form);
  try {
    await work(await readFields(fields));
  } catch (error) {
    problem.textContent = showFaults(form, error, fields);
  } finally {
    form.ariaBusy = null;
  }
}

/** Has `work` done with the form's values whenever it is submitted.
 * @param {HTMLFormElement} form @param {(body: Record<string, any>) => Promise<void>} work
 * @param {(form: HTMLFormElement) => HTMLElement[]} [fields] gives those to read */
export function submitWith(form, work, fields = fieldsOf) {
  onSubmit(form, () => submit(form, fields(form), work));
}

/** Puts a new token into its panel, the only place where it is ever seen.
 * @param {string} token */
export function showToken(token) {
  const panel = document.getElementById("secret");
  for (const slot of panel.querySelectorAll("[data-token]")) slot.textContent = token;
  for (const button of panel.querySelectorAll("[data-copy]")) button.textContent = button.dataset.words;
  panel.hidden = false;
  panel.focus();
}

/** Each live region as the server last sent it, so that one that is the same is left alone. */
const served = new Map([...document.querySelectorAll("[data-live]")].map((region) => [region.id, region.outerHTML]));
let timer = 0;

async function refresh() {
  const reply = await fetch(location.href).catch(() => null);
  if (reply?.redirected || [403, 404].includes(reply?.status)) return location.reload();
  const stale = document.getElementById("stale");
  if (stale) stale.hidden = Boolean(reply?.ok);
  if (reply?.ok) {
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const focused = document.activeElement;
    for (const region of page.querySelectorAll("[data-live]")) {
      if (served.get(region.id) === region.outerHTML) continue;
      served.set(region.id, region.outerHTML);
      const old = document.getElementById(region.id);
      for (const { id } of old.querySelectorAll("details[open]")) page.getElementById(id)?.setAttribute("open", "");
      const hadFocus = old.contains(focused);
      old.replaceWith(region);
      if (hadFocus) (document.getElementById(focused.id) ?? region).focus({ preventScroll: true });
    }
  }
  keepFresh();
}

/** A region's `data-live` may give the seconds after which to look again. */
function keepFresh() {
  clearTimeout(timer);
  const waits = [...document.querySelectorAll("[data-live]")].map((region) => Number(region.dataset.live));
  if (waits.some(Boolean)) timer = setTimeout(refresh, 1000 * Math.min(...waits.filter(Boolean)));
}

document.addEventListener("submit", (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (!form.dataset.request) return;
  event.preventDefault();
  if (form.dataset.confirm && !confirm(form.dataset.confirm)) return;
  const [method, path] = form.dataset.request.split(" ");
  submit(form, fieldsOf(form), async (values) => {
    const body = { ...JSON.parse(form.dataset.body ?? "{}"), ...values };
    const address = form.dataset.named ? `${path}/${encodeURIComponent(body.name)}` : path;
    if (form.dataset.named) delete body.name;
    const reply = await request(method, address, method === "DELETE" ? undefined : body);
    if (!form.dataset.keep) form.reset();
    if (reply?.token) showToken(reply.token);
    await refresh();
    // Looked up anew, since the form may have lain in a region that was replaced.
    const status = (document.getElementById(form.id) ?? form).querySelector("[role=status]");
    status.textContent = form.dataset.done ?? "";
  });
});

document.addEventListener("click", async ({ target }) => {
  if (!target.dataset?.copy) return;
  const text = document.getElementById(target.dataset.copy);
  getSelection().selectAllChildren(text);
  try {
    await navigator.clipboard.writeText(text.textContent);
    target.textContent = "Copied";
  } catch {
    // Browsers keep the clipboard from pages that came over plain HTTP.
    target.textContent = "Selected: now press Ctrl+C";
  }
});

keepFresh();
