// The shell: it shows the view that the address names, and has it refreshed when the data changes.

/** @import { View } from "./types.js" */
import { button, fill, h } from "./lib/dom.js";
import { follow, go } from "./lib/router.js";
import { generationNow, watch } from "./parts/live.js";
import { notice } from "./parts/panel.js";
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

// A view starts after both: its diagrams are fitted to their text, and no change may slip by before the watch begins.
const font = document.fonts.load("1em Inter");
const generation = generationNow();

/** @type {{name: string, view: View} | undefined} */
let current;
let moves = 0;

/**
 * @param {URLSearchParams} parameters
 * @param {number} [scroll]
 */
async function show(parameters, scroll) {
  const asked = parameters.get("view") ?? "";
  const name = views.has(asked) ? asked : "search";
  const move = ++moves;
  if (current?.name !== name) {
    const [module] = await Promise.allSettled([views.get(name)?.(), font, generation]);
    if (move !== moves) return;
    enter(name, module.status === "fulfilled" ? module.value?.open() : undefined);
  }
  await current?.view.show(parameters);
  if (scroll !== undefined && move === moves) requestAnimationFrame(() => scrollTo(0, scroll));
}

/**
 * @param {string} name
 * @param {View | undefined} view which is missing if its module did not arrive
 */
function enter(name, view) {
  current?.view.close();
  current = view && { name, view };
  const reload = button("Reload", () => location.reload());
  fill(
    main,
    view?.element ?? notice("This view did not load", h("p", {}, "Check that the server is running."), reload),
  );
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("data-view") === name ? "page" : null;
  }
  scrollTo(0, 0);
  main.focus({ preventScroll: true });
}

addEventListener("keydown", (event) => {
  const typing = event.target instanceof Element && event.target.closest("input, select, .editor, dialog");
  if (event.key !== "/" || typing || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  if (current?.name === "search") main.querySelector("input")?.select();
  else go("./");
});

history.scrollRestoration = "manual";
follow(show);
watch(await generation, /** @type {HTMLElement} */ (document.getElementById("status")), async () =>
  current?.view.refresh(),
);
