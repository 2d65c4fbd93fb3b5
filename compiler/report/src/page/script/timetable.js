// The timetable that the page opens with, and one for any point of the region.

import { data } from "./data.js";
import { earliestTimes } from "./earliest.js";
import { pathOf } from "./paths.js";
import { ZERO, domain, exact, float, holds, larger, minus, rowsOf, terms, valueAt } from "./rational.js";
import { timeFormat } from "./words.js";

/** @typedef {import("./rational.js").Rational} Rational */

/**
 * @typedef {object} Journey
 * @property {import("./data.js").Route} route
 * @property {import("./paths.js").Path} path
 * @property {Rational[]} times For each event.
 * @property {number[]} moments The same, near enough to draw.
 * @property {Rational[]} waits For each event, how much later it comes than the step before allows.
 * @property {number} dwell
 */

/**
 * @typedef {object} Timetable
 * @property {Rational[]} point
 * @property {Journey[]} journeys
 * @property {Rational[]} leasts The value of each weight.
 * @property {Rational | null} margin
 * @property {import("./words.js").TimeFormat} format
 * @property {boolean} isOpening
 */

/** Of this many witnesses that hold a point, the one whose trains arrive soonest is shown. */
const MOST_COMPARED = data.trains.length > 24 ? 1 : 6;

/** @type {() => Timetable | null} */
export function openingTimetable() {
  if (!data.opening) return null;
  const { routes, margin } = data.opening;
  const [point, times] = [
    data.opening.point.map(exact),
    data.opening.times.map((all) => all.split(" ").map(exact)),
  ];
  const timetable = assemble(point, leastsAt(point), routes, times, margin === null ? null : exact(margin));
  return { ...timetable, isOpening: true };
}

/** @type {(point: Rational[]) => Timetable | null} */
export function timetableAt(point) {
  if (!holds(domain, point)) return null;
  /** @type {Set<number>[]} */
  const [routes, bundles] = [new Set(), new Set()];
  const leasts = leastsAt(point);
  /** @type {Timetable[]} */
  const found = [];
  for (const witness of data.witnesses) {
    witness.routes.forEach((id) => routes.delete(id) || routes.add(id));
    witness.bundles.forEach((id) => bundles.delete(id) || bundles.add(id));
    if (!holds(rowsOf(witness.piece), point)) continue;
    const byTrain = [...routes].sort((a, b) => data.pools.routes[a].train - data.pools.routes[b].train);
    const earliest = earliestTimes(leasts, byTrain, [...bundles]);
    if (earliest) found.push(assemble(point, leasts, byTrain, earliest.times, earliest.margin));
    if (found.length === MOST_COMPARED) break;
  }
  const arrivals = found.map(({ journeys }) =>
    journeys.reduce((sum, { moments }) => sum + moments[moments.length - 1], 0),
  );
  return found[arrivals.indexOf(Math.min(...arrivals))] ?? null;
}

/** @type {(term: number, timetable: Timetable) => number} */
export const momentOf = (term, { point }) => float(valueAt(terms[term], point));

/** @type {(point: Rational[]) => Rational[]} */
const leastsAt = (point) =>
  data.pools.weights.map(([, own]) =>
    own.length ? own.map((term) => valueAt(terms[term], point)).reduce(larger) : ZERO,
  );

/**
 * @param {Rational[]} point
 * @param {Rational[]} leasts
 * @param {number[]} routes
 * @param {Rational[][]} all
 * @param {Rational | null} margin
 * @returns {Timetable}
 */
function assemble(point, leasts, routes, all, margin) {
  const journeys = routes.map((id, train) => {
    const [route, times] = [data.pools.routes[id], all[train]];
    const [path, steps] = [pathOf(route.path), data.pools.patterns[route.steps]];
    const waits = times.map((time, event) => {
      const weight = steps[3 * event - 1];
      const mayWait = event > 0 && data.pools.weights[weight][0] !== "=";
      return mayWait ? minus(minus(time, times[event - 1]), leasts[weight]) : ZERO;
    });
    const dwell = float(valueAt(terms[path.packed.dwell], point));
    return { route, path, times, moments: times.map(float), waits, dwell };
  });
  return { point, journeys, leasts, margin, format: timeFormat(all.flat()), isOpening: false };
}
