// Cells that are numbers or dates.

/** @import { Node } from "../types.js" */

const numeral = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const numericType = /XMLSchema#(\w*[iI]nteger|decimal|double|float|(unsigned)?([lL]ong|[iI]nt|[sS]hort|[bB]yte))>$/;

/**
 * Whether a cell is typed as a number. A postcode or an id is text, whatever it is made of.
 * @param {Node | null} cell
 * @returns {cell is Node}
 */
export function isNumber(cell) {
  return cell?.kind === "literal" && numericType.test(cell.id) && numeral.test(cell.label);
}

// Four digits are not grouped, since they may be a year.
const rounding = /** @type {const} */ ({
  maximumFractionDigits: 2,
  maximumSignificantDigits: 4,
  roundingPriority: "morePrecision",
});
const grouped = new Intl.NumberFormat("en", { ...rounding, useGrouping: "min2" });
const ungrouped = new Intl.NumberFormat("en", { ...rounding, useGrouping: false });

/**
 * A count, a sum or an average, for the eye.
 * @param {string | number} value as a numeral, which loses no digit
 */
export function amount(value) {
  return grouped.format(/** @type {number} */ (value));
}

/**
 * A number from the data, which may be a key or a coordinate. It is left as written, unless a division has made it.
 * @param {string} value
 */
export function asStated(value) {
  return /\.\d{9}|e/i.test(value) ? ungrouped.format(/** @type {`${number}`} */ (value)) : value;
}

/**
 * The start of a year, a month or a day, in milliseconds, and NaN for any other cell.
 * @param {Node | null} cell
 */
export function instant(cell) {
  const [, year, month = "01", day = "01", time = "00:00"] =
    cell?.label.match(/^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)[\d.]*)?)?)?(?:Z|[+-]\d\d:\d\d)?$/) ??
    [];
  const plausible = cell?.label !== year || cell?.id.endsWith("#gYear>") || (year >= "1000" && year <= "2200");
  return year && plausible ? Date.parse(`${year}-${month}-${day}T${time}Z`) : Number.NaN;
}

/**
 * Round values, evenly spaced, from at most the lower bound to at least the upper.
 * @param {number} low
 * @param {number} high
 */
export function ticks(low, high) {
  const rough = (high - low || 1) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step);
  const last = Math.max(Math.ceil(high / step), first + 1);
  return Array.from({ length: last - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}
