// A chart with a row for each platform or segment, and a bar for each time that a train holds it.

import { colours, data } from "./data.js";
import { box, label, picture, svg, textWidth } from "./dom.js";
import { float } from "./rational.js";
import { stopsAt } from "./remarks.js";
import { timeGrid, timeTitle } from "./time-axis.js";
import { momentOf } from "./timetable.js";

/** @typedef {import("./timetable.js").Timetable} Timetable */
/** @typedef {import("./time-axis.js").TimeAxis} TimeAxis */
/** @typedef {{heading: string, rows: {resource: number, name: string}[]}} Group */

/**
 * @typedef {object} Bar
 * @property {number} train
 * @property {import("./paths.js").Hold} hold
 * @property {import("./paths.js").Call | undefined} stand Its call there, if the train stands.
 * @property {number} start
 * @property {number} end
 * @property {number} free When its buffer has passed.
 */

/** @typedef {{picture: SVGElement, barAt: (pointer: import("./data.js").Position) => Bar | undefined}} Chart */

const CHART_TOP = 28;
const OPACITY = { stand: "1", held: "0.45", buffer: "0.16" };

/** @type {WeakMap<Timetable, Map<number, Bar[]>>} */
const knownBars = new WeakMap();

/**
 * For each resource that is used, its bars from the earliest on.
 * @type {(timetable: Timetable) => Map<number, Bar[]>}
 */
export function barsOf(timetable) {
  const known = knownBars.get(timetable);
  if (known) return known;
  /** @type {Map<number, Bar[]>} */
  const bars = new Map();
  timetable.journeys.forEach((journey, train) => {
    const { path, moments } = journey;
    const stands = path.calls.filter((call) =>
      data.resources[call.site].kind === "platform"
        ? moments[call.first] < moments[call.last]
        : stopsAt(journey, call),
    );
    for (const hold of path.holds) {
      const { resource, taken, released, buffer } = hold;
      const stand = stands.find(
        ({ site, first }) => site === resource && taken <= first && first <= released,
      );
      const [start, end] = [moments[taken], moments[released]];
      if (!bars.has(resource)) bars.set(resource, []);
      bars
        .get(resource)
        ?.push({ train, hold, stand, start, end, free: end + float(timetable.leasts[buffer]) });
    }
  });
  bars.forEach((own) => own.sort((a, b) => a.start - b.start));
  knownBars.set(timetable, bars);
  return bars;
}

/**
 * @param {string} description
 * @param {Timetable} timetable
 * @param {Group[]} groups
 * @param {TimeAxis} axis
 * @param {{pitch: number, hasTexts: boolean}} style
 * @returns {Chart}
 */
export function barChart(description, timetable, groups, axis, { pitch, hasTexts }) {
  const [size, bars] = [pitch < 16 ? 9 : 10, barsOf(timetable)];
  const within = (/** @type {number} */ time) => Math.min(Math.max(axis.x(time), axis.left), axis.right);
  const drawn = data.trains.map(() => ({
    stand: "",
    held: "",
    buffer: "",
    names: /** @type {SVGElement[]} */ ([]),
  }));
  /** @type {{top: number, resource: number}[]} */
  const rows = [];
  const background = [];
  let [bottom, closed] = [CHART_TOP, ""];
  for (const group of groups) {
    if (rows.length) bottom += pitch / 2;
    background.push(...groupFrame(group, bottom, pitch, axis));
    for (const { resource } of group.rows) {
      const [top, low] = [bottom + pitch / 8, bottom + (7 * pitch) / 8];
      const own = (bars.get(resource) ?? []).filter((bar) => bar.free >= axis.start && bar.start <= axis.end);
      own.forEach(({ train, stand, ...bar }, index) => {
        const [start, end, free] = [bar.start, bar.end, bar.free].map(within);
        const { moments } = timetable.journeys[train];
        if (bar.end >= axis.start) drawn[train].held += box(start, top, Math.max(end - 0.4, start + 1), low);
        if (end < free) drawn[train].buffer += box(end, top, free, low);
        const [from, to] = stand ? [moments[stand.first], moments[stand.last]].map(within) : [0, 0];
        if (from < to) drawn[train].stand += box(from, top, to, low);
        const next = own[index + 1] ? within(own[index + 1].start) : axis.right;
        const stretches = [[from, to], stand ? [0, 0] : [start, end], [end, next]];
        if (hasTexts) drawn[train].names.push(...barName(train, stretches, (top + low) / 2, size));
      });
      for (const closure of data.closures.filter(({ resources }) => resources.includes(resource))) {
        const [from, to] = [closure.from, closure.to].map((term) => within(momentOf(term, timetable)));
        if (from < to) closed += box(from, top, to, low);
      }
      rows.push({ top: bottom, resource });
      bottom += pitch;
    }
  }
  const trains = drawn.flatMap(({ names, ...paths }, train) => {
    const kinds = /** @type {const} */ (["buffer", "held", "stand"]).filter((kind) => paths[kind]);
    const parts = kinds.map((kind) =>
      svg("path", { class: kind, d: paths[kind], "fill-opacity": OPACITY[kind] }),
    );
    return parts.length
      ? [svg("g", { "data-train": train, fill: data.trains[train].colour }, [...parts, ...names])]
      : [];
  });
  const closedStyle = { fill: colours.alertShade, stroke: colours.alert, "stroke-width": 0.8 };
  const parts = [
    ...background,
    timeGrid(axis, CHART_TOP, bottom),
    svg("path", { class: "closure", d: closed, ...closedStyle }),
    ...trains,
    label((axis.left + axis.right) / 2, bottom + 32, "middle", timeTitle(timetable)),
    ...barKey(drawn, closed ? closedStyle : null, bottom + 54),
  ];
  /** @type {Chart["barAt"]} */
  const barAt = ([x, y]) => {
    const row = rows.find(({ top }) => top <= y && y < top + pitch);
    const own = bars.get(row?.resource ?? -1) ?? [];
    return own.findLast(({ start, free }) => axis.x(start) - 1 <= x && x <= axis.x(free) + 1);
  };
  return { picture: picture(description, 1120, bottom + 70, parts), barAt };
}

