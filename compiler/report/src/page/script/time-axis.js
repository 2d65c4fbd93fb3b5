// Round steps, and the time axis. The rules are those of ../../picture/time_axis.rs.

import { colours, data } from "./data.js";
import { label, px, svg } from "./dom.js";
import { ratio } from "./rational.js";
import { clock, pointInWords } from "./words.js";

/** @typedef {{start: number, end: number, step?: number}} TimeWindow */

/**
 * @typedef {object} TimeAxis
 * @property {number} left
 * @property {number} right
 * @property {number} start
 * @property {number} end
 * @property {number} step
 * @property {(time: number) => number} x
 * @property {(x: number) => number} time
 */

/**
 * The smallest round step that is at least `least`.
 * @type {(least: number, isClock: boolean, unit?: number) => number}
 */
export function roundStep(least, isClock, unit = 1) {
  if (isClock) return data.clockSteps.find((step) => step >= least) ?? roundStep(least, false, 3600);
  const power = 10 ** Math.floor(Math.log10(least / unit));
  return unit * power * ([1, 2, 5].find((factor) => unit * factor * power >= least) ?? 10);
}

/** @type {(start: number, end: number, step: number) => number[]} */
export function multiplesBetween(start, end, step) {
  const first = Math.ceil(start / step - 1e-6);
  const length = Math.floor(end / step + 1e-6) - first + 1;
  return Array.from({ length }, (_, index) => (first + index) * step + 0);
}

/** @type {(value: number, step: number, isClock: boolean) => string} */
export function tickLabel(value, step, isClock) {
  const places = Math.max(Math.ceil(-Math.log10(step) - 1e-6), 0);
  if (value >= 1e12 || places > 9) return value.toExponential(3).replace("+", "");
  if (!isClock) return value.toFixed(places);
  return clock(ratio(BigInt(Math.round(value))), 0).slice(0, step < 60 ? undefined : -3);
}

/** @type {(first: number, span: number) => number} */
function tickStep(first, span) {
  const digits = Math.min(Math.max(Math.log10(first + span), 0), 12) - Math.min(Math.log10(span), 0);
  return roundStep((span * Math.max(70, 9 * digits)) / data.diagram.width, data.hasUnits);
}

/**
 * Round ends that enclose all times.
 * @type {(timetable: import("./timetable.js").Timetable) => TimeWindow}
 */
export function wholeWindow({ journeys }) {
  const first = journeys.reduce((least, { moments }) => Math.min(least, moments[0]), Infinity);
  const last = journeys.reduce((most, { moments }) => Math.max(most, moments[moments.length - 1]), 0);
  const span = Math.max(last > first ? last - first : 1, last * 1e-9);
  const step = tickStep(first, span);
  const [grain, room] = data.hasUnits ? [step / 6, (span * 18) / data.diagram.width] : [step / 5, 0];
  const start = Math.floor(Math.max(first - room, 0) / grain) * grain;
  return { start, end: Math.ceil((first + span + room) / grain) * grain, step };
}

/**
 * All diagrams have their axis in one place, so that they line up.
 * @type {(window: TimeWindow) => TimeAxis}
 */
export function timeAxis({ start, end, step = tickStep(start, end - start) }) {
  const { left, width } = data.diagram;
  const x = (/** @type {number} */ time) => left + ((time - start) / (end - start)) * width;
  const time = (/** @type {number} */ x) => start + ((x - left) / width) * (end - start);
  return { left, right: left + width, start, end, step, x, time };
}

/**
 * It names the point, so that a saved picture says what it shows.
 * @type {(timetable: import("./timetable.js").Timetable) => string}
 */
export function timeTitle({ point }) {
  const values = pointInWords(point);
  return values && values.length <= 120 ? `time, for ${values}` : "time";
}

/**
 * The grid, with a stronger line at each full hour, and its labels above and below.
 * @type {(axis: TimeAxis, top: number, bottom: number) => SVGElement}
 */
export function timeGrid({ start, end, step, x }, top, bottom) {
  const marks = multiplesBetween(start, end, step).flatMap((time) => {
    const isHour = data.hasUnits && step >= 60 && step < 3600 && Math.round(time) % 3600 === 0;
    return [
      svg("path", {
        d: `M${px(x(time))} ${px(top)}V${px(bottom)}`,
        stroke: isHour ? colours.rule : colours.grid,
      }),
      ...[top - 10, bottom + 12].map((y) =>
        label(x(time), y, "middle", tickLabel(time, step, data.hasUnits)),
      ),
    ];
  });
  return svg("g", { class: "ticks" }, marks);
}
