// Requests to this server on behalf of the signed-in browser.

/** A refusal, in the server's words. `status` is 0 if the server was not reached. */
class Problem extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} method
 * @param {string} path from the root, such as "/api/v1/sites"
 * @param {object | Blob | FormData} [body] a file or form goes as it is, all else as JSON
 * @returns {Promise<any>} the reply's JSON, or null if it has none
 * @throws {Problem}
 */
export async function request(method, path, body) {
  const token = document.querySelector('meta[name="csrf-token"]')?.content;
  const headers = token ? { "X-CSRF-Token": token } : {};
  const isJson = !(body === undefined || body instanceof Blob || body instanceof FormData);
  if (isJson) headers["Content-Type"] = "application/json";
  let reply;
  try {
    reply = await fetch(path, { method, headers, body: isJson ? JSON.stringify(body) : body });
  } catch {
    throw new Problem("The server does not answer. Check your connection, and try again.", 0);
  }
  const answer = await reply.json().catch(() => null);
  if (reply.ok && !reply.redirected) return answer;
  // The pages' own routes send a stranger on to the sign-in form.
  if (reply.redirected || reply.status === 401) {
    throw new Problem("You are signed out. Sign in again in another tab, then reload this page.", 401);
  }
  const message = answer?.detail ?? `The server refused this (${reply.status}). Reload the page, and try again.`;
  throw new Problem(message, reply.status);
}

/**
 * Shows an error in an element, or with no error hides the element.
 * @param {HTMLElement} element
 * @param {Error | null} [error]
 */
export function showProblem(element, error) {
  element.classList.add("notice", "danger");
  element.setAttribute("role", "alert");
  element.hidden = !error;
  element.textContent = error?.message ?? "";
  if (error) element.scrollIntoView({ block: "nearest" });
}

/**
 * Reloads the page once `send` has succeeded, and shows its error in `problem` otherwise.
 * @param {HTMLButtonElement} button is disabled meanwhile
 * @param {HTMLElement} problem
 * @param {() => Promise<unknown>} send
 */
export async function sendAndReload(button, problem, send) {
  showProblem(problem);
  button.disabled = true;
  try {
    await send();
    location.reload();
  } catch (error) {
    showProblem(problem, error);
    button.disabled = false;
  }
}
