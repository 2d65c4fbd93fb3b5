// Each train's line, name and minute figures in a window of time. ../../picture/train_lines.rs draws the same
// for a file of its own, and a test compares the two.

import { colours, data } from "./data.js";
import { polyline, px, svg } from "./dom.js";
import { areaAround, roomIn } from "./labels.js";
import { unpacked } from "./paths.js";
import { compare, float, terms, valueAt } from "./rational.js";
import { momentOf } from "./timetable.js";

/** @typedef {import("./data.js").Position} Position */
/** @typedef {import("./timetable.js").Timetable} Timetable */
/** @typedef {import("./timetable.js").Journey} Journey */
/** @typedef {import("./time-axis.js").TimeAxis} TimeAxis */
/** @typedef {ReturnType<typeof roomIn>} Claim */

/** With more trains than this in sight and no room for figures, names would only hide the lines. */
const CROWD = 120;
const [NAME_START, NAME_STEP, NAME_TRIES] = [16, 11, 80];

/**
 * @param {Timetable} timetable
 * @param {number} line
 * @param {TimeAxis} axis
 * @param {boolean} hasTexts
 * @returns {SVGElement[]}
 */
export function trainLines(timetable, line, axis, hasTexts) {
  const { journeys } = timetable;
  const claim = roomIn({
    left: axis.left - 2,
    top: -14,
    right: axis.right + 2,
    bottom: data.lines[line].height + 14,
  });
  const inSight = journeys.filter(
    ({ moments, path, route }) =>
      path.courses[line].strokes.length &&
      moments[moments.length - 1] >= axis.start &&
      Math.min(moments[0], route.planned.length ? momentOf(route.planned[1], timetable) : Infinity) <=
        axis.end,
  );
  // Figures have only one place, so they go first, and names go round them.
  const hasFigures = data.hasUnits && axis.x(60) - axis.x(0) >= data.figureScale;
  const figures = inSight.map((journey) =>
    hasTexts && hasFigures ? minuteFigures(journey, line, axis, claim) : [],
  );
  const isCrowded = !hasFigures && inSight.length > CROWD;
  const [width, dot] = isCrowded ? [0.7, 1.2] : journeys.length > 24 ? [1.3, 2.6] : [1.8, 4.2];
  // Among many lines, a name beside its own would lie on another.
  const offset = hasFigures || journeys.length <= 24 ? 8 : 0;
  const names = svg("g", { "font-size": 10, "font-weight": "bold", "text-anchor": "middle" });
  const lines = inSight.map((journey, index) => {
    const { train } = journey.route;
    const [{ colour, label, room }, course] = [data.trains[train], journey.path.courses[line]];
    const whole = course.strokes.map(({ corners }) =>
      corners.map((corner) => cornerPlace(journey, corner, axis)),
    );
    const strokes = whole.flatMap((stroke) => clipped(stroke, axis));
    const jumps = whole.flatMap((stroke, at) =>
      course.strokes[at].isJump ? clipped([whole[at - 1][whole[at - 1].length - 1], stroke[0]], axis) : [],
    );
    const stops = course.figures.filter(
      ({ event, isEntry }) => isEntry && isShown(journey.moments[event], axis),
    );
    const d = strokes.map(polyline).join("");
    const paths = [
      {
        class: "planned",
        d: plannedLine(timetable, journey, line, axis),
        "stroke-dasharray": "5 4",
        "stroke-opacity": "0.7",
      },
      { class: "jumps", d: jumps.map(polyline).join(""), "stroke-dasharray": "1 3", "stroke-opacity": "0.6" },
      { class: "line", d, "stroke-width": width },
      {
        class: "dots",
        d: stops.map(({ event, y }) => `M${px(axis.x(journey.moments[event]))} ${px(y)}h.01`).join(""),
        "stroke-width": dot,
      },
      { class: "handle", d: hasTexts ? d : "", stroke: "transparent", "stroke-width": 8 },
    ].flatMap((path) => (path.d ? [svg("path", /** @type {any} */ (path))] : []));
    const parts = [
      svg("g", { fill: "none", stroke: colour }, paths),
      svg("g", { class: "figures", "font-size": 9 }, figures[index]),
    ];
    const transform =
      hasTexts && !isCrowded && namePlace(strokes, room, claim, { offset, prefersStart: hasFigures });
    if (transform) {
      const paper = svg("rect", {
        x: -room / 2,
        y: -5,
        width: room,
        height: 10,
        fill: colours.paper,
        "fill-opacity": "0.85",
      });
      names.append(
        svg("g", { class: "name", "data-train": train, fill: colour, transform }, [
          paper,
          svg("text", { y: 3.5 }, [label]),
        ]),
      );
    }
    return svg("g", { class: "train", "data-train": train, fill: colour }, parts);
  });
  return [...lines, names];
}

/** @type {(moment: number, axis: TimeAxis) => boolean} */
const isShown = (moment, { start, end }) => start <= moment && moment <= end;

/**
 * A corner is at its event, before the wait that ends with it, or after that wait and the dwell.
 * @type {(journey: Journey, corner: import("./paths.js").Corner, axis: TimeAxis) => Position}
 */
export function cornerPlace({ moments, waits, dwell }, { event, instant, y }, axis) {
  if (instant === 0) return [axis.x(moments[event]), y];
  const wait = float(waits[event]);
  return [axis.x(instant === 1 ? moments[event] - wait : moments[event - 1] + wait + dwell), y];
}

/**
 * The part of a line that lies within the axis, as a list of one line or none. Its time never falls.
 * @type {(line: Position[], axis: TimeAxis) => Position[][]}
 */
