// The two occupation charts: the platforms of each station, and all segments that are in use.

import { barChart, barsOf } from "./bars.js";
import { data } from "./data.js";
import { find, html, picker, positionOf, showPicture } from "./dom.js";
import { siteName } from "./paths.js";
import { detailsOnHover, fadeOthers } from "./pointing.js";
import { plus } from "./rational.js";
import { foldable, onPaper } from "./sections.js";
import { timeAxis } from "./time-axis.js";
import { paperWindows, steerable, steeringButtons, view } from "./time-window.js";

/** @typedef {import("./timetable.js").Timetable} Timetable */
/** @typedef {import("./bars.js").Group} Group */

/** With more rows than this, the platform chart opens with one station, and the segment chart closed. */
const MANY_ROWS = { platforms: 24, segments: 60 };

/** @type {(section: Element) => (timetable: Timetable) => void} */
export function platformsView(section) {
  const groups = data.stations.map(({ name, sites }) => ({
    heading: name,
    rows: sites.map((resource) => ({ resource, name: data.resources[resource].platform ?? "" })),
  }));
  const [option, stations] = picker("Station", ["all", ...data.stations.map(({ name }) => name)], () =>
    redraw(),
  );
  option.hidden = groups.length < 2;
  const sizes = groups.map(({ rows }) => rows.length);
  if (groups.length > 1 && sizes.reduce((sum, size) => sum + size) > MANY_ROWS.platforms) {
    stations.selectedIndex = sizes.indexOf(Math.max(...sizes)) + 1;
  }
  const chosen = () => (stations.selectedIndex ? [groups[stations.selectedIndex - 1]] : groups);
  const { redraw, show } = chartView(section, "Platform occupation chart", true, [option], chosen);
  return show;
}

/** @type {(section: Element) => (timetable: Timetable) => void} */
export function occupationView(section) {
  const used = (/** @type {Timetable} */ timetable) =>
    data.segmentGroups
      .map((group) => group.filter((resource) => barsOf(timetable).has(resource)))
      .filter((group) => group.length)
      .map((group) => ({
        heading: "",
        rows: group.map((resource) => ({ resource, name: data.resources[resource].name })),
      }));
  const isOpen = data.segmentGroups.flat().length <= MANY_ROWS.segments && data.trains.length <= 24;
  return chartView(section, "Segment occupation chart", isOpen, [], used).show;
}

/**
 * @param {Element} section
 * @param {string} description
 * @param {boolean} isOpen
 * @param {Element[]} options
 * @param {(timetable: Timetable) => Group[]} groupsOf
 */
function chartView(section, description, isOpen, options, groupsOf) {
  const holder = /** @type {HTMLElement} */ (find(".picture", section));
  holder.before(html("div", { class: "toolbar" }, [...options, steeringButtons()]));
  /** @type {Timetable} */
  let shown;
  /** @type {import("./bars.js").Chart | undefined} */
  let chart;
  function chartFor(/** @type {import("./time-axis.js").TimeWindow} */ window) {
    const groups = groupsOf(shown);
    const count = groups.reduce((sum, { rows }) => sum + rows.length, 0);
    const style = { pitch: count > 40 ? 13 : count > 20 ? 18 : 24, hasTexts: !view.isMoving };
    const drawn = barChart(description, shown, groups, timeAxis(window), style);
    fadeOthers(drawn.picture);
    return drawn;
  }
  const redraw = foldable(section, isOpen, () => {
    chart = chartFor(view.shown);
    showPicture(holder, chart.picture);
  });
  view.listeners.push(redraw);
  steerable(holder);
  detailsOnHover(holder, (event) => {
    const bar = chart?.barAt(positionOf(event));
    return bar ? barDetails(shown, bar) : null;
  });
  onPaper(holder, () => paperWindows().map((window) => chartFor(window).picture));
  const show = (/** @type {Timetable} */ timetable) => {
    shown = timetable;
    redraw();
  };
  return { redraw, show };
}

/** @type {(timetable: Timetable, bar: import("./bars.js").Bar) => string[]} */
function barDetails({ journeys, leasts, format }, { train, hold, stand }) {
  const { times } = journeys[train];
  /** @type {(from: number, to: number) => string} */
  const span = (from, to) => `${format.time(times[from])} – ${format.time(times[to])}`;
  const [{ kind }, buffer] = [data.resources[hold.resource], leasts[hold.buffer]];
  return [
    `${data.trains[train].name} ${kind === "segment" ? "on" : "at"} ${siteName(hold.resource)}`,
    stand ? `stands ${span(stand.first, stand.last)}` : "",
    `holds the ${kind} ${span(hold.taken, hold.released)}`,
    buffer.n ? `buffer until ${format.time(plus(times[hold.released], buffer))}` : "",
  ];
}
