// Draws the figures that a page carries. The report inlines this file, so it imports nothing.

const dark = matchMedia("(prefers-color-scheme: dark)");
const touch = matchMedia("(pointer: coarse)");

const CONFIG = {
  responsive: true,
  displaylogo: false,
  showTips: false,
  displayModeBar: false,
  doubleClick: "reset",
};

/**
 * The page's colours and type, as a Plotly template.
 * @param {{type: string}[]} traces
 * @returns {object}
 */
function theme(traces) {
  const style = getComputedStyle(document.body);
  /** @param {string} name */
  const colour = (name) => style.getPropertyValue(`--${name}`).trim();
  const axis = {
    gridcolor: colour("line"),
    linecolor: colour("line"),
    tickcolor: colour("line"),
    zerolinecolor: colour("muted"),
    spikecolor: colour("muted"),
    spikethickness: -2,
    title: { font: { size: 12 } },
  };
  return {
    layout: {
      font: { family: style.fontFamily, size: 12, color: colour("muted") },
      paper_bgcolor: colour("card"),
      // Behind a heatmap, so that a gap does not pass for a pale value.
      plot_bgcolor: colour(traces[0].type === "heatmap" ? "gap" : "card"),
      hoverlabel: {
        align: "left",
        bgcolor: colour("card"),
        bordercolor: colour("muted"),
        font: { color: colour("text") },
      },
      // On a touch screen, a drag must scroll the page.
      dragmode: touch.matches ? false : "zoom",
      xaxis: axis,
      yaxis: axis,
    },
  };
}

/**
 * Zooming one time axis zooms them all.
 * @param {HTMLElement[]} plots
 */
function linkTimeAxes(plots) {
  const timed = plots.filter((plot) => plot.layout.xaxis.type === "date");
  for (const source of timed) {
    source.on("plotly_relayout", () => {
      const range = source.layout.xaxis.range;
      for (const plot of timed) {
        if (String(plot.layout.xaxis.range) !== String(range)) {
          // Unlike relayout, update does not raise this event again.
          Plotly.update(plot, {}, { "xaxis.range": [...range] });
        }
      }
    });
  }
}

/** @param {HTMLElement} plot */
async function draw(plot) {
  const { data, layout } = JSON.parse(plot.nextElementSibling.textContent);
  await Plotly.newPlot(plot, data, { ...layout, template: theme(data) }, CONFIG);
  plot.removeAttribute("aria-busy");
}

const plots = [...document.querySelectorAll(".plot")];
for (const plot of plots) {
  await draw(plot);
  // Lets the browser show each chart as soon as it is ready.
  await new Promise((resolve) => setTimeout(resolve));
}
linkTimeAxes(plots);
dark.addEventListener("change", () => {
  for (const plot of plots) Plotly.update(plot, {}, { template: theme(plot.data) });
});
