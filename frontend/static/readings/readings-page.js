// The readings page: one sensor's chart, and its edits.

import { askForReasons } from "./actions.js";
import { followFit } from "./fitting.js";
import { carried } from "./setting.js";

const [fitting, plot, editing] = ["fitting", "series", "edit"].map((id) => document.getElementById(id));
if (fitting) followFit(fitting);
askForReasons();
const editor = editing && (await import("./edit.js"));
if (plot) {
  const { draw } = await import("../charts.js");
  const figure = carried("series-figure");
  // On a touch screen, a drag must scroll the page.
  if (editor && !matchMedia("(pointer: coarse)").matches) {
    Object.assign(figure.layout, { dragmode: "select", selectdirection: "h" });
  }
  await draw(plot, figure);
  editor?.selectOn(plot);
}
