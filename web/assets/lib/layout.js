// Where the boxes of a graph go. Both layouts are deterministic, and leave no two boxes overlapping.

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{id: string, width: number, height: number, at?: Point}} Box `at` is where it stood before */
/** @typedef {[string, string]} Link */

const rounds = 120;
const gap = 18;

/**
 * Places boxes so that their distances follow their distances in the graph, by stress majorization. Boxes that had a
 * place start from it, so a graph that grows keeps its look.
 * @param {Box[]} boxes
 * @param {Link[]} links
 * @param {Point} step how long a link should be when level and when upright
 * @returns {Map<string, Point>}
 */
export function spread(boxes, links, step) {
  const index = new Map(boxes.map((box, i) => [box.id, i]));
  const neighbours = boxes.map(() => /** @type {number[]} */ ([]));
  for (const [a, b] of links.map((link) => link.map((id) => index.get(id) ?? 0))) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const wanted = distances(neighbours);
  const known = boxes.map(({ at }) => at && { x: at.x / step.x, y: at.y / step.y });
  const points = known.map((at, i) => {
    const near = neighbours[i].map((j) => known[j]).find(Boolean) ?? { x: 0, y: 0 };
    const angle = (2 * Math.PI * i) / boxes.length;
    return at ?? { x: near.x * 1.5 + Math.cos(angle) / 2, y: near.y * 1.5 + Math.sin(angle) / 2 };
  });
  // Early rounds weigh far pairs as much as near ones, which unfolds the graph before its details are settled.
  for (let round = 0; round < rounds; round++) relax(points, wanted, round < rounds / 3 ? 0 : 2);
  if (!known.some(Boolean)) level(points);
  const placed = points.map(({ x, y }) => ({ x: x * step.x, y: y * step.y }));
  separate(boxes, placed);
  return new Map(boxes.map((box, i) => [box.id, placed[i]]));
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
 * Turns the points so that their long axis is level.
 * @param {Point[]} points
 */
function level(points) {
  /** @param {(p: Point) => number} of */
  const mean = (of) => points.reduce((sum, p) => sum + of(p), 0) / points.length;
  const [cx, cy] = [mean((p) => p.x), mean((p) => p.y)];
  const covariance = mean((p) => (p.x - cx) * (p.y - cy));
  const surplus = mean((p) => (p.x - cx) ** 2 - (p.y - cy) ** 2);
  const angle = -Math.atan2(2 * covariance, surplus) / 2;
  for (const [i, { x, y }] of points.entries()) {
    points[i] = { x: x * Math.cos(angle) - y * Math.sin(angle), y: x * Math.sin(angle) + y * Math.cos(angle) };
  }
}

/**
 * Pushes overlapping boxes apart, the short way. Where they are too crowded for that, the whole picture swells.
 * @param {Box[]} boxes
 * @param {Point[]} points
 */
function separate(boxes, points) {
  for (let round = 1, moved = true; moved; round++) {
    moved = false;
    for (const [i, p] of points.entries()) {
      for (let j = 0; j < i; j++) {
        const q = points[j];
        const across = (boxes[i].width + boxes[j].width) / 2 + gap - Math.abs(p.x - q.x);
        const down = (boxes[i].height + boxes[j].height) / 2 + gap - Math.abs(p.y - q.y);
        if (across <= 0 || down <= 0) continue;
        const axis = across < down ? "x" : "y";
        const push = (Math.min(across, down) / 2 + 1) * (Math.sign(p[axis] - q[axis]) || 1);
        p[axis] += push;
        q[axis] -= push;
        moved = true;
      }
    }
    if (moved && round % 10 === 0) for (const p of points) Object.assign(p, { x: p.x * 1.05, y: p.y * 1.05 });
  }
}

/**
 * Places the nodes of walks in ranks from their starts to their ends. Within a rank each goes near the nodes that lead
 * to it. The result is in ranks and rows: x counts from 0, and y is centred on 0.
 * @param {string[][]} walks
 * @returns {Map<string, Point>}
 */
export function ranked(walks) {
  const last = Math.max(...walks.map((walk) => walk.length - 1));
  /** @type {Map<string, {rank: number, before: string[]}>} */
  const nodes = new Map();
  for (const walk of walks.toSorted((a, b) => b.length - a.length)) {
    for (const [i, id] of walk.entries()) {
      const node = nodes.get(id) ?? { rank: Math.round((i * last) / Math.max(walk.length - 1, 1)), before: [] };
      nodes.set(id, node);
      if (i > 0) node.before.push(walk[i - 1]);
    }
  }
  /** @type {Map<string, Point>} */
  const places = new Map();
  for (let rank = 0; rank <= last; rank++) {
    // A link that skips this rank keeps a row of it free, so that it does not run behind a box.
    const passing = [...nodes].flatMap(([, node]) =>
      node.rank > rank
        ? [...new Set(node.before)].filter((id) => places.has(id)).map((id) => ({ id: "", before: [id] }))
        : [],
    );
    const own = [...nodes].flatMap(([id, node]) => (node.rank === rank ? [{ id, before: node.before }] : []));
    /** @param {{before: string[]}} row */
    const pull = ({ before }) => before.reduce((sum, id) => sum + (places.get(id)?.y ?? 0), 0) / (before.length || 1);
    const rows = [...own, ...passing].sort((a, b) => pull(a) - pull(b));
    for (const [i, { id }] of rows.entries()) if (id) places.set(id, { x: rank, y: i - (rows.length - 1) / 2 });
  }
  return places;
}
