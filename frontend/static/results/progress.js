// Keeps a page current while its site has days to fit, or waits for its first readings.

const POLL_MS = 2000;

const status = document.querySelector("[data-progress]");
// Absent until the first upload.
const count = status.querySelector("output");

/**
 * @returns {Promise<{waiting: number, uploaded: boolean} | null>} null while the server is away
 */
async function progress() {
  try {
    const reply = await fetch(status.dataset.progress);
    return reply.ok ? await reply.json() : null;
  } catch {
    return null;
  }
}

async function poll() {
  const now = document.hidden ? null : await progress();
  if (now && (count ? now.waiting === 0 : now.uploaded)) {
    location.reload();
    return;
  }
  if (now && count) count.textContent = now.waiting.toLocaleString("en");
  setTimeout(poll, POLL_MS);
}

setTimeout(poll, POLL_MS);
