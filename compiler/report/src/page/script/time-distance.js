// Fills the frames that ../../picture/time_distance.rs drew, one for each line, with a window of a timetable.

import { colours, data } from "./data.js";
import { box, find, html, idAt, picker, polyline, positionOf, showPicture, svg } from "./dom.js";
import {
  detailsOnHover,
  fadeOthers,
  pin,
  pinnedTrain,
  spotlightListeners,
  trainsInSpotlight,
} from "./pointing.js";
import { float } from "./rational.js";
import { whereabouts } from "./remarks.js";
import { lazily, onPaper } from "./sections.js";
import { timeAxis, timeGrid, timeTitle } from "./time-axis.js";
import { paperWindows, steerable, steeringButtons, view } from "./time-window.js";
import { momentOf } from "./timetable.js";
import { clipped, cornerPlace, trainLines } from "./train-lines.js";

/** @typedef {import("./timetable.js").Timetable} Timetable */
/** @typedef {import("./time-axis.js").TimeAxis} TimeAxis */

/** How far the grid reaches above and below the stations. */
const OVERHANG = 14;
/** All lines in one diagram go on paper one by one when they are taller than this. */
const PAPER_HEIGHT = 640;

/** @type {(section: Element) => (timetable: Timetable) => void} */
export function timeDistanceView(section) {
  const holder = /** @type {HTMLElement} */ (find(".picture", section));
  const templates = [...section.querySelectorAll("template")];
  const frameOf = (/** @type {number} */ line) =>
    find("svg", document.importNode(templates[line].content, true));
  let [line, frame] = [0, frameOf(0)];
  /** @type {Timetable} */
  let shown;

  const [lineOption, lines] = picker(
    "Line",
    data.lines.map(({ name }) => name),
    () => {
      [line, frame] = [lines.selectedIndex, frameOf(lines.selectedIndex)];
      redraw();
    },
  );
  lineOption.hidden = data.lines.length < 2;
  const [trainOption, trains] = picker("Train", ["all", ...data.trains.map(({ name }) => name)], () =>
    pin(trains.selectedIndex ? { train: trains.selectedIndex - 1 } : null),
  );
  const everyHold = html("input", { type: "checkbox" });
  const holdsOption = html("label", { class: "option" }, [everyHold, " occupation of all trains"]);
  holder.before(html("div", { class: "toolbar" }, [lineOption, trainOption, holdsOption, steeringButtons()]));
  const holders = () => (everyHold.checked ? [...data.trains.keys()] : (trainsInSpotlight() ?? []));

  /** @type {(frame: Element, line: number, axis: TimeAxis) => Element} */
  function filled(frame, line, axis) {
    find(".timed", frame).replaceChildren(
      timeGrid(axis, -OVERHANG, data.lines[line].height + OVERHANG),
      ...closureBoxes(shown, line, axis),
      svg("g", { class: "holds" }, holdBoxes(shown, holders(), line, axis)),
      chainHalo(shown, line, axis),
      ...trainLines(shown, line, axis, !view.isMoving),
    );
    find(".title text", frame).textContent = timeTitle(shown);
    fadeOthers(frame);
    return frame;
  }
  const redraw = lazily(section, () => showPicture(holder, filled(frame, line, timeAxis(view.shown))));
  // The frame takes its room at once, so that the page does not jump when it is filled.
  showPicture(holder, frame);
  everyHold.addEventListener("change", redraw);
  view.listeners.push(redraw);
  spotlightListeners.push(() => {
    trains.selectedIndex = (pinnedTrain() ?? -1) + 1;
    if (everyHold.checked) return;
    frame
      .querySelector(".holds")
      ?.replaceChildren(...holdBoxes(shown, holders(), line, timeAxis(view.shown)));
  });
  steerable(holder);
  detailsOnHover(holder, (event) => {
    const [train, axis] = [idAt(event, "train"), timeAxis(view.shown)];
    if (train === null) return null;
    const [x, y] = positionOf(event);
    return whereabouts(
      shown,
      train,
      nearestMoment(shown.journeys[train], line, axis, [x, y]),
      axis.time(0.5) - axis.time(0),
    );
  });
  onPaper(holder, () => {
    const isTall = line === 0 && data.lines.length > 1 && data.lines[0].height > PAPER_HEIGHT;
    const printed = isTall ? [...data.lines.keys()].slice(1) : [line];
    return printed.flatMap((line) =>
      paperWindows().map((window) => filled(frameOf(line), line, timeAxis(window))),
    );
  });
  return (timetable) => {
    shown = timetable;
    redraw();
  };
}

