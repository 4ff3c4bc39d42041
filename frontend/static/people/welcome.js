/** Makes the first account, and signs in with it. */

import { request } from "../api.js";
import { fieldsOf } from "../forms/fields.js";
import { submit } from "../forms/forms.js";

const form = /** @type {HTMLFormElement} */ (document.getElementById("welcome"));

form.addEventListener("submit", (event) => {
  event.preventDefault();
  submit(form, fieldsOf(form), async (account) => {
    await request("POST", "/api/v1/users", { ...account, server_admin: true });
    form.submit();
  });
});
