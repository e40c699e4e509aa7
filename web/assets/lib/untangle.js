// The finishing of a layout: moving boxes until lines, labels and boxes keep out of each other's way.

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{width: number, height: number}} Size */
/** @typedef {Point & Size & {pinned?: boolean}} Rectangle x and y are its centre */
/** @typedef {Size & {a: Rectangle, b: Rectangle}} Line its size is that of the label at its middle */

/** What each kind of clutter costs, against a move across a hundred pixels. */
const cost = { boxOnBox: 60, labelOnBox: 24, lineOnBox: 20, labelOnLabel: 16, lineOnLabel: 3, crossing: 2, move: 0.3 };

/** Comparisons of two shapes, at most. It bounds the time whatever the size of the graph. */
const budget = 3_000_000;
const rounds = 24;
const triesPerRound = 16;
const gap = 14;

/**
 * Moves each box that is part of some clutter to the best of a few random places, ever nearer by. A tidy layout stays
 * as it is, and so keeps its symmetry.
 * @param {Rectangle[]} boxes
 * @param {Line[]} lines
 * @param {Size} frame around the origin, which no box is moved out of
 */
export function untangle(boxes, lines, frame) {
  let seed = 1;
  const jitter = () => {
    seed = (seed * 48271) % 0x7fffffff;
    return (2 * seed) / 0x7fffffff - 1;
  };
  /** @type {(value: number, room: number) => number} */
  const within = (value, room) => Math.max(-room / 2, Math.min(room / 2, value));
  let work = 0;
  for (let round = 0; round < rounds && work < budget; round++) {
    const reach = 0.08 + 0.6 * (1 - round / rounds) ** 2;
    for (const box of boxes) {
      const own = lines.filter(({ a, b }) => a === box || b === box);
      const start = { x: box.x, y: box.y };
      let [best, least] = [start, box.pinned ? 0 : clutter(box, own, boxes, lines)];
      for (let i = 0; i < triesPerRound && least > 0; i++) {
        box.x = within(start.x + jitter() * reach * frame.width, frame.width - box.width);
        box.y = within(start.y + jitter() * reach * frame.height, frame.height - box.height);
        const total =
          clutter(box, own, boxes, lines) + (cost.move * Math.hypot(box.x - start.x, box.y - start.y)) / 100;
        if (total < least) [best, least] = [{ x: box.x, y: box.y }, total];
        work += (own.length + 1) * (boxes.length + lines.length) * 3;
      }
      Object.assign(box, best);
    }
  }
  separate(boxes);
}

/**
 * The cost of all the clutter that a box or its own lines have a part in.
 * @param {Rectangle} box
 * @param {Line[]} own
 * @param {Rectangle[]} boxes
 * @param {Line[]} lines
 */
function clutter(box, own, boxes, lines) {
  let total = 0;
  for (const other of boxes) if (other !== box && overlap(box, other, gap)) total += cost.boxOnBox;
  for (const line of lines) if (!own.includes(line)) total += obstruction(line, box);
  for (const line of own) {
    const label = labelOf(line);
    for (const other of boxes) total += obstruction(line, other);
    for (const other of lines) {
      if (other === line) continue;
      const theirs = labelOf(other);
      if (overlap(label, theirs, 4)) total += cost.labelOnLabel;
      if (pierces(line, theirs, 0) || pierces(other, label, 0)) total += cost.lineOnLabel;
      if (side(line, other.a) * side(line, other.b) < 0 && side(other, line.a) * side(other, line.b) < 0)
        total += cost.crossing;
    }
  }
  return total;
}

/**
 * @param {Line} line
 * @param {Rectangle} box
 */
function obstruction(line, box) {
  const isEnd = line.a === box || line.b === box;
  // Between a label and its own box there must be room for the arrowhead.
  const covered = overlap(labelOf(line), box, isEnd ? gap : 4);
  return (covered ? cost.labelOnBox : 0) + (!isEnd && pierces(line, box, 6) ? cost.lineOnBox : 0);
}

/** @param {Line} line */
function labelOf({ a, b, width, height }) {
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, width, height };
}

/**
 * @param {Rectangle} p
 * @param {Rectangle} q
 * @param {number} margin
 */
function overlap(p, q, margin) {
  return (
    Math.abs(p.x - q.x) < (p.width + q.width) / 2 + margin && Math.abs(p.y - q.y) < (p.height + q.height) / 2 + margin
  );
}

/**
 * Positive on one side of a line and negative on the other, growing with the distance.
 * @param {Line} line
 * @param {Point} p
 */
function side({ a, b }, p) {
  return (b.x - a.x) * (p.y - a.y) - (b.y - a.y) * (p.x - a.x);
}

/**
 * A line meets a box unless one of three axes parts them: the box's two, and its own.
 * @param {Line} line
 * @param {Rectangle} box
 * @param {number} margin
 */
function pierces(line, box, margin) {
  const { a, b } = line;
  const [dx, dy] = [Math.abs(b.x - a.x), Math.abs(b.y - a.y)];
  const [across, down] = [box.width / 2 + margin, box.height / 2 + margin];
  return (
    Math.abs((a.x + b.x) / 2 - box.x) < dx / 2 + across &&
    Math.abs((a.y + b.y) / 2 - box.y) < dy / 2 + down &&
    Math.abs(side(line, box)) < dx * down + dy * across
  );
}

/**
 * Pushes apart the boxes that still overlap, the short way. Where they are too crowded for that, the picture swells.
 * @param {Rectangle[]} boxes
 */
function separate(boxes) {
  for (let round = 1, moved = true; moved; round++) {
    moved = false;
    for (const [i, p] of boxes.entries()) {
      for (const q of boxes.slice(0, i).filter((other) => overlap(p, other, gap))) {
        const across = (p.width + q.width) / 2 + gap - Math.abs(p.x - q.x);
        const down = (p.height + q.height) / 2 + gap - Math.abs(p.y - q.y);
        const axis = across < down ? "x" : "y";
        const push = (Math.max(Math.min(across, down), 0) / 2 + 1) * (Math.sign(p[axis] - q[axis]) || 1);
        p[axis] += push;
        q[axis] -= push;
        moved = true;
      }
    }
    if (moved && round % 10 === 0) for (const p of boxes) Object.assign(p, { x: p.x * 1.05, y: p.y * 1.05 });
  }
}
