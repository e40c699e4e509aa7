// Addresses. All that a view shows is in the query string, so the page works at any path and every view can be shared.

/** @typedef {Record<string, string | number | string[] | undefined>} Parameters */

/**
 * Leaves out what is empty, and repeats the name for each item of a list.
 * @param {Parameters} parameters
 */
export function encode(parameters) {
  const pairs = Object.entries(parameters).flatMap(([name, value]) =>
    [value ?? []].flat().flatMap((item) => (item === "" ? [] : [[name, String(item)]])),
  );
  return new URLSearchParams(pairs).toString();
}

/** @param {Parameters} parameters */
export function href(parameters) {
  const query = encode(parameters);
  return query ? `?${query}` : "./";
}

/** @param {string} id */
export function entityHref(id) {
  return href({ view: "entity", id });
}

/**
 * The present address with some parameters changed.
 * @param {Parameters} changes
 */
export function amended(changes) {
  const now = new URLSearchParams(location.search);
  return href({ ...Object.fromEntries([...now.keys()].map((name) => [name, now.getAll(name)])), ...changes });
}

/**
 * Goes to an address of this page. A draft, such as half a word, is replaced by whatever is typed or submitted next,
 * so that Back steps through searches and not through letters.
 * @param {string} address
 * @param {{draft?: boolean, overDraft?: boolean}} [options]
 */
export function go(address, { draft = false, overDraft = draft } = {}) {
  if ((overDraft && history.state?.draft) || new URL(address, location.href).href === location.href) {
    history.replaceState({ draft }, "", address);
  } else {
    history.replaceState({ scroll: scrollY }, "");
    history.pushState({ draft }, "", address);
  }
  dispatchEvent(new Event("navigated"));
}

/**
 * Calls back now and on each move. On the way back it passes how far that place was scrolled.
 * @param {(parameters: URLSearchParams, scroll?: number) => void} show
 */
export function follow(show) {
  const arrive = () => show(new URLSearchParams(location.search), history.state?.scroll);
  addEventListener("popstate", arrive);
  addEventListener("navigated", arrive);
  addEventListener("click", (event) => {
    const link = event.composedPath().find((target) => target instanceof HTMLAnchorElement);
    const address = link?.getAttribute("href") ?? "";
    const modified = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (modified || !(address === "./" || address.startsWith("?"))) return;
    event.preventDefault();
    go(address);
  });
  arrive();
}
