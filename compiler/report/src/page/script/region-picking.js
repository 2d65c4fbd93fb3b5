// Which point a click in the region plot means, and which axes and ranges show the region best.

import { data } from "./data.js";
import { ONE, ZERO, compare, float, minus, over, smaller } from "./rational.js";
import { plotOf } from "./region-plot.js";
import { roundUp } from "./scales.js";
import { between, covers } from "./slice.js";
import { isTime } from "./words.js";

/** @typedef {import("./rational.js").Rational} Rational */
/** @typedef {import("./slice.js").Pair} Pair */
/** @typedef {import("./region-plot.js").Plot} Plot */

/** A click this many pixels from a corner or an edge means that corner or edge. */
const SNAP = 6;
/** Only so many parameters compete for the axes. */
const MOST_CANDIDATES = 5;

/**
 * A point with round values, unless only others are feasible there. Null off the plot.
 * @type {(plot: Plot, pointer: import("./data.js").Position) => Rational[] | null}
 */
export function pick(plot, pointer) {
  const { scales, shapes, edges, frame } = plot;
  const [x, y] = pointer;
  const beyond = Math.max(frame.left - x, x - frame.right, frame.top - y, y - frame.bottom);
  if (beyond > 2 * SNAP) return null;
  const isInside = (/** @type {Pair} */ at) => shapes.some((shape) => covers(shape, at));
  const distance = (/** @type {Pair} */ at) =>
    Math.hypot(...plot.place(at).map((pixel, axis) => pixel - pointer[axis]));
  const nearest = (/** @type {Pair[]} */ options) =>
    options.filter((at) => distance(at) <= SNAP && isInside(at)).sort((a, b) => distance(a) - distance(b))[0];
  /** @type {Pair[]} */
  const rounded = [1, 10, 100].map((fineness) => [
    scales[0].variable(x, fineness),
    scales[1].variable(y, fineness),
  ]);
  const lines = [
    ...edges.filter(({ kind }) => kind === "closed").map(({ from, to }) => [from, to]),
    ...shapes.filter(({ corners }) => corners.length < 3).map(({ corners }) => corners),
  ];
  const onLines = lines.flatMap(([from, to = from]) =>
    [0, 1]
      .filter((axis) => compare(from[axis], to[axis]))
      .map((axis) => over(minus(rounded[0][axis], from[axis]), minus(to[axis], from[axis])))
      .filter((share) => compare(share, ZERO) >= 0 && compare(share, ONE) <= 0)
      .map((share) => between(from, to, share)),
  );
  const corners = scales[1].parameter < 0 ? onLines : lines.flat();
  return pointAt(plot, nearest(corners) ?? rounded.find(isInside) ?? nearest(onLines) ?? rounded[0]);
}

/** @type {(plot: Plot, at: Pair) => Rational[]} */
export const pointAt = ({ point, scales }, at) =>
  point.map((value, id) => at[scales.findIndex((scale) => scale.parameter === id)] ?? value);

/**
 * The pair whose slice through the point has an area, and then the most slanted edges, which are
 * the trade-offs.
 * @type {(point: Rational[], ranges: Pair[]) => number[]}
 */
export function mostTellingAxes(point, ranges) {
  if (point.length < 3) return [0, point.length === 2 ? 1 : -1];
  const ids = [...data.parameters.keys()].slice(0, MOST_CANDIDATES);
  const pairs = ids.flatMap((across) => ids.slice(across + 1).map((up) => [across, up]));
  const scores = pairs.map((axes) => {
    const { edges } = plotOf(axes, point, ranges);
    const slanted = edges.filter(({ from, to }) => compare(from[0], to[0]) && compare(from[1], to[1]));
    return edges.length + 4 * slanted.length;
  });
  return pairs[scores.indexOf(Math.max(...scores))];
}

/**
 * The ranges, cut short on an axis where the slice only changes near the start. The axes should
 * hold still while a slider moves, so a range from `before` stays for as long as it is enough.
 * @param {number[]} axes
 * @param {Rational[]} point
 * @param {Pair[]} ranges
 * @param {Pair[]} before
 * @returns {Pair[]}
 */
export function zoomed(axes, point, ranges, before) {
  const { edges, shapes } = plotOf(axes, point, ranges);
  const thin = shapes.flatMap(({ corners }) => (corners.length < 3 ? corners : []));
  return ranges.map((range, id) => {
    const axis = axes.indexOf(id);
    if (axis < 0 || data.parameters[id].kind === "speed") return range;
    const ends = edges.flatMap(({ from, to }) => {
      const isLast = !compare(from[axis], range[1]) && !compare(to[axis], range[1]);
      return isLast || !compare(from[1 - axis], to[1 - axis]) ? [] : [from, to];
    });
    const [low, high] = range.map(float);
    const last = [...ends, ...thin].reduce((most, at) => Math.max(most, float(at[axis])), float(point[id]));
    if (before[id] && last <= float(before[id][1])) return before[id];
    if (last <= low || last - low > 0.4 * (high - low)) return range;
    return [range[0], smaller(range[1], roundUp(low + 1.5 * (last - low), last - low, isTime(id)))];
  });
}
