// A deployment's page: choosing a burst, changing the settings, and deleting it.

import { request, showProblem } from "../api.js";
import { drawAll } from "../charts.js";
import { fetchPart } from "../parts.js";
import { fieldsOf, stateOf } from "../forms/fields.js";
import { submit } from "../forms/forms.js";
import "./watch.js";

const DOUBLE_CLICK_MS = 350;

/** @param {HTMLElement} section */
function chooseBursts(section) {
  const [form, holder, problem] = ["#pick", "#chosen", "#burst-problem"].map((id) => section.querySelector(id));
  const input = form.elements.burst;
  let wanted;
  let opening;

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

  /** @param {number} number */
  function open(number) {
    section.scrollIntoView();
    show(number);
  }

  // The first chart may have been drawn before this module ran.
  const heard = new WeakSet();
  function listen() {
    for (const plot of document.querySelectorAll("#series .js-plotly-plot:not([aria-busy])")) {
      if (heard.has(plot)) continue;
      heard.add(plot);
      plot.on("plotly_doubleclick", () => clearTimeout(opening));
      plot.on("plotly_click", ({ points, event }) => {
        clearTimeout(opening);
        // Waits to see whether this is the first half of a double click, which ends a zoom.
        if (!(event.detail > 1)) opening = setTimeout(open, DOUBLE_CLICK_MS, points[0].customdata);
      });
    }
  }
  listen();
  document.addEventListener("drawn", listen);

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    show(input.valueAsNumber);
  });
  form.addEventListener("click", ({ target }) => {
    if (!target.dataset.step) return;
    input.stepUp(Number(target.dataset.step));
    form.requestSubmit();
  });
}

/**
 * Puts the burst into the address, and into the links that change the unit.
 * @param {number} number
 */
function remember(number) {
  /** @param {string} address */
  const withBurst = (address) => {
    const changed = new URL(address);
    changed.searchParams.set("burst", number);
    return changed;
  };
  history.replaceState(null, "", withBurst(location.href));
  for (const link of document.querySelectorAll("a[data-unit]")) link.href = withBurst(link.href);
}

/** @param {HTMLFormElement} form */
function offerChanges(form) {
  const saved = new Map(fieldsOf(form).map((field) => [field, stateOf(field)]));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const changed = [...saved.keys()].filter((field) => stateOf(field) !== saved.get(field));
    submit(form, changed, async (patch) => {
      await request("PATCH", form.dataset.api, patch);
      location.assign(location.pathname);
    });
  });

  const dialog = document.querySelector("#deleting");
  const question = dialog.querySelector("form");
  form.querySelector("#delete").addEventListener("click", () => dialog.showModal());
  question.querySelector("[type=button]").addEventListener("click", () => dialog.close());
  question.addEventListener("submit", (event) => {
    event.preventDefault();
    submit(question, [], async () => {
      await request("DELETE", form.dataset.api);
      location.assign(question.dataset.then);
    });
  });
}

const [bursts, settings] = ["#burst", "#change"].map((id) => document.querySelector(id));
if (bursts) chooseBursts(bursts);
if (settings) offerChanges(settings);
