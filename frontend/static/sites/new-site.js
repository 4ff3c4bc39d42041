/** Creates a site and its first upload token. */

import { request } from "../api.js";
import { FieldError } from "../forms/fields.js";
import { showToken, submitWith } from "../forms/forms.js";

const form = /** @type {HTMLFormElement} */ (document.getElementById("new-site"));
const [name, slug] = ["name", "slug"].map((key) => form.elements.namedItem(key));
const SPELLED = { æ: "ae", ø: "oe", ß: "ss", ł: "l", ð: "d", þ: "th" };
let suggested = "";

/** @param {string} text */
function slugOf(text) {
  const letters = text.toLowerCase().normalize("NFKD").replace(/\p{M}/gu, "");
  const words = letters.replace(/./g, (letter) => SPELLED[letter] ?? letter).match(/[a-z0-9]+/g);
  return (words ?? []).join("-").slice(0, 64);
}

name.addEventListener("input", () => {
  if (slug.value !== suggested && slug.value) return;
  suggested = slugOf(name.value);
  slug.value = suggested;
});

/** @param {Record<string, any>} values */
async function createSite(values) {
  const given = Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null));
  try {
    return await request("POST", "/api/v1/sites", given);
  } catch (error) {
    if (error.status !== 409) throw error;
    const complaint = "Another site has this short name. Choose a different one.";
    throw new AggregateError([new FieldError(slug.closest("[data-key]"), complaint)]);
  }
}

submitWith(form, async (values) => {
  const site = await createSite(values);
  const made = await request("POST", `/api/v1/sites/${site.slug}/tokens`, { name: "first logger" }).catch(() => null);
  for (const slot of document.querySelectorAll("[data-slug]")) slot.textContent = site.slug;
  for (const link of document.querySelectorAll("[data-page]")) link.href = `/sites/${site.slug}/${link.dataset.page}`;
  const heading = document.getElementById("ready-heading");
  heading.textContent = `${site.name} is ready`;
  form.hidden = true;
  document.getElementById("ready").hidden = false;
  if (made) showToken(made.token);
  else document.getElementById("no-token").hidden = false;
  heading.focus();
});
