// Builds elements without parsing HTML, so that users' text stays text.

/**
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
