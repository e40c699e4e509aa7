// How two things are connected: by paths under constraints, or by the ρ operators.

/** @import { View } from "../types.js" */
import { get } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { go, href } from "../lib/router.js";
import { written } from "../lib/terms.js";
import { Panel } from "../parts/panel.js";
import { ConnectForm } from "./connect-form.js";
import { Connections, findConnections } from "./connections.js";

/** @returns {View} */
export function open() {
  const form = new ConnectForm((parameters) => go(href({ view: "connect", ...parameters })));
  const panel = new Panel();
  const connections = new Connections();
  let parameters = new URLSearchParams();

  function refresh() {
    if (!parameters.get("from") || !parameters.get("to")) {
      return panel.load((signal) => get("overview", {}, { signal }), examples);
    }
    return panel.load(
      (signal) => findConnections(parameters, signal),
      (found) => connections.list(found),
      (found) => connections.draw(found),
    );
  }

  document.title = "Connect · keytrail";
  return {
    element: h("div", { class: "connect" }, h("h1", {}, "Connect two things"), form.element, panel.element),
    show(next) {
      parameters = next;
      return Promise.all([form.show(parameters), refresh()]);
    },
    refresh,
    close() {
      panel.cancel();
      connections.close();
    },
  };
}

/** @param {import("../types.js").Overview} overview */
function examples({ pairs }) {
  const links = pairs.map(([from, to]) => {
    const address = href({ view: "connect", from: written(from.id), to: written(to.id) });
    return h(
      "a",
      { class: "chip", href: address },
      h("bdi", {}, from.label),
      h("span", { class: "muted" }, " and "),
      h("bdi", {}, to.label),
    );
  });
  const advice = h(
    "p",
    { class: "muted" },
    `Name both ends, in words or as an <IRI>${links.length > 0 ? ", or try a pair from this graph" : ""}.`,
  );
  return h("div", { class: "examples" }, advice, h("div", { class: "row" }, links));
}
