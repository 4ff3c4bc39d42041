// What the page says of its site, and the site's clock. The browser's own zone plays no part.

/**
 * @param {string} id of a script element that holds JSON
 * @returns {any}
 */
export function carried(id) {
  return JSON.parse(document.getElementById(id).textContent);
}

const { slug, zone, fixedOffsetS, variables } = carried("setting");

export { variables, zone };
export const HOME = `/sites/${slug}`;
export const API = `/api/v1${HOME}`;
export const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** @param {number} instant in ms since 1970 */
function offsetMs(instant) {
  if (fixedOffsetS !== null) return fixedOffsetS * 1000;
  const said = new Date(instant).toLocaleString("en-US", { timeZone: zone, timeZoneName: "longOffset" });
  const [, sign, hours = 0, minutes = 0, seconds = 0] = said.match(/GMT(?:([-−+])(\d+):(\d+)(?::(\d+))?)?/);
  return (sign === "+" ? 1000 : -1000) * (hours * 3600 + minutes * 60 + Number(seconds));
}

/**
 * When the site's clocks showed a time: never as summer time starts, twice as it ends.
 * @param {string} wall such as "2024-06-01T14:30"
 * @returns {number[]} in ms since 1970, earliest first
 */
export function instantsOf(wall) {
  const shown = Date.parse(`${wall}Z`);
  if (Number.isNaN(shown)) return [];
  const offsets = new Set([offsetMs(shown - DAY_MS), offsetMs(shown + DAY_MS)]);
  return [...offsets].map((offset) => shown - offset).filter((at) => at + offsetMs(at) === shown);
}

/** @param {string} stamp with its zone */
export function showTime(stamp) {
  const instant = Date.parse(stamp);
  const wall = new Date(instant + offsetMs(instant));
  const day = `${wall.getUTCDate()} ${MONTHS[wall.getUTCMonth()]} ${wall.getUTCFullYear()}`;
  return `${day}, ${wall.toISOString().slice(11, 19).replace(/:00$/, "")}`;
}
