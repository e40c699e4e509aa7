// The shell: it shows the view that the address names, and has it refreshed when the data changes.

/** @import { View } from "./types.js" */
import { button, fill, h } from "./lib/dom.js";
import { refreshWhenThere, watch } from "./lib/live.js";
import { notes } from "./lib/place.js";
import { follow, go } from "./lib/router.js";
import { whileWaiting } from "./lib/waiting.js";
import { notice } from "./parts/panel.js";
import { banner, following } from "./parts/state.js";
import * as search from "./views/search.js";

/** @type {Map<string, () => Promise<{open(): View}>>} */
const views = new Map(
  Object.entries({
    search: async () => search,
    entity: () => import("./views/entity.js"),
    connect: () => import("./views/connect.js"),
    query: () => import("./views/query.js"),
    data: () => import("./views/data.js"),
  }),
);

const main = /** @type {HTMLElement} */ (document.querySelector("main"));

/** @type {{name: string, view: View} | undefined} */
let current;
let moves = 0;

// A view starts after both: its diagrams are fitted to their text, and no change may slip by before the watch begins.
const font = document.fonts.load("1em Inter");
const watching = watch(async () => current?.view.refresh());

/** @param {URLSearchParams} parameters */
async function show(parameters) {
  const asked = parameters.get("view") ?? "";
  const name = views.has(asked) ? asked : "search";
  const move = ++moves;
  if (current?.name !== name) {
    const [module] = await whileWaiting(main, Promise.allSettled([views.get(name)?.(), font, watching]));
    if (move !== moves) return;
    const view = module.status === "fulfilled" ? module.value?.open() : undefined;
    if (view) delete notes().reloaded;
    enter(name, view ?? missing());
  }
  await current?.view.show(parameters);
}

/**
 * @param {string} name
 * @param {View} view
 */
function enter(name, view) {
  current?.view.close();
  current = { name, view };
  fill(main, view.element);
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("data-view") === name ? "page" : null;
  }
  scrollTo(0, 0);
  main.focus({ preventScroll: true });
}

/**
 * Stands in for a view whose module did not arrive. A browser never asks for such a module again, so the page reloads
 * when the server is there: once, in case the fault is another.
 * @returns {View}
 */
function missing() {
  const advice = h("p", {}, "Check that the server is running. The view will load when it answers.");
  return {
    element: notice(
      "This view did not load",
      advice,
      button("Reload", () => location.reload()),
    ),
    show: async () => refreshWhenThere(),
    async refresh() {
      if (notes().reloaded) return;
      notes().reloaded = true;
      location.reload();
    },
    close() {},
  };
}

addEventListener("keydown", (event) => {
  const typing = event.target instanceof Element && event.target.closest("input, select, .editor, dialog");
  if (event.key !== "/" || typing || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  if (current?.name === "search") main.querySelector("input")?.select();
  else go("./");
});

following(/** @type {HTMLElement} */ (document.getElementById("status")), banner);
follow(show);
