// The left and right arrow keys turn to the day before and the day after.

import "../charts.js";

const LINKS = { ArrowLeft: "a[rel=prev]", ArrowRight: "a[rel=next]" };

addEventListener("keydown", (event) => {
  const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  if (modified || !(event.key in LINKS) || event.target.closest("input, select, .scroll")) return;
  document.querySelector(LINKS[event.key])?.click();
});
