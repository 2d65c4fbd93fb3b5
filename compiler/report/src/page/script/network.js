// Lays the services' routes side by side into the tracks of the network schematic.

import { colours, data } from "./data.js";
import { fill, find, idAt, polyline, showPicture, svg } from "./dom.js";
import { siteName } from "./paths.js";
import { detailsOnHover, fadeOthers, spotlightListeners, trainsInSpotlight } from "./pointing.js";
import { timesAndRemark } from "./remarks.js";
import { onPaper } from "./sections.js";

/** @typedef {import("./data.js").Position} Position */
/** @typedef {import("./timetable.js").Timetable} Timetable */

/** More routes than this in one track could not be told apart. */
const MOST_LANES = 10;
/** On paper, a wider network is cut into strips, which overlap so that each name is whole in one. */
const [STRIP_WIDTH, STRIP_OVERLAP, MOST_STRIPS] = [1500, 120, 12];

/**
 * Without a timetable, each train is shown on every segment that it could use.
 * @type {(section: Element) => (timetable: Timetable | null) => void}
 */
export function networkView(section) {
  const strands = svg("g", { "stroke-linecap": "round" });
  const chosen = svg("path", { class: "chosen", "stroke-width": Math.min(data.gauge - 2, 10) });
  const holder = find(".picture", section);
  find(".routes", section).append(strands, chosen);
  showPicture(holder, find("svg", holder));
  /** @type {Timetable | null} */
  let shown = null;
  const showChosen = () => {
    const trains = trainsInSpotlight() ?? [];
    chosen.setAttribute("d", waysOf(shown, trains).map(lineOf).map(polyline).join(""));
    chosen.setAttribute("stroke", trains.length ? data.trains[trains[0]].colour : "none");
  };
  spotlightListeners.push(showChosen);
  onPaper(holder, () => strips(/** @type {SVGSVGElement} */ (find("svg", holder))));
  detailsOnHover(holder, (event) => {
    const [node, platform, segment] = ["node", "platform", "segment"].map((kind) => idAt(event, kind));
    if (node !== null) return siteDetails(node, shown);
    if (platform !== null) return siteDetails(data.nodeCount + platform, shown);
    return segment === null ? null : segmentDetails(data.nodeCount + segment, shown);
  });
  return (timetable) => {
    shown = timetable;
    /** @type {number[][]} */
    const services = [];
    data.trains.forEach(({ service }, train) => (services[service] ??= []).push(train));
    const ways = services.map((trains) => waysOf(timetable, trains));
    const tracks = ways.map((own) => own.flat().map((track) => track >> 1));
    const lanes = assignLanes(tracks);
    const count = lanes.reduce((most, lane) => Math.max(most, lane + 1), 1);
    const pitch = Math.min((data.gauge - 2) / count, 4);
    const strand = (/** @type {number[]} */ trains, /** @type {number} */ service) => {
      const offset = (lanes[service] - (count - 1) / 2) * pitch;
      const d = ways[service].map((way) => parallel(lineOf(way), offset)).join("");
      const width = Math.max(pitch - 0.6, 0.8 * pitch);
      return svg("path", {
        d,
        stroke: data.trains[trains[0]].colour,
        "stroke-width": width,
        "data-service": service,
      });
    };
    const inUse = [...new Set(tracks.flat())].map((track) => polyline(data.tracks[track]));
    const used = svg("path", { d: inUse.join(""), stroke: colours.muted, "stroke-width": 3 });
    strands.replaceChildren(...(count <= MOST_LANES ? services.map(strand) : [used]));
    fadeOthers(strands);
    showChosen();
    const hint = "Point at a name in the key to see its route, and click to keep it.";
    const caption = timetable ? hint : "Coloured lines show where the trains could go.";
    find(".caption", section).textContent = data.trains.length ? caption : "";
  };
}

/** @type {(whole: SVGSVGElement) => Element[]} */
function strips(whole) {
  const { x, y, width, height } = whole.viewBox.baseVal;
  const count = Math.min(Math.ceil(width / STRIP_WIDTH), MOST_STRIPS);
  const step = (width - STRIP_OVERLAP) / count;
  return Array.from({ length: count > 1 ? count : 0 }, (_, index) => {
    const viewBox = [x + index * step, y, step + STRIP_OVERLAP, height].join(" ");
    return fill(/** @type {Element} */ (whole.cloneNode(true)), { viewBox, width: step + STRIP_OVERLAP });
  });
}

