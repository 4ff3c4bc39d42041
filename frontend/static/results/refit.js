// The button that refits the days which an earlier version stored.

import { request, sendAndReload } from "../api.js";

const [button, problem] = ["#refit", "#refit-problem"].map((id) => document.querySelector(id));
const { runs, start, end } = button.dataset;

button.addEventListener("click", () => sendAndReload(button, problem, () => request("POST", runs, { start, end })));
