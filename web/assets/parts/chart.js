// Charts of groups and their numbers. All text is ordinary elements, so it wraps and scales with the rest of the page.

/** @import { Child } from "../lib/dom.js" */
import { h, styled } from "../lib/dom.js";
import { amount, ticks } from "../lib/values.js";

/** With more points than this, a line has no dots. */
const mostDots = 60;

/** @param {number} share */
const percent = (share) => `${(100 * share).toFixed(3)}%`;

/**
 * @param {{label: Child, value: number}[]} groups
 * @param {Child} caption
 */
export function barChart(groups, caption) {
  const values = groups.map(({ value }) => value);
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const span = high - low || 1;
  const bars = groups.map(({ label, value }) => {
    const place = { from: percent((Math.min(value, 0) - low) / span), length: percent(Math.abs(value) / span) };
    const bar = h("span", { class: "track" }, styled(h("span", { class: "bar" }), place));
    return h("li", {}, h("span", { class: "name" }, label), bar, h("span", { class: "amount" }, amount(value)));
  });
  return h("figure", { class: "card chart" }, h("figcaption", {}, caption), h("ol", { class: "bars" }, bars));
}

/**
 * @param {{label: string, time: number, value: number}[]} points in order of time, and at least two
 * @param {Child} caption
 */
export function lineChart(points, caption) {
  const values = points.map(({ value }) => value);
  const levels = ticks(Math.min(0, ...values), Math.max(0, ...values));
  const [first, last] = [points[0], points[points.length - 1]];
  /** @param {number} time */
  const across = (time) => (time - first.time) / (last.time - first.time);
  /** @param {number} value */
  const up = (value) => (value - levels[0]) / (levels[levels.length - 1] - levels[0]);

  const line = svg("polyline", {
    points: points.map(({ time, value }) => `${across(time)},${1 - up(value)}`).join(" "),
  });
  const drawing = svg("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none" });
  drawing.append(line);
  const rules = levels.map((level) => styled(h("span", { class: "rule" }), { y: percent(up(level)) }));
  const dots = points.slice(0, points.length > mostDots ? 0 : undefined).map(({ label, time, value }) => {
    const dot = h("span", { class: "dot", title: `${label}: ${amount(value)}` });
    return styled(dot, { x: percent(across(time)), y: percent(up(value)) });
  });
  const day = (/** @type {string} */ label) => label.replace(/[T ]00:00(:00)?.*/, "");
  // Between the ends stands the point that is nearest to the middle, unless it would run into one of them.
  const middle = points.reduce((a, b) => (Math.abs(across(b.time) - 0.5) < Math.abs(across(a.time) - 0.5) ? b : a));
  const named = Math.abs(across(middle.time) - 0.5) < 0.17 ? [first, middle, last] : [first, last];
  const dates = named.map(({ label, time }) => styled(h("span", {}, day(label)), { x: percent(across(time)) }));

  const said = `A line from ${amount(first.value)} in ${first.label} to ${amount(last.value)} in ${last.label}`;
  return h(
    "figure",
    { class: "card chart" },
    h("figcaption", {}, caption),
    h(
      "div",
      { class: "line", role: "img", "aria-label": `${said}. The table has the values.` },
      h(
        "div",
        { class: "levels" },
        levels.map((level) => h("span", {}, amount(level))),
      ),
      h("div", { class: "plot" }, rules, drawing, dots),
      h("div", { class: "dates" }, dates),
    ),
  );
}

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 */
function svg(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}