export function clipped(line, { left, right }) {
  const first = line.findIndex(([x]) => x >= left - 0.01);
  const last = line.findLastIndex(([x]) => x <= right + 0.01);
  if (first < 0 || last < 0) return [];
  /** @type {(after: number, x: number) => Position[]} */
  const crossing = (after, x) => {
    const [from, to] = [line[after - 1], line[after]];
    return from && to ? [[x, from[1] + ((to[1] - from[1]) * (x - from[0])) / (to[0] - from[0])]] : [];
  };
  return [[...crossing(first, left), ...line.slice(first, last + 1), ...crossing(last + 1, right)]];
}

/**
 * Path data for the planned line of a train that is late somewhere.
 * @type {(timetable: Timetable, journey: Journey, line: number, axis: TimeAxis) => string}
 */
function plannedLine({ point }, { route, path, times }, line, axis) {
  const all = unpacked(route.planned, 3, ([event, term, isDue]) => ({
    event,
    isDue,
    time: valueAt(terms[term], point),
  }));
  if (!all.some(({ event, isDue, time }) => isDue && compare(times[event], time) > 0)) return "";
  const planned = new Map(all.map(({ event, time }) => [event, time]));
  /** @type {Position[][]} */
  const stretches = [];
  for (const { event, y, stretch } of path.courses[line].figures) {
    const due = planned.get(event);
    if (due) (stretches[stretch] ??= []).push([axis.x(float(due)), y]);
  }
  /** @type {(corners: Position[]) => Position[]} A time on its own is a tick across its station. */
  const drawn = (corners) =>
    corners.length > 1 ? corners : [-7, 7].map((dy) => [corners[0][0], corners[0][1] + dy]);
  return stretches
    .flatMap((corners) => clipped(drawn(corners), axis))
    .map(polyline)
    .join("");
}

/** @type {(journey: Journey, line: number, axis: TimeAxis, claim: Claim) => SVGElement[]} */
function minuteFigures({ path, moments }, line, axis, claim) {
  const { figures } = path.courses[line];
  const minute = (/** @type {number} */ event) => Math.floor(Math.round(moments[event]) / 60);
  return figures.flatMap(({ event, y: station, isArrival, isAbove }, index) => {
    const next = figures[index + 1];
    if (isArrival && next?.y === station && minute(next.event) === minute(event)) return [];
    // The flatter the line, the farther off its angle has room for the figure.
    const [own, other] = [axis.x(moments[event]), figures[isArrival ? index - 1 : index + 1]];
    const flatness =
      other && other.y !== station ? Math.abs((axis.x(moments[other.event]) - own) / (other.y - station)) : 0;
    const reach = Math.min(Math.max(6 + 10 * flatness, 10), 40);
    const [x, y] = [Number(px(own + (isArrival ? -reach : reach))), station + (isAbove ? -6 : 6.5)];
    if (!isShown(moments[event], axis) || !claim([areaAround(x, y, 5.5, 4.5)])) return [];
    return [svg("text", { x: x - 5, y: y + 3.2 }, [String(minute(event) % 60).padStart(2, "0")])];
  });
}

/**
 * The transform that puts a name where there is room: before the line, along it, or after it.
 * @type {(strokes: Position[][], room: number, claim: Claim, style: {offset: number, prefersStart: boolean}) => string | null}
 */
function namePlace(strokes, room, claim, { offset, prefersStart }) {
  if (!strokes.length) return null;
  let transform = prefersStart ? beyondEnd(strokes[0], room, claim) : null;
  for (const stroke of strokes) transform ??= alongLine(stroke, room, offset, claim);
  return transform ?? beyondEnd(strokes[strokes.length - 1].toReversed(), room, claim);
}

/** @type {(line: Position[], room: number, claim: Claim) => string | null} */
function beyondEnd(line, room, claim) {
  const [x, end] = line[0];
  const onward = line.find((at) => at[1] !== end);
  const y = onward && onward[1] > end ? end - 8 : end + 8;
  return onward && claim([areaAround(x, y, room / 2 + 2, 5.5)])
    ? `translate(${px(x)} ${px(y)}) rotate(0)`
    : null;
}

/** @type {(stroke: Position[], room: number, offset: number, claim: Claim) => string | null} */
function alongLine(stroke, room, offset, claim) {
  for (let attempt = 0; attempt < NAME_TRIES; attempt++) {
    const start = NAME_START + NAME_STEP * attempt;
    const [from, to] = [along(stroke, start), along(stroke, start + room)];
    if (!from || !to) return null;
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    const chord = Math.hypot(dx, dy);
    if (chord < 0.88 * room) continue;
    const [across, down, count] = [dx / chord, dy / chord, Math.ceil(room / 6)];
    const [x, y] = [from[0] + dx / 2 + offset * down, from[1] + dy / 2 - offset * across];
    const shifts = Array.from({ length: count + 1 }, (_, index) => room * (index / count - 0.5));
    if (claim(shifts.map((shift) => areaAround(x + shift * across, y + shift * down, 5.5, 5.5)))) {
      return `translate(${px(x)} ${px(y)}) rotate(${px((Math.atan2(dy, dx) * 180) / Math.PI)})`;
    }
  }
  return null;
}

/**
 * The point that far along the stroke.
 * @type {(stroke: Position[], distance: number) => Position | null}
 */
function along(stroke, distance) {
  for (let index = 1; index < stroke.length; index++) {
    const [[x, y], [toX, toY]] = [stroke[index - 1], stroke[index]];
    const length = Math.hypot(toX - x, toY - y);
    if (distance < length) return [x + ((toX - x) * distance) / length, y + ((toY - y) * distance) / length];
    distance -= length;
  }
  return null;
}
