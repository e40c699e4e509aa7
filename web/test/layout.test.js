import assert from "node:assert/strict";
import { test } from "node:test";
import { arrange } from "../assets/lib/layout.js";

const frame = { width: 1000, height: 400 };
const box = (id, more) => ({ id: String(id), width: 120, height: 30, ...more });
const link = (from, to) => ({ from: String(from), to: String(to), width: 50, height: 14 });

test("no two boxes overlap, on seeded random graphs", () => {
  let seed = 7;
  const below = (n) => {
    seed = (seed * 48271) % 0x7fffffff;
    return seed % n;
  };
  for (const n of [1, 2, 3, 8, 20, 60, 160]) {
    const boxes = Array.from({ length: n }, (_, i) => box(i, { width: 40 + below(140) }));
    const links = Array.from({ length: below(2 * n) }, () => link(below(n), below(3) ? below(n) : 0));
    const at = arrange(boxes, links, frame);
    for (const [i, a] of boxes.entries()) {
      for (const b of boxes.slice(0, i)) {
        const [p, q] = [at.get(a.id), at.get(b.id)];
        assert.ok(
          Math.abs(p.x - q.x) >= (a.width + b.width) / 2 || Math.abs(p.y - q.y) >= 30,
          `${n} boxes: ${a.id}, ${b.id}`,
        );
      }
    }
  }
});

test("paths run along the frame from their start to their end", () => {
  const boxes = [box("m"), box("end", { side: "end" }), box("n"), box("start", { side: "start" })];
  const links = [link("start", "m"), link("m", "end"), link("n", "start"), link("n", "end")];
  for (const [axis, size] of Object.entries({ x: frame, y: { width: 340, height: 500 } })) {
    const order = [...arrange(boxes, links, size)].sort(([, p], [, q]) => p[axis] - q[axis]).map(([id]) => id);
    assert.deepEqual([order[0], order[3]], ["start", "end"]);
  }
});
