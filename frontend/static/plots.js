// Hearing what is done to the charts that charts.js draws.

const DOUBLE_CLICK_MS = 350;
/** @type {number | undefined} */
let opening;

/**
 * Calls `listen` once for each chart in the holder, now or when it has been drawn.
 * @param {string} holder a selector
 * @param {(plot: HTMLElement) => void} listen
 */
export function forEachPlot(holder, listen) {
  const heard = new WeakSet();
  function listenToNew() {
    for (const plot of document.querySelectorAll(`${holder} .js-plotly-plot:not([aria-busy])`)) {
      if (!heard.has(plot)) listen(plot);
      heard.add(plot);
    }
  }
  // The first chart may have been drawn before this module ran.
  listenToNew();
  document.addEventListener("drawn", listenToNew);
}

/**
 * Waits to see whether a click is the first half of a double click, which ends a zoom.
 * @param {HTMLElement} plot
 * @param {(point: any) => void} open
 */
export function onSingleClick(plot, open) {
  plot.on("plotly_doubleclick", () => clearTimeout(opening));
  plot.on("plotly_click", ({ points, event }) => {
    clearTimeout(opening);
    if (!(event.detail > 1)) opening = setTimeout(open, DOUBLE_CLICK_MS, points[0]);
  });
}
