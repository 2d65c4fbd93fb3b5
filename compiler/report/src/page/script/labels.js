// Keeps labels apart: along a line, or anywhere in a picture, as ../../picture/labels.rs does.

/** @typedef {{left: number, top: number, right: number, bottom: number}} Area */

const CELL = 48;

/**
 * The centres of labels, moved as little as possible until none overlaps another.
 * @type {(wanted: number[], sizes: number[], room: number[]) => number[]}
 */
export function spread(wanted, sizes, room) {
  /** @type {{sum: number, members: number[]}[]} */
  const pools = [];
  const offsets = wanted.map(() => 0);
  const mean = (/** @type {typeof pools[0]} */ pool) => pool.sum / pool.members.length;
  let total = 0;
  for (const index of [...wanted.keys()].sort((a, b) => wanted[a] - wanted[b])) {
    offsets[index] = total + sizes[index] / 2;
    let pool = { sum: wanted[index] - offsets[index], members: [index] };
    while (pools.length && mean(pools[pools.length - 1]) > mean(pool)) {
      const [last] = pools.splice(-1);
      pool = { sum: pool.sum + last.sum, members: [...last.members, ...pool.members] };
    }
    pools.push(pool);
    total += sizes[index];
  }
  for (const pool of pools) {
    const start = Math.max(Math.min(mean(pool), room[1] - total), room[0]);
    pool.members.forEach((index) => (offsets[index] += start));
  }
  return offsets;
}

/** @type {(x: number, y: number, halfWidth: number, halfHeight: number) => Area} */
export const areaAround = (x, y, halfWidth, halfHeight) => ({
  left: x - halfWidth,
  top: y - halfHeight,
  right: x + halfWidth,
  bottom: y + halfHeight,
});

/**
 * Gives a function that takes some areas if they all lie in the frame and are free, and says whether it did.
 * @type {(frame: Area) => (areas: Area[]) => boolean}
 */
export function roomIn(frame) {
  /** @type {Map<number, Area[]>} */
  const taken = new Map();
  function cellsOf(/** @type {Area} */ { left, top, right, bottom }) {
    const cells = [];
    for (let x = Math.floor(left / CELL); x <= Math.floor(right / CELL); x++) {
      for (let y = Math.floor(top / CELL); y <= Math.floor(bottom / CELL); y++) cells.push(4096 * y + x);
    }
    return cells;
  }
  /** @type {(a: Area, b: Area) => boolean} */
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const isFree = (/** @type {Area} */ area) =>
    frame.left <= area.left &&
    area.right <= frame.right &&
    frame.top <= area.top &&
    area.bottom <= frame.bottom &&
    !cellsOf(area).some((cell) => taken.get(cell)?.some((other) => overlap(area, other)));
  return (areas) => {
    if (!areas.every(isFree)) return false;
    for (const area of areas) {
      cellsOf(area).forEach((cell) => taken.set(cell, [...(taken.get(cell) ?? []), area]));
    }
    return true;
  };
}
