// The earliest times of a witness at a point, in exact arithmetic. A test holds them to those of `railc`.
//
// A witness is a set of gaps between events, so the earliest times are longest paths from time 0. Events
// that a train cannot wait between share one variable. A strict gap adds one infinitesimal, which at the
// end becomes a round margin that breaks no gap.

import { data } from "./data.js";
import { gcd, ratio } from "./rational.js";

/** @typedef {import("./rational.js").Rational} Rational */
/** @typedef {{to: number, least: bigint, strict: number}} Gap */
/** @typedef {{variable: number, offset: bigint}} EventTime */

/** The margin past a strict bound is at most one over this. */
const MARGINS_PER_UNIT = 10n;

/**
 * @param {Rational[]} leasts The value of each weight at the point.
 * @param {number[]} routes One for each train.
 * @param {number[]} bundles
 * @returns {{times: Rational[][], margin: Rational | null} | null}
 */
export function earliestTimes(leasts, routes, bundles) {
  const { pools } = data;
  const scale = leasts.reduce((common, { d }) => (common / gcd(common, d)) * d, 1n);
  const scaled = leasts.map(({ n, d }) => n * (scale / d));
  // Variable 0 is time 0, and the only event of train -1.
  const origin = [{ variable: 0, offset: 0n }];
  /** @type {Gap[][]} */
  const gaps = [[]];
  /** @type {(from: EventTime, to: EventTime, least: bigint, strict: number) => void} */
  const addGap = (from, to, least, strict) =>
    void gaps[from.variable].push({ to: to.variable, least: least + from.offset - to.offset, strict });
  /** @type {(after: EventTime, least: bigint) => EventTime} */
  function freeEvent(after, least) {
    const event = { variable: gaps.push([]) - 1, offset: 0n };
    addGap(after, event, least, 0);
    return event;
  }

  const events = routes.map((route) => {
    const [steps, own] = [pools.patterns[pools.routes[route].steps], [freeEvent(origin[0], 0n)]];
    for (let index = 2; index < steps.length; index += 3) {
      const [last, least] = [own[own.length - 1], scaled[steps[index]]];
      const isRigid = pools.weights[steps[index]][0] === "=";
      own.push(isRigid ? { variable: last.variable, offset: last.offset + least } : freeEvent(last, least));
    }
    return own;
  });
  for (const [earlier, later, id] of bundles.map((bundle) => pools.bundles[bundle])) {
    const [pattern, before, after] = [pools.patterns[id], events[earlier] ?? origin, events[later] ?? origin];
    for (let [index, from, to] = [0, 0, 0]; index < pattern.length; index += 3) {
      [from, to] = [from + pattern[index], to + pattern[index + 1]];
      const [[relation], least] = [pools.weights[pattern[index + 2]], scaled[pattern[index + 2]]];
      addGap(before[from], after[to], least, Number(relation === ">"));
      if (relation === "=") addGap(after[to], before[from], -least, 0);
    }
  }

  const paths = longestPaths(gaps);
  if (!paths) return null;
  const { whole, margins } = paths;
  let parts = MARGINS_PER_UNIT;
  gaps.forEach((leaving, from) => {
    for (const { to, least, strict } of leaving) {
      const [slack, need] = [whole[to] - whole[from] - least, BigInt(margins[from] + strict - margins[to])];
      while (slack * parts < need * scale) parts *= 10n;
    }
  });
  const time = (/** @type {EventTime} */ { variable, offset }) =>
    ratio((whole[variable] + offset) * parts + BigInt(margins[variable]) * scale, scale * parts);
  return {
    times: events.map((own) => own.map(time)),
    margin: margins.some(Boolean) ? ratio(1n, parts) : null,
  };
}

/**
 * Bellman and Ford's rounds. They end only when every gap is met, and give null if that cannot be.
 * @type {(gaps: Gap[][]) => {whole: bigint[], margins: number[]} | null}
 */
function longestPaths(gaps) {
  const [whole, margins] = [gaps.map(() => 0n), gaps.map(() => 0)];
  let stale = new Set(gaps.keys());
  for (let round = 0; stale.size; round++) {
    if (round > gaps.length) return null;
    const due = stale;
    stale = new Set();
    for (const from of due) {
      stale.delete(from);
      for (const { to, least, strict } of gaps[from]) {
        const [time, margin] = [whole[from] + least, margins[from] + strict];
        if (time < whole[to] || (time === whole[to] && margin <= margins[to])) continue;
        if (to === 0) return null;
        [whole[to], margins[to]] = [time, margin];
        stale.add(to);
      }
    }
  }
  return { whole, margins };
}
