// The Sediment tab: adding a deployment.

import { request } from "../api.js";
import "../charts.js";
import { submitWith } from "../forms/forms.js";
import "./watch.js";

const form = document.querySelector("#add");

/** @param {Record<string, any>} values */
async function upload(values) {
  const chooser = form.querySelector("#file");
  const [file] = chooser.files;
  if (!file) {
    chooser.focus();
    throw new Error("Choose the lander's file first.");
  }
  const query = new URLSearchParams(Object.entries(values).filter(([, value]) => value !== null));
  const body = new FormData();
  body.append("file", file);
  const status = form.querySelector("[role=status]");
  status.textContent = `Sending ${file.name}. Keep this page open until it has arrived.`;
  try {
    const made = await request("POST", `${form.dataset.api}?${query}`, body);
    location.assign(`${location.pathname}/${made.id}`);
  } finally {
    status.textContent = "";
  }
}

if (form) submitWith(form, upload);
