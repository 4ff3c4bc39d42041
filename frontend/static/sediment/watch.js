// Follows the deployments that are being processed, and shows their results when they are done.

import { request } from "../api.js";
import { element } from "../dom.js";

const POLL_MS = 1500;
const REFUSALS = [401, 403, 404];
let filling = false;
document.addEventListener("input", ({ target }) => {
  filling ||= Boolean(target.closest("form[data-api]"));
});

/** @param {HTMLElement} holder */
async function watch(holder) {
  const [bar, words] = holder.children;
  let ended = false;
  try {
    if (!document.hidden) {
      const now = await request("GET", holder.dataset.watch);
      bar.value = now.progress;
      ended = Boolean(now.finished_at);
      const news = now.error ?? `${now.status === "queued" ? "Waiting for its turn" : "Being processed"}. You can leave this page.`;
      if (words.textContent !== news) words.textContent = news;
    }
  } catch (error) {
    words.textContent = error.message;
    ended = REFUSALS.includes(error.status);
  }
  if (!ended) setTimeout(watch, POLL_MS, holder);
  // A reload would empty the form, or break off an upload.
  else if (filling) words.replaceChildren(element("a", { href: location.pathname }, "Processing has ended. Show the results"));
  else location.reload();
}

for (const holder of document.querySelectorAll("[data-watch]")) watch(holder);
