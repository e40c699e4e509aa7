// What lasts as long as the tab. A browser may refuse storage, or have no room: then things last as long as the page.

/** @type {Map<string, unknown>} */
const held = new Map();

/**
 * Two servers behind one proxy share an origin, and so their storage.
 * @param {string} name
 */
function item(name) {
  return `keytrail ${name} ${location.pathname}`;
}

/**
 * @template Value
 * @param {string} name
 * @param {Value} otherwise
 * @returns {Value}
 */
export function kept(name, otherwise) {
  try {
    if (!held.has(name)) held.set(name, JSON.parse(sessionStorage.getItem(item(name)) ?? "null"));
  } catch {
    // There is nothing to be had.
  }
  return /** @type {Value} */ (held.get(name) ?? otherwise);
}

/**
 * @param {string} name
 * @param {unknown} value
 */
export function keep(name, value) {
  held.set(name, value);
  try {
    sessionStorage.setItem(item(name), JSON.stringify(value));
  } catch {
    // It is held all the same.
  }
}

/** A text that no one else has. It does without crypto.randomUUID, which a page on plain HTTP lacks. */
export function token() {
  return crypto.getRandomValues(new BigUint64Array(2)).join("-");
}
