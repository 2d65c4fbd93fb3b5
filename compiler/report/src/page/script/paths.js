// Unpacks what ../paths.rs says about a path. Events are known by their position in it.

import { data } from "./data.js";

/**
 * @typedef {object} Call A train at one node or platform.
 * @property {number} site
 * @property {number} arrival -1 in the boundary where the train starts.
 * @property {number} departure -1 in the boundary where it ends.
 * @property {number} first
 * @property {number} last
 * @property {number} onto The segment of its departure, or -1.
 * @property {boolean} isEntry
 * @property {boolean} reverses
 * @property {boolean} isListed Even a brief table has it.
 */

/** @typedef {{resource: number, taken: number, released: number, buffer: number}} Hold */
/** @typedef {{event: number, instant: number, y: number}} Corner */

/**
 * @typedef {object} Figure
 * @property {number} event
 * @property {number} y
 * @property {boolean} isArrival
 * @property {boolean} isAbove
 * @property {boolean} isEntry
 * @property {number} stretch
 */

/** @typedef {{strokes: {isJump: boolean, corners: Corner[]}[], figures: Figure[]}} Course */

/**
 * @typedef {object} Path
 * @property {import("./data.js").PackedPath} packed
 * @property {Call[]} calls
 * @property {Hold[]} holds
 * @property {Course[]} courses
 * @property {{row: number, call: number}[]} cells
 */

/**
 * @template T
 * @param {number[]} flat
 * @param {number} size
 * @param {(parts: number[]) => T} read
 */
export const unpacked = (flat, size, read) =>
  Array.from({ length: flat.length / size }, (_, index) =>
    read(flat.slice(size * index, size * (index + 1))),
  );

/** @type {(flags: number, bit: number) => boolean} */
const hasBit = (flags, bit) => ((flags >> bit) & 1) === 1;

/** @type {Map<number, Path>} */
const knownPaths = new Map();

/** @type {(id: number) => Path} */
export function pathOf(id) {
  const path = knownPaths.get(id) ?? unpackPath(data.pools.paths[id]);
  knownPaths.set(id, path);
  return path;
}

/** @type {(packed: import("./data.js").PackedPath) => Path} */
const unpackPath = (packed) => ({
  packed,
  calls: unpacked(packed.calls, 5, ([site, arrival, departure, onto, flags]) => ({
    site,
    arrival,
    departure,
    first: arrival < 0 ? departure : arrival,
    last: departure < 0 ? arrival : departure,
    onto,
    isEntry: hasBit(flags, 0),
    reverses: hasBit(flags, 1),
    isListed: hasBit(flags, 2),
  })),
  holds: unpacked(packed.holds, 4, ([resource, taken, released, buffer]) => ({
    resource,
    taken,
    released,
    buffer,
  })),
  courses: packed.courses.map(({ strokes, figures }) => ({
    strokes: strokes.map(([isJump, corners]) => ({
      isJump,
      corners: unpacked(corners, 3, ([event, instant, tenths]) => ({ event, instant, y: tenths / 10 })),
    })),
    figures: unpacked(figures, 4, ([event, tenths, flags, stretch]) => ({
      event,
      y: tenths / 10,
      isArrival: hasBit(flags, 0),
      isAbove: hasBit(flags, 1),
      isEntry: hasBit(flags, 2),
      stretch,
    })),
  })),
  cells: unpacked(packed.cells, 2, ([row, call]) => ({ row, call })),
});

/**
 * `Millbrae (platform 2)`
 * @type {(site: number) => string}
 */
export function siteName(site) {
  const { name, kind, place, platform } = data.resources[site];
  if (kind === "boundary" && platform) return name;
  return platform ? `${place} (platform ${platform})` : (place ?? name);
}
