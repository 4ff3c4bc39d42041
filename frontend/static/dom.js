// Elements, forms and addresses.

/**
 * Parses no HTML, so that users' text stays text.
 * For example `element("a", { href: "/", class: "note", onclick: leave }, "All ", count)`.
 * Attributes and children that are null, undefined or false are left out.
 * @param {string} tag
 * @param {Record<string, string | number | boolean | EventListener | null | undefined>} [attributes]
 * @param {...any} children nodes, text, or arrays of them
 * @returns {HTMLElement}
 */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (!isPresent(value)) continue;
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.flat(2).filter(isPresent));
  return node;
}

/** @param {unknown} value */
function isPresent(value) {
  return value !== null && value !== undefined && value !== false;
}

/**
 * Runs `act` in place of the browser's own way to send the form.
 * @param {HTMLFormElement} form @param {() => unknown} act
 */
export function onSubmit(form, act) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    act();
  });
}

/**
 * @param {string} address
 * @param {Record<string, string | number | null>} values for its query; null takes a name out
 */
export function withQuery(address, values) {
  const url = new URL(address);
  for (const [name, value] of Object.entries(values)) {
    if (value === null) url.searchParams.delete(name);
    else url.searchParams.set(name, value);
  }
  return url;
}
