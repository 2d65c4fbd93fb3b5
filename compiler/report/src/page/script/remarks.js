// What a train does at a call, in the words of `railc schedule`. A test holds the two to each other.

import { data } from "./data.js";
import { siteName } from "./paths.js";
import { compare, float, minus } from "./rational.js";

/** @typedef {import("./timetable.js").Timetable} Timetable */
/** @typedef {import("./timetable.js").Journey} Journey */
/** @typedef {import("./paths.js").Call} Call */

/**
 * How long the train stands at a signal there, if it comes to rest.
 * @type {(journey: Journey, call: Call) => import("./rational.js").Rational | null}
 */
export function holdAt({ route, path, waits }, call) {
  const until = data.resources[call.site].kind === "platform" ? call.departure : call.arrival;
  return route.signals.includes(until) && (waits[until].n || path.packed.brakes) ? waits[until] : null;
}

/**
 * Whether the train stands at an entry of its connection.
 * @type {(journey: Journey, call: Call) => boolean}
 */
export const stopsAt = ({ path, waits }, { isEntry, arrival, departure }) =>
  isEntry && arrival >= 0 && departure >= 0 && (path.packed.alwaysStands || waits[arrival + 1].n !== 0n);

/**
 * The arrival, the departure, and what the train does in between.
 * @type {(timetable: Timetable, journey: Journey, call: Call) => string[]}
 */
export function timesAndRemark({ format }, journey, call) {
  const { calls, packed } = journey.path;
  const [first, last] = [journey.times[call.first], journey.times[call.last]];
  const [arrival, departure, stay] = [format.time(first), format.time(last), format.span(minus(last, first))];
  const [isInstant, wait] = [!compare(first, last), holdAt(journey, call)];
  if (call === calls[0]) return [isInstant ? "" : arrival, departure, ""];
  if (call === calls.at(-1)) return [arrival, isInstant ? "" : departure, ""];
  if (call.reverses) return [arrival, departure, `reverses in ${stay}`];
  if (stopsAt(journey, call)) return [arrival, departure, isInstant ? "stops" : `stops for ${stay}`];
  const isOneTime = isInstant || packed.isLong;
  if (!wait) return isOneTime ? ["", arrival, "passes"] : [arrival, departure, "passes"];
  if (!wait.n) return [arrival, arrival, "comes to rest at the signal"];
  const held = `the signal for ${format.span(wait)}`;
  if (data.resources[call.site].kind === "platform") return [arrival, departure, `held at ${held}`];
  if (isOneTime) return [format.time(minus(first, wait)), arrival, `held at ${held}`];
  return [arrival, departure, `held before ${held}`];
}

/**
 * Where a train is at a moment: at one of its calls, or between two.
 * @type {(timetable: Timetable, train: number, moment: number, tolerance: number) => string[]}
 */
export function whereabouts(timetable, train, moment, tolerance) {
  const [journey, { name }, { format }] = [timetable.journeys[train], data.trains[train], timetable];
  const { moments, times, path } = journey;
  const isBrief = path.calls.length > 12;
  const calls = path.calls.filter((call) => !isBrief || call.isListed || holdAt(journey, call));
  const leaves = (/** @type {Call} */ call) => (path.packed.isLong && !call.isEntry ? call.first : call.last);
  const here = calls.find((call) => {
    const wait = holdAt(journey, call);
    const start = wait ? moments[call.first] - float(wait) : moments[call.first];
    const end = moments[wait ? call.last : leaves(call)];
    return end > start && start - tolerance <= moment && moment <= end + tolerance;
  });
  if (here) {
    const [arrival, departure, remark] = timesAndRemark(timetable, journey, here);
    return [`${name} at ${siteName(here.site)}`, [arrival, departure].filter(Boolean).join(" – "), remark];
  }
  const next = calls.findIndex((call) => moments[call.first] >= moment);
  const position = next < 0 ? calls.length - 1 : Math.max(next, 1);
  const [from, to] = [calls[position - 1], calls[position]];
  const [start, end] = [times[leaves(from)], times[to.first]];
  const heading = isBrief ? name : `${name} on ${data.resources[from.onto].name}`;
  const ends = [
    `${format.time(start)}  leaves ${siteName(from.site)}`,
    `${format.time(end)}  reaches ${siteName(to.site)}`,
  ];
  return [heading, ...ends, `takes ${format.span(minus(end, start))}`];
}
