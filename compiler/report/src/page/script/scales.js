// Which stretch of each parameter the region plot shows, in seconds or km/h, and how it is marked.

import { data } from "./data.js";
import { ONE, ZERO, exact, float, larger, multiple, over, ratio, regionPieces, smaller } from "./rational.js";
import { multiplesBetween, roundStep, tickLabel } from "./time-axis.js";
import { converted, isTime, unitOf } from "./words.js";

/** @typedef {import("./rational.js").Rational} Rational */
/** @typedef {import("./slice.js").Pair} Pair */

/**
 * @typedef {object} Scale
 * @property {number} parameter
 * @property {Pair} window The least and greatest value of the variable.
 * @property {(variable: Rational) => number} pixel
 * @property {(pixel: number, fineness?: number) => Rational} variable A round value near the pixel.
 * @property {[pixel: number, label: string][]} ticks
 * @property {string} title
 */

const KILOMETRES_PER_HOUR = 3.6;
const USUAL_TOP_SPEED = 160;
const HIGHEST_LIKELY_SPEED = 600;

/**
 * A bounded parameter is shown whole. An unbounded one is shown a little beyond the last value at
 * which a row can matter.
 * @type {(point: Rational[]) => Pair[]}
 */
export function naturalRanges(point) {
  const bounds = data.parameters.map(({ low, high }) => [exact(low), high === null ? null : exact(high)]);
  let boxes = data.parameters.map(({ kind, low, high }, id) => {
    const least = float(exact(low)) || (kind === "speed" ? KILOMETRES_PER_HOUR / USUAL_TOP_SPEED : 0);
    if (high !== null) return [Math.min(least, float(exact(high))), float(exact(high))];
    return [least, kind === "speed" ? 4 * least : Math.max(least, float(point[id]))];
  });
  const isOpen = (/** @type {number} */ id) => !bounds[id][1] && data.parameters[id].kind !== "speed";
  boxes = boxes.map(([low, high], id) => {
    const reach = isOpen(id) ? crossings(id, boxes).map(Math.abs) : [];
    return [low, reach.reduce((most, value) => Math.max(most, value), high)];
  });
  return data.parameters.map(({ kind }, id) => {
    const [low, high] = [bounds[id][0] ?? ZERO, bounds[id][1]];
    const marks = [...crossings(id, boxes), float(point[id])]
      .filter((mark) => mark > 0)
      .sort((a, b) => a - b);
    if (kind === "speed") {
      const slowest = high ? converted(id, high) : ZERO;
      const speeds = marks.map((mark) => KILOMETRES_PER_HOUR / mark);
      const likely = speeds.find((speed) => speed <= HIGHEST_LIKELY_SPEED) ?? speeds.at(-1) ?? 0;
      const own = float(converted(id, point[id]));
      const fastest = Math.max(1.25 * likely, 2 * float(slowest), USUAL_TOP_SPEED, own);
      return widened([slowest, low.n ? converted(id, low) : roundUp(fastest, fastest, false)]);
    }
    if (high) return widened([low, high]);
    const last = Math.max(marks.at(-1) ?? 0, boxes[id][1]);
    const first = kind === "moment" ? (marks[0] ?? 0) : float(low);
    const room =
      Math.max((last - first) / 4, kind === "moment" ? 600 : 0) || last / 4 || (isTime(id) ? 600 : 10);
    const span = last - first + room;
    return [larger(low, roundUp(first - 2 * room, span, isTime(id))), roundUp(last + room, span, isTime(id))];
  });
}

/**
 * The values of a parameter at which rows are tight, with the others at the ends of their boxes.
 * @type {(parameter: number, boxes: number[][]) => number[]}
 */
const crossings = (parameter, boxes) =>
  regionPieces.flat().flatMap(({ term }) => {
    const own = term.factors.find(([id]) => id === parameter);
    if (!own) return [];
    return [Math.min, Math.max].map((extreme) => {
      const others = term.factors.filter(([id]) => id !== parameter);
      const parts = others.map(([id, factor]) => extreme(...boxes[id].map((end) => float(factor) * end)));
      const crossing = -parts.reduce((sum, part) => sum + part, float(term.constant)) / float(own[1]);
      return Math.min(Math.max(crossing || 0, -1e150), 1e150);
    });
  });

/** @type {(value: number, span: number, isClock: boolean) => Rational} */
export function roundUp(value, span, isClock) {
  const step = roundStep(span / 16, isClock && span > 16);
  return multiple(Math.ceil(value / step) * step, step);
}

/**
 * A parameter with a single value still needs an axis.
 * @type {(range: Pair) => Pair}
 */
export function widened([low, high]) {
  const [start, end] = [float(low), float(high)];
  if (end - start > end * 1e-9) return [low, high];
  const step = roundStep(end / 10 || 1, false);
  return [larger(ZERO, multiple(start - step, step)), multiple(end + step, step)];
}

/**
 * @param {number} parameter -1 for the axis that a plot of one parameter lacks.
 * @param {Pair[]} ranges
 * @param {number[]} pixels Where the range starts and ends.
 * @returns {Scale}
 */
export function scaleOf(parameter, ranges, [start, end]) {
  const { name = "", kind = "duration" } = data.parameters[parameter] ?? {};
  const range = ranges[parameter] ?? [ZERO, ONE];
  const [low, high] = range.map(float);
  const perPixel = (high - low) / Math.abs(end - start);
  // A speed of 0 has no reciprocal.
  const least = kind === "speed" && !range[0].n ? over(range[1], ratio(1000n)) : range[0];
  const ends = [least, range[1]].map((value) => converted(parameter, value));
  const place = (/** @type {number} */ shown) => start + ((shown - low) / (high - low)) * (end - start);
  const isClock = isTime(parameter) && perPixel > 0.02;
  const step = roundStep(
    perPixel * (end > start ? Math.max(64, 9 * Math.min(Math.log10(high), 12)) : 40),
    isClock,
  );
  const isMoment = isClock && kind === "moment";
  /** @type {[number, string]} */
  let unit = [1, parameter >= 0 && unitOf(parameter) ? ` (${unitOf(parameter)})` : ""];
  if (isClock && !isMoment && step >= 60) unit = step < 3600 ? [60, " (min)"] : [3600, " (h)"];
  return {
    parameter,
    window: [ends.reduce(smaller), ends.reduce(larger)],
    pixel: (variable) => place(float(converted(parameter, variable))),
    variable(pixel, fineness = 1) {
      const grain = roundStep((2.5 * perPixel) / fineness, isClock && perPixel / fineness > 0.5);
      const shown = multiple(low + ((pixel - start) / (end - start)) * (high - low), grain);
      return converted(parameter, smaller(larger(shown, least), range[1]));
    },
    ticks: multiplesBetween(low, high, step).map((tick) => [
      place(tick),
      tickLabel(tick / unit[0], step / unit[0], isMoment),
    ]),
    title: name + unit[1],
  };
}
