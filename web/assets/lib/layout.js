// Where the boxes of a graph go. The layout is deterministic, and leaves no two boxes overlapping.

/** @import { Point, Size } from "./untangle.js" */
import { untangle } from "./untangle.js";

/**
 * @typedef {object} Place
 * @property {string} id
 * @property {Point} [at] where it stood in the last layout
 * @property {"start" | "end"} [side] where it belongs, in a picture that leads from some things to others
 */

const rounds = 120;

/** A link is never longer than this when level, or when upright. */
const longestStep = { x: 280, y: 160 };

/** The area that a box or a label needs, as a multiple of its own. */
const elbowRoom = 4.5;

/**
 * Places boxes so that their distances follow those in the graph (by stress majorization), shapes the result to the
 * frame, and untangles it. Boxes that had a place start from it, so a graph that grows keeps its look.
 * @param {(Place & Size)[]} boxes
 * @param {({from: string, to: string} & Size)[]} links with the sizes of their labels
 * @param {Size} frame which the result exceeds only if the boxes need more room
 * @returns {Map<string, Point>}
 */
export function arrange(boxes, links, frame) {
  const index = new Map(boxes.map((box, i) => [box.id, i]));
  const joins = links
    .map((link) => ({ ...link, i: index.get(link.from) ?? 0, j: index.get(link.to) ?? 0 }))
    .filter(({ i, j }) => i !== j);
  const neighbours = boxes.map(() => /** @type {number[]} */ ([]));
  for (const { i, j } of joins) {
    neighbours[i].push(j);
    neighbours[j].push(i);
  }
  const points = startingPoints(boxes, neighbours);
  const wanted = distances(neighbours);
  // Early rounds weigh far pairs as much as near ones, which unfolds the graph before its details are settled.
  for (let round = 0; round < rounds; round++) relax(points, wanted, round < rounds / 3 ? 0 : 2);
  if (!boxes.some((box) => box.at)) {
    turn(points, -heading(points, boxes));
    pullOutSides(points, boxes);
    if (frame.height > frame.width) turn(points, Math.PI / 2);
  }

  const needed = elbowRoom * [...boxes, ...links].reduce((area, { width, height }) => area + width * height, 0);
  const growth = Math.max(1, Math.sqrt(needed / (frame.width * frame.height)));
  const room = { width: frame.width * growth, height: frame.height * growth };
  const xs = stretch(
    points.map(({ x }) => x),
    room.width - Math.max(...boxes.map((box) => box.width)),
    longestStep.x,
  );
  const ys = stretch(
    points.map(({ y }) => y),
    room.height - Math.max(...boxes.map((box) => box.height)),
    longestStep.y,
  );
  /** @param {Place} box */
  const pinned = ({ side }) => side && boxes.filter((box) => box.side === side).length === 1;
  const placed = boxes.map((box, i) => ({
    x: xs[i],
    y: ys[i],
    width: box.width,
    height: box.height,
    pinned: pinned(box),
  }));
  untangle(
    placed,
    joins.map(({ i, j, width, height }) => ({ a: placed[i], b: placed[j], width, height })),
    room,
  );
  return new Map(boxes.map(({ id }, i) => [id, { x: placed[i].x, y: placed[i].y }]));
}

/**
 * Puts new boxes on a circle: around the origin, or a little beyond a neighbour that has a place.
 * @param {Place[]} boxes
 * @param {number[][]} neighbours
 */
function startingPoints(boxes, neighbours) {
  const known = boxes.map(({ at }) => at && { x: at.x / longestStep.x, y: at.y / longestStep.y });
  return known.map((at, i) => {
    const near = neighbours[i].map((j) => known[j]).find(Boolean) ?? { x: 0, y: 0 };
    const angle = (2 * Math.PI * i) / boxes.length;
    return at ?? { x: near.x * 1.5 + Math.cos(angle) / 2, y: near.y * 1.5 + Math.sin(angle) / 2 };
  });
}

/**
 * The number of links between each two boxes. Those that no path joins count as a little further than any others.
 * @param {number[][]} neighbours
 */
function distances(neighbours) {
  const rows = neighbours.map((_, start) => {
    const row = neighbours.map(() => -1);
    row[start] = 0;
    const queue = [start];
    for (const i of queue) {
      for (const j of neighbours[i]) {
        if (row[j] >= 0) continue;
        row[j] = row[i] + 1;
        queue.push(j);
      }
    }
    return row;
  });
  const far = Math.max(1, ...rows.map((row) => Math.max(...row))) * 0.6 + 0.6;
  return rows.map((row) => row.map((d) => (d < 0 ? far : d)));
}

/**
 * Moves each point to the weighted mean of where the others want it.
 * @param {Point[]} points
 * @param {number[][]} wanted
 * @param {number} falloff
 */
function relax(points, wanted, falloff) {
  for (const [i, p] of points.entries()) {
    let [x, y, total] = [0, 0, 0];
    for (let j = 0; j < points.length; j++) {
      if (j === i) continue;
      const q = points[j];
      const weight = falloff ? 1 / wanted[i][j] ** falloff : 1;
      const stretch = wanted[i][j] / (Math.sqrt((p.x - q.x) ** 2 + (p.y - q.y) ** 2) || 1);
      x += weight * (q.x + (p.x - q.x) * stretch);
      y += weight * (q.y + (p.y - q.y) * stretch);
      total += weight;
    }
    if (total > 0) points[i] = { x: x / total, y: y / total };
  }
}

/**
 * The angle of the way from the starts to the ends or, if there are none, of the points' long axis.
 * @param {Point[]} points
 * @param {Place[]} boxes
 */
function heading(points, boxes) {
  /** @type {(some: Point[], of: (p: Point) => number) => number} */
  const mean = (some, of) => some.reduce((sum, p) => sum + of(p), 0) / some.length;
  /** @param {Point[]} some */
  const centre = (some) => ({ x: mean(some, (p) => p.x), y: mean(some, (p) => p.y) });
  const [starts, ends] = ["start", "end"].map((side) => points.filter((_, i) => boxes[i].side === side));
  if (starts.length > 0 && ends.length > 0)
    return Math.atan2(centre(ends).y - centre(starts).y, centre(ends).x - centre(starts).x);
  const { x, y } = centre(points);
  const covariance = mean(points, (p) => (p.x - x) * (p.y - y));
  return (
    Math.atan2(
      2 * covariance,
      mean(points, (p) => (p.x - x) ** 2 - (p.y - y) ** 2),
    ) / 2
  );
}

/**
 * @param {Point[]} points
 * @param {number} angle
 */
function turn(points, angle) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (const [i, { x, y }] of points.entries()) points[i] = { x: x * cos - y * sin, y: x * sin + y * cos };
}

/**
 * Moves the starts to the left of all else, and the ends to the right.
 * @param {Point[]} points
 * @param {Place[]} boxes
 */
function pullOutSides(points, boxes) {
  const between = points.filter((_, i) => !boxes[i].side).map(({ x }) => x);
  for (const [i, { side }] of boxes.entries()) {
    if (side === "start") points[i].x = Math.min(points[i].x, Math.min(...between) - 0.8);
    if (side === "end") points[i].x = Math.max(points[i].x, Math.max(...between) + 0.8);
  }
}

/**
 * Centres coordinates on 0, and scales them to fill some room.
 * @param {number[]} values
 * @param {number} room
 * @param {number} most the greatest scale
 */
function stretch(values, room, most) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const scale = Math.min(most, Math.max(room, 1) / (high - low));
  return values.map((value) => (value - (low + high) / 2) * scale);
}