/** @type {(timetable: Timetable, line: number, axis: TimeAxis) => SVGElement[]} */
function closureBoxes(timetable, line, axis) {
  return data.closures.flatMap(({ from, to }, closure) => {
    const left = Math.max(axis.x(momentOf(from, timetable)), axis.left);
    const width = Math.min(axis.x(momentOf(to, timetable)), axis.right) - left;
    const style = { class: "closure", fill: colours.alertShade, stroke: colours.alert, "stroke-width": 0.8 };
    const stretches = width > 0 ? data.lines[line].closed[closure] : [];
    return stretches.map(([y, bottom]) => svg("rect", { x: left, y, width, height: bottom - y, ...style }));
  });
}

/**
 * The staircase of each train's holds on segments, and paler after each its buffer.
 * @type {(timetable: Timetable, trains: number[], line: number, axis: TimeAxis) => SVGElement[]}
 */
function holdBoxes({ journeys, leasts }, trains, line, axis) {
  const within = (/** @type {number} */ time) => Math.min(Math.max(axis.x(time), axis.left), axis.right);
  return trains.map((train) => {
    const { path, moments } = journeys[train];
    let [held, buffered] = ["", ""];
    for (const { resource, taken, released, buffer } of path.holds) {
      const span = data.lines[line].spans[resource - data.nodeCount];
      const [start, end, free] = [
        moments[taken],
        moments[released],
        moments[released] + float(leasts[buffer]),
      ].map(within);
      if (span && start < end) held += box(start, span[0], end, span[1]);
      if (span && end < free) buffered += box(end, span[0], free, span[1]);
    }
    const { colour } = data.trains[train];
    return svg("g", { fill: colour, stroke: colour, "stroke-width": 0.4, "stroke-opacity": "0.6" }, [
      svg("path", { class: "held", d: held, "fill-opacity": "0.24" }),
      svg("path", { class: "buffer", d: buffered, "fill-opacity": "0.07" }),
    ]);
  });
}

/**
 * An event that has no corner lies on the line between two that have.
 * @type {(timetable: Timetable, line: number, axis: TimeAxis) => SVGElement}
 */
function chainHalo({ journeys, isOpening }, line, axis) {
  /** @type {(train: number, event: number) => import("./data.js").Position | undefined} */
  const place = (train, event) => {
    const journey = journeys[train];
    const corners = journey.path.courses[line].strokes.flatMap((stroke) => stroke.corners);
    const own = corners.find((corner) => corner.event === event && corner.instant === 0);
    const x = axis.x(journey.moments[event]);
    if (own) return [x, own.y];
    const places = corners.map((corner) => cornerPlace(journey, corner, axis));
    return clipped(places, { ...axis, left: x, right: x })[0]?.[0];
  };
  const links = (isOpening ? data.chain : []).flatMap(([train, event, toTrain, toEvent]) => {
    const [from, to] = [place(train, event), place(toTrain, toEvent)];
    return from && to ? clipped(from[0] <= to[0] ? [from, to] : [to, from], axis) : [];
  });
  const halo = { fill: "none", stroke: colours.chain, "stroke-width": 9 };
  return svg("path", { class: "chain", d: links.map(polyline).join(""), ...halo });
}

/**
 * The time of the point on the train's line that is nearest to the pointer.
 * @param {import("./timetable.js").Journey} journey
 * @param {number} line
 * @param {TimeAxis} axis
 * @param {import("./data.js").Position} pointer
 */
function nearestMoment(journey, line, axis, [x, y]) {
  let [nearest, least] = [x, Infinity];
  for (const { corners } of journey.path.courses[line].strokes) {
    const places = corners.map((corner) => cornerPlace(journey, corner, axis));
    places.slice(1).forEach(([toX, toY], index) => {
      const [fromX, fromY] = places[index];
      const [dx, dy] = [toX - fromX, toY - fromY];
      const share = Math.min(
        Math.max(((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy) || 0, 0),
        1,
      );
      const distance = Math.hypot(fromX + share * dx - x, fromY + share * dy - y);
      if (distance < least) [nearest, least] = [fromX + share * dx, distance];
    });
  }
  return axis.time(nearest);
}
