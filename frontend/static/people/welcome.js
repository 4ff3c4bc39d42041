/** Makes the first account, and signs in with it. */

import { request } from "../api.js";
import { submitWith } from "../forms/forms.js";

const form = /** @type {HTMLFormElement} */ (document.getElementById("welcome"));

submitWith(form, async (account) => {
  await request("POST", "/api/v1/users", { ...account, server_admin: true });
  form.submit();
});
