// Parts of a page that the server renders on request.

const TOO_BUSY = 429;

/**
 * @param {string} address
 * @returns {Promise<Node[]>}
 */
export async function fetchPart(address) {
  const reply = await fetch(address).catch(() => {
    throw new Error("The server does not answer. Check your connection.");
  });
  if (reply.redirected) throw new Error("You are signed out. Reload this page to sign in.");
  if (reply.status === TOO_BUSY) throw new Error("The server is busy with other fits.");
  if (!reply.ok) throw new Error(`The server could not make this part (${reply.status}).`);
  return [...new DOMParser().parseFromString(await reply.text(), "text/html").body.childNodes];
}
