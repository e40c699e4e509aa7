import assert from "node:assert/strict";
import { test } from "node:test";
import { bare } from "../assets/lib/terms.js";
import { amount, asStated, instant, isNumber, ticks } from "../assets/lib/values.js";

const typed = (text, type) => bare(`"${text}"^^<http://www.w3.org/2001/XMLSchema#${type}>`);

test("only what is typed as a number is one", () => {
  const cells = [typed("7", "int"), typed("-1.5E3", "double"), typed("n/a", "decimal"), bare('"10115"'), null];
  assert.deepEqual(cells.map(isNumber), [true, true, false, false, false]);
});

test("amounts are rounded for the eye, and stated numbers are not", () => {
  const amounts = ["1999", "393599.2121039", "0.000123456", "12345678901234567891"].map(amount);
  assert.deepEqual(amounts, ["1999", "393,599.21", "0.0001235", "12,345,678,901,234,567,891"]);
  assert.deepEqual(["51.507351", "102480", "5.651941747572815"].map(asStated), ["51.507351", "102480", "5.652"]);
});

test("years, months and days are instants", () => {
  const days = ["2021", "2021-03", "2021-03-04T00:00:00"].map((text) => new Date(instant(bare(`"${text}"`))));
  assert.deepEqual(
    days.map((day) => day.toISOString().slice(0, 10)),
    ["2021-01-01", "2021-03-01", "2021-03-04"],
  );
  for (const text of ["8001", "12", "2021-13", "USA"]) assert.equal(instant(bare(`"${text}"`)), Number.NaN, text);
});

test("ticks are round and cover the range", () => {
  assert.deepEqual(ticks(0, 481), [0, 200, 400, 600]);
  assert.deepEqual(ticks(-0.25, 0.1), [-0.3, -0.2, -0.1, 0, 0.1]);
  assert.deepEqual(ticks(0, 0), [0, 0.5]);
});
