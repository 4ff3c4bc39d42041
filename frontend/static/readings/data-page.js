// The data page: adding files, receipts and downloads.

import { showProblem } from "../api.js";
import { askForReasons } from "./actions.js";
import { followFit } from "./fitting.js";
import { showReceipt } from "./receipt.js";
import { carried } from "./setting.js";

/**
 * Keeps the chosen days in the page's address and in each download's.
 * @param {HTMLFormElement} form
 */
function followPeriod(form) {
  const { start, end } = form.elements;
  const backwards = start.value && end.value && start.value > end.value;
  const problem = backwards ? new Error("The first day is after the last. Swap them.") : null;
  showProblem(document.getElementById("download-problem"), problem);
  document.querySelector(".exports").inert = Boolean(backwards);
  /** @param {string} address */
  const withDays = (address) => {
    const url = new URL(address);
    for (const day of [start, end]) {
      if (day.value && day.validity.valid) url.searchParams.set(day.name, day.value);
      else url.searchParams.delete(day.name);
    }
    return url;
  };
  for (const link of document.querySelectorAll(".exports a")) link.href = withDays(link.href);
  history.replaceState(null, "", withDays(location.href));
}

const [receipt, fitting, period, adding] = ["receipt-body", "fitting", "download-period", "add"].map((id) =>
  document.getElementById(id),
);
if (receipt) showReceipt(receipt, carried("receipt-data"));
if (fitting) followFit(fitting);
if (period) {
  period.addEventListener("change", () => followPeriod(period));
  followPeriod(period);
}
askForReasons();
if (adding) await import("./upload.js");
