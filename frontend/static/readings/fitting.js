// Shows how far the fit has come after an upload or an edit.

import { request } from "../api.js";
import { element } from "../dom.js";
import { API, HOME } from "./setting.js";

const POLL_MS = 1500;

/** @param {number} count */
const days = (count) => `${count.toLocaleString("en")} day${count === 1 ? "" : "s"}`;

/** @param {HTMLElement} notice */
export async function followFit(notice) {
  const [words, bar] = notice.children;
  let most = Number(notice.dataset.waiting);
  for (;;) {
    const site = await request("GET", API).catch((error) => {
      words.textContent = error.message;
    });
    if (site?.days_waiting === 0) return finish(notice, site);
    if (site) {
      most = Math.max(most, site.days_waiting);
      Object.assign(bar, { max: most, value: most - site.days_waiting });
      words.textContent = `Fitting: ${days(site.days_waiting)} to go. You may leave this page.`;
    }
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

/**
 * @param {HTMLElement} notice
 * @param {{days_failed: number, fit_error: string | null, last_day: string | null}} site
 */
function finish(notice, site) {
  const [words, bar] = notice.children;
  // The bar stays, so that the chart does not move under someone's drag.
  Object.assign(bar, { max: 1, value: 1 });
  if (site.days_failed) {
    notice.classList.add("warning");
    words.textContent = `${days(site.days_failed)} could not be fitted: ${site.fit_error}`;
  } else if (site.last_day) {
    notice.classList.add("good");
    words.replaceChildren("The fit is up to date. ", element("a", { href: HOME }, "See the rates"));
  } else {
    words.textContent = "There is nothing to fit until the site has oxygen or water temperature.";
  }
}
