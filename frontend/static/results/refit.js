// The button that refits the days which an earlier version stored.

import { request, showProblem } from "../api.js";

const button = document.querySelector("#refit");

button.addEventListener("click", async () => {
  const { runs, start, end } = button.dataset;
  button.disabled = true;
  try {
    await request("POST", runs, { start, end });
    location.reload();
  } catch (error) {
    showProblem(document.querySelector("#refit-problem"), error);
    button.disabled = false;
  }
});
