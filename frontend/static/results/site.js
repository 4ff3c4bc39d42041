// The site page: changes of view without a reload, zooming that fetches detail, and opening a day.

import { showProblem } from "../api.js";
import { drawAll } from "../charts.js";
import { withQuery } from "../dom.js";
import { forEachPlot, onSingleClick } from "../plots.js";

const DAY_MS = 86_400_000;
const holder = document.querySelector("#view");
const problem = document.querySelector("#view-problem");
/** @type {AbortController | undefined} */
let loading;
let shown = location.search;

/**
 * Shows the view at an address, keeping `anchor` where it is on the screen.
 * @param {URL | string} address
 * @param {Element | null} anchor an element with an id
 * @param {object | null} [state] for a new step in the history
 */
async function show(address, anchor, state = null) {
  loading?.abort();
  loading = new AbortController();
  const { signal } = loading;
  holder.setAttribute("aria-busy", "true");
  let fresh;
  try {
    const reply = await fetch(address, { signal });
    fresh = new DOMParser().parseFromString(await reply.text(), "text/html").querySelector("#view");
  } catch {
    if (signal.aborted) return;
    holder.removeAttribute("aria-busy");
    showProblem(problem, new Error("The server does not answer. Check your connection, and try again."));
    return;
  }
  // Some other page, such as the sign-in form.
  if (!fresh) return location.assign(address);

  if (state) history.pushState(state, "", address);
  shown = location.search;
  const top = anchor?.getBoundingClientRect().top;
  const focused = document.activeElement.id;
  for (const plot of holder.querySelectorAll(".js-plotly-plot")) Plotly.purge(plot);
  holder.replaceChildren(...fresh.childNodes);
  holder.removeAttribute("aria-busy");
  showProblem(problem, null);
  document.getElementById(focused)?.focus({ preventScroll: true });
  const moved = document.getElementById(anchor?.id);
  if (moved) scrollBy({ top: moved.getBoundingClientRect().top - top, behavior: "instant" });
  await drawAll(holder);
}

/**
 * @param {string} stamp a place on a time axis
 * @param {number} [shift] in days
 * @returns {string} its date
 */
function dayOf(stamp, shift = 0) {
  return new Date(Date.parse(stamp.slice(0, 10)) + shift * DAY_MS).toISOString().slice(0, 10);
}

/** @param {string} day */
function openDay(day) {
  location.assign(`${location.pathname}/days/${day}${location.search}`);
}

/**
 * @param {HTMLElement} plot
 * @param {Record<string, string>} change
 */
function zoom(plot, change) {
  const [from, to] = [change["xaxis.range[0]"], change["xaxis.range[1]"]];
  const { first, last } = holder.querySelector("[data-first]").dataset;
  if (!from || !to) return;
  const [start, end] = [dayOf(from), dayOf(to, to.length > 10 ? 0 : -1)];
  if (start === first && end === last) return;
  const address = withQuery(location.href, { start, end });
  show(address, plot.closest("figure"), { wider: [...(history.state?.wider ?? []), [first, last]] });
}

/** @param {HTMLElement} plot */
function zoomOut(plot) {
  const wider = [...(history.state?.wider ?? [])];
  const period = wider.pop();
  if (!period) return;
  const address = withQuery(location.href, { start: period[0], end: period[1] });
  show(address, plot.closest("figure"), { wider });
}

/** @param {HTMLElement} plot */
function listen(plot) {
  if (plot.layout.xaxis.type !== "date") return;
  plot.on("plotly_relayout", (change) => zoom(plot, change));
  plot.on("plotly_doubleclick", () => zoomOut(plot));
  onSingleClick(plot, ({ x, xaxis }) => openDay(new Date(xaxis.d2c(x)).toISOString().slice(0, 10)));
}

forEachPlot("#view", listen);
holder.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-view]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const keepsPeriod = !link.closest(".period");
  show(link.href, link, { wider: keepsPeriod ? history.state?.wider : [] });
});
holder.addEventListener("submit", (event) => {
  if (event.target.id !== "open-day") return;
  event.preventDefault();
  openDay(event.target.elements.day.value);
});

// A jump within the page is a step in the history too, but changes no view.
addEventListener("popstate", () => location.search === shown || show(location.href, null));
