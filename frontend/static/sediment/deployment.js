// A deployment's page: choosing a burst, changing the settings, and deleting it.

import { request, showProblem } from "../api.js";
import { drawAll } from "../charts.js";
import { onSubmit, withQuery } from "../dom.js";
import { changesOf } from "../forms/fields.js";
import { submitWith } from "../forms/forms.js";
import { fetchPart } from "../parts.js";
import { forEachPlot, onSingleClick } from "../plots.js";
import "./watch.js";

/** @param {HTMLElement} section */
function chooseBursts(section) {
  const [form, holder, problem] = ["#pick", "#chosen", "#burst-problem"].map((id) => section.querySelector(id));
  const input = form.elements.burst;
  let wanted;

  /** @param {number} number */
  async function show(number) {
    wanted = number;
    input.value = number;
    holder.setAttribute("aria-busy", "true");
    try {
      const nodes = await fetchPart(`${section.dataset.parts}/${number}${location.search}`);
      if (wanted !== number) return;
      for (const plot of holder.querySelectorAll(".js-plotly-plot")) Plotly.purge(plot);
      holder.replaceChildren(...nodes);
      showProblem(problem, null);
      remember(number);
      drawAll(holder);
    } catch (error) {
      showProblem(problem, error);
    }
    holder.removeAttribute("aria-busy");
  }

  /** @param {{customdata: number}} point */
  function open(point) {
    section.scrollIntoView();
    show(point.customdata);
  }

  forEachPlot("#series", (plot) => onSingleClick(plot, open));
  onSubmit(form, () => show(input.valueAsNumber));
  form.addEventListener("click", ({ target }) => {
    if (!target.dataset.step) return;
    input.stepUp(Number(target.dataset.step));
    form.requestSubmit();
  });
}

/**
 * Puts the burst into the address, and into the links that change the unit.
 * @param {number} burst
 */
function remember(burst) {
  history.replaceState(null, "", withQuery(location.href, { burst }));
  for (const link of document.querySelectorAll("a[data-unit]")) link.href = withQuery(link.href, { burst });
}

/** @param {HTMLFormElement} form */
function offerChanges(form) {
  /** @param {Record<string, any>} patch */
  async function save(patch) {
    await request("PATCH", form.dataset.api, patch);
    location.assign(location.pathname);
  }
  submitWith(form, save, changesOf(form));

  const dialog = document.querySelector("#deleting");
  const question = dialog.querySelector("form");
  form.querySelector("#delete").addEventListener("click", () => dialog.showModal());
  question.querySelector("[type=button]").addEventListener("click", () => dialog.close());
  submitWith(question, async () => {
    await request("DELETE", form.dataset.api);
    location.assign(question.dataset.then);
  });
}

const [bursts, settings] = ["#burst", "#change"].map((id) => document.querySelector(id));
if (bursts) chooseBursts(bursts);
if (settings) offerChanges(settings);