/**
 * The stripes and names of a group's rows, and its heading beside them.
 * @type {(group: Group, top: number, pitch: number, axis: TimeAxis) => SVGElement[]}
 */
function groupFrame({ heading, rows }, top, pitch, { left, right }) {
  const size = pitch < 16 ? 10 : 11;
  const room = Math.max(...rows.map(({ name }) => (name ? textWidth(name, size) + 8 : 0)));
  const parts = rows.flatMap(({ name }, index) => [
    svg("rect", {
      x: left,
      y: top + index * pitch + 0.5,
      width: right - left,
      height: pitch - 1,
      fill: colours.shade,
    }),
    label(left - 8, top + (index + 0.5) * pitch, "end", fitted(name, left - 12, size), {
      "font-size": size,
      fill: colours.ink,
    }),
  ]);
  const style = { "font-weight": "bold", fill: colours.ink };
  const title = label(
    left - 8 - room,
    top + (rows.length * pitch) / 2,
    "end",
    fitted(heading, (left - 12 - room) / 1.1, 11),
    style,
  );
  return heading ? [...parts, title] : parts;
}

/**
 * The name, without as much of its middle as it takes.
 * @type {(name: string, room: number, size: number) => string}
 */
function fitted(name, room, size) {
  const letters = [...name];
  let text = name;
  for (let kept = letters.length - 2; kept > 1 && textWidth(text, size) > room; kept--) {
    text = [...letters.slice(0, Math.ceil(kept / 2)), "…", ...letters.slice(-Math.floor(kept / 2))].join("");
  }
  return text;
}

/**
 * A name stands on the stop, else on the hold, else after it, if one of these stretches has room.
 * @type {(train: number, stretches: number[][], y: number, size: number) => SVGElement[]}
 */
function barName(train, stretches, y, size) {
  const { label: name, room } = data.trains[train];
  const choice = stretches.findIndex(([from, to]) => to - from >= (room * size) / 10.5 + 4);
  if (choice < 0) return [];
  const [from, to] = stretches[choice];
  const style = { "font-size": size, fill: choice === 0 ? colours.paper : colours.ink };
  return [
    choice < 2 ? label((from + to) / 2, y, "middle", name, style) : label(from + 2, y, "start", name, style),
  ];
}

/** @type {(drawn: Record<keyof OPACITY, string>[], closed: import("./dom.js").Attributes | null, y: number) => SVGElement[]} */
function barKey(drawn, closed, y) {
  const words = { stand: "the train stands there", held: "it holds the track", buffer: "buffer" };
  const kinds = /** @type {const} */ (["stand", "held", "buffer"]).filter((kind) =>
    drawn.some((own) => own[kind]),
  );
  /** @type {[string, import("./dom.js").Attributes][]} */
  const entries = kinds.map((kind) => [words[kind], { fill: colours.muted, "fill-opacity": OPACITY[kind] }]);
  if (closed) entries.push(["track closed", closed]);
  let x = 16;
  return entries.flatMap(([text, style]) => {
    const entry = [
      svg("rect", { x, y: y - 5, width: 18, height: 10, ...style }),
      label(x + 24, y, "start", text),
    ];
    x += textWidth(text) + 42;
    return entry;
  });
}