/**
 * Services that share a track get different lanes. A service keeps its lane all the way.
 * @type {(routes: number[][]) => number[]}
 */
function assignLanes(routes) {
  const taken = data.tracks.map(() => new Set());
  return routes.map((route) => {
    let lane = 0;
    while (route.some((track) => taken[track].has(lane))) lane++;
    route.forEach((track) => taken[track].add(lane));
    return lane;
  });
}

/**
 * The distinct ways of the trains, or else each track that they could use.
 * @type {(timetable: Timetable | null, trains: number[]) => number[][]}
 */
function waysOf(timetable, trains) {
  const ways = trains.flatMap(
    (train) =>
      timetable?.journeys[train].path.packed.ways ?? data.trains[train].reach.map((track) => [2 * track]),
  );
  return [...new Map(ways.map((way) => [String(way), way])).values()];
}

/**
 * A crossover starts before the node where the track that leads to it ends, and ends after the next one.
 * @type {(way: number[]) => Position[]}
 */
function lineOf(way) {
  /** @type {Position[]} */
  const whole = [];
  let hasCrossed = false;
  for (const track of way) {
    const line = track % 2 ? data.tracks[track >> 1].toReversed() : data.tracks[track >> 1];
    /** @type {boolean} */
    const crosses = !hasCrossed && whole.length > 0 && String(whole.at(-1)) !== String(line[0]);
    if (!hasCrossed) whole.pop();
    whole.push(...line.slice(Number(hasCrossed)));
    hasCrossed = crosses;
  }
  return whole;
}

/**
 * Path data for a parallel to the line, which starts that far below it.
 * @type {(line: Position[], offset: number) => string}
 */
function parallel(line, offset) {
  const toRight = line[0][0] <= line[1][0] ? offset : -offset;
  const angles = line.slice(1).map(([x, y], index) => Math.atan2(y - line[index][1], x - line[index][0]));
  return polyline(
    line.map(([x, y], index) => {
      const [before, after] = [angles[index - 1] ?? angles[index], angles[index] ?? angles[index - 1]];
      const mitre = toRight / Math.max(1 + Math.cos(after - before), 0.5);
      return [
        x - mitre * (Math.sin(before) + Math.sin(after)),
        y + mitre * (Math.cos(before) + Math.cos(after)),
      ];
    }),
  );
}

/** @type {(site: number, timetable: Timetable | null) => string[]} */
function siteDetails(site, timetable) {
  const { name, kind, place = name } = data.resources[site];
  const heading = `${kind} ${name}${place === name ? "" : `: ${siteName(site)}`}`;
  if (!timetable) return [heading];
  const calls = timetable.journeys.flatMap((journey, train) =>
    journey.path.calls
      .filter((call) => call.site === site)
      .map((call) => {
        const stay = new Set(timesAndRemark(timetable, journey, call).slice(0, 2).filter(Boolean));
        return {
          moment: journey.moments[call.first],
          text: `${[...stay].join(" – ")}  ${data.trains[train].name}`,
        };
      }),
  );
  return [heading, ...firstFew(calls.sort((a, b) => a.moment - b.moment).map((call) => call.text))];
}

/** @type {(segment: number, timetable: Timetable | null) => string[]} */
function segmentDetails(segment, timetable) {
  const { name, kind, ends = [], length } = data.resources[segment];
  const own = (timetable?.journeys ?? []).filter(({ path }) =>
    path.holds.some((hold) => hold.resource === segment),
  );
  const users = own.map(({ route }) => data.trains[route.train].name);
  const extent = ends.map((end) => data.resources[end].name).join(" – ") + (length ? `, ${length}` : "");
  return [`${kind} ${name}`, extent, users.length ? `used by ${firstFew(users).join(", ")}` : ""];
}

/** @type {(items: string[]) => string[]} */
const firstFew = (items) =>
  items.length > 12 ? [...items.slice(0, 11), `${items.length - 11} more`] : items;
