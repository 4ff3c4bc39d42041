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

// Plotly cannot measure a sheet of paper. These fit both A4 and Letter.
const PAPER_WIDTH = 690;
const PAPER_COLOURS = { card: "#fff", text: "#14262f", muted: "#526570", line: "#dce5ea", gap: "#d9dcde" };

/**
 * The page's colours and type, as a Plotly template.
 * @param {{type?: string}[]} traces
 * @param {Record<string, string>} [colours] in place of the page's
 * @returns {object}
 */
function theme(traces, colours = {}) {
  const style = getComputedStyle(document.body);
  /** @param {string} name */
  const colour = (name) => colours[name] ?? style.getPropertyValue(`--${name}`).trim();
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
      plot_bgcolor: colour(traces[0]?.type === "heatmap" ? "gap" : "card"),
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
  const timed = plots.filter((plot) => plot.layout?.xaxis?.type === "date");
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

/**
 * Plotly would move milliseconds on a date axis into the browser's time zone, but leaves stamps alone.
 * @param {{x?: {dtype?: string, bdata?: string}}} trace
 * @returns {object}
 */
function withStamps(trace) {
  if (trace.x?.dtype !== "f8") return trace;
  const bytes = Uint8Array.from(atob(trace.x.bdata), (letter) => letter.charCodeAt(0));
  const x = Array.from(new Float64Array(bytes.buffer), (ms) => new Date(Math.round(ms)).toJSON()?.slice(0, -1) ?? null);
  return { ...trace, x };
}

/**
 * Draws a figure in the page's colours, in place of any that the element has.
 * @param {HTMLElement} element
 * @param {{data: object[], layout: object}} figure
 */
export async function draw(element, { data, layout }) {
  const traces = layout.xaxis?.type === "date" ? data.map(withStamps) : data;
  await Plotly.react(element, traces, { ...layout, template: theme(data) }, CONFIG);
  element.removeAttribute("aria-busy");
}

/**
 * Draws each `.plot` that is followed by its JSON, and raises "drawn" on it.
 * @param {ParentNode} root
 */
export async function drawAll(root) {
  const plots = [...root.querySelectorAll('.plot:not([data-taken]):has(+ [type="application/json"])')];
  for (const plot of plots) plot.dataset.taken = "";
  for (const plot of plots) {
    if (!plot.isConnected) return;
    await draw(plot, JSON.parse(plot.nextElementSibling.textContent));
    plot.dispatchEvent(new Event("drawn", { bubbles: true }));
    // Lets the browser show each chart as soon as it is ready.
    await new Promise((resolve) => setTimeout(resolve));
  }
  linkTimeAxes(plots);
}

/** @param {(plot: HTMLElement) => object} change gives the keys of a plot's layout to set */
function restyle(change) {
  for (const plot of document.querySelectorAll(".js-plotly-plot")) Plotly.update(plot, {}, change(plot));
}

const followTheme = () => restyle((plot) => ({ template: theme(plot.data) }));
dark.addEventListener("change", followTheme);
document.addEventListener("themechange", followTheme);
addEventListener("beforeprint", () =>
  restyle((plot) => ({
    template: theme(plot.data, PAPER_COLOURS),
    width: plot.closest(".pair, .multiples") ? PAPER_WIDTH / 2 - 8 : PAPER_WIDTH,
    height: plot.closest(".pair") ? 340 : 235,
  })),
);
addEventListener("afterprint", () =>
  restyle((plot) => ({ template: theme(plot.data), width: null, height: null, autosize: true })),
);

drawAll(document);
