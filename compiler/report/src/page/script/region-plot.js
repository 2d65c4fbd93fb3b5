// Draws a slice of the region. With one parameter it is a bar along a single axis.

import { colours, data } from "./data.js";
import { label, picture, polyline, px, svg, textWidth } from "./dom.js";
import { compare, ratio } from "./rational.js";
import { scaleOf } from "./scales.js";
import { between, covers, outline, shapesIn } from "./slice.js";
import { multiplesBetween } from "./time-axis.js";
import { spread } from "./labels.js";
import { converted, pointInWords, quantity, shortened } from "./words.js";

/** @typedef {import("./data.js").Position} Position */
/** @typedef {import("./rational.js").Rational} Rational */
/** @typedef {import("./slice.js").Pair} Pair */

/**
 * @typedef {object} Plot
 * @property {import("./scales.js").Scale[]} scales Across, then up.
 * @property {import("./slice.js").Shape[]} shapes
 * @property {import("./slice.js").Edge[]} edges
 * @property {Rational[]} point
 * @property {{left: number, right: number, top: number, bottom: number}} frame
 * @property {(at: Pair) => Position} place
 */

const PLOT_WIDTH = 640;
const DASHES = "6 5";
/** The axes stand this far from the plot, so that they hide none of its edges. */
const AXIS_GAP = 8;

/** @type {(axes: number[], point: Rational[], ranges: Pair[]) => Plot} */
export function plotOf(axes, point, ranges) {
  const [top, bottom] = axes[1] < 0 ? [38, 74] : [point.length > 2 ? 40 : 22, 380];
  const up = scaleOf(axes[1], ranges, [bottom, top]);
  const left = axes[1] < 0 ? 36 : 54 + Math.max(20, ...up.ticks.map(([, text]) => textWidth(text)));
  const frame = { left, right: PLOT_WIDTH - 36, top, bottom };
  const scales = [scaleOf(axes[0], ranges, [left, frame.right]), up];
  const window = scales.map((scale) => scale.window);
  const shapes = shapesIn(axes, point, window);
  const edges = outline(shapes, window).filter(({ from, to }) => axes[1] >= 0 || !compare(from[0], to[0]));
  return { scales, shapes, edges, point, frame, place: ([x, y]) => [scales[0].pixel(x), up.pixel(y)] };
}

/** @type {(plot: Plot, isFeasible: boolean) => SVGElement} */
export function drawPlot(plot, isFeasible) {
  const { scales, shapes, edges, frame, point } = plot;
  const isBar = scales[1].parameter < 0;
  const isInside = (/** @type {Pair} */ at) => shapes.some((shape) => covers(shape, at));
  const line = { fill: "none", stroke: colours.region, "stroke-width": 2, "stroke-linejoin": "round" };
  const dot = (/** @type {Pair} */ at) => {
    const [cx, cy] = plot.place(at);
    return svg("circle", { ...line, cx, cy, r: 3.5, fill: isInside(at) ? colours.region : colours.paper });
  };
  const thin = shapes
    .filter(({ corners }) => corners.length < 3)
    .flatMap(({ corners }) => [
      svg("path", { ...line, class: "thin", d: polyline(traced(plot, corners)), "stroke-width": 3.5 }),
      ...(isBar ? [] : corners.map(dot)),
    ]);
  const areas = shapes.filter(({ corners }) => corners.length > 2);
  const d = areas.map(({ corners }) => `${polyline(traced(plot, [...corners, corners[0]]))}Z`).join("");
  const sides = edges.map(({ from, to, kind }) => {
    const path = kind === "onward" ? arrowheads(plot, from, to) : polyline(traced(plot, [from, to]));
    const style = {
      closed: { "stroke-linecap": "round" },
      open: { "stroke-dasharray": DASHES },
      onward: { "stroke-width": 1.3 },
    };
    return svg("path", { ...line, class: kind, d: path, ...style[kind] });
  });
  const missingCorners = edges
    .flatMap(({ from, to, kind }) => (kind === "closed" ? [from, to] : []))
    .filter((at) => !isInside(at));
  const parts = [
    ...thin,
    svg("path", { class: "area", d, fill: colours.regionShade }),
    ...plotAxes(plot),
    ...sides,
    ...missingCorners.map(dot),
    ...(isBar ? barLabels(plot) : []),
    ...pointMarker(plot, isFeasible),
  ];
  const others = [...point.keys()].filter((id) => scales.every((scale) => scale.parameter !== id));
  if (others.length)
    parts.push(
      label(
        frame.left,
        16,
        "start",
        others.length > 3
          ? "with the other parameters as they are set"
          : shortened(`at ${pointInWords(point, others)}`, 84),
        { "font-size": 12 },
      ),
    );
  if (!shapes.length) {
    const text = data.isComplete
      ? "No timetable exists in this view."
      : "No timetable is known in this view.";
    parts.push(
      label((frame.left + frame.right) / 2, (frame.top + frame.bottom) / 2, "middle", text, {
        "font-size": 13,
      }),
    );
  }
  const names = scales.filter((scale) => scale.parameter >= 0).map((scale) => scale.title);
  return picture(`Region over ${names.join(" and ")}`, PLOT_WIDTH, frame.bottom + 92, [
    ...parts,
    ...plotKey(plot),
  ]);
}

/**
 * A straight edge in 1/v is a curve in km/h, so it is halved until its parts are short.
 * @type {(plot: Plot, corners: Pair[]) => Position[]}
 */
function traced({ scales, place }, corners) {
  const isCurved = scales.some((scale) => data.parameters[scale.parameter]?.kind === "speed");
  /** @type {(from: Pair, to: Pair, depth: number) => Position[]} */
  const trace = (from, to, depth) => {
    const [start, end] = [place(from), place(to)];
    const [dx, dy] = [0, 1].map((axis) => Math.abs(end[axis] - start[axis]));
    if (!isCurved || depth > 16 || Math.min(dx, dy) < 0.3 || dx + dy < 12) return [end];
    const middle = between(from, to, ratio(1n, 2n));
    return [...trace(from, middle, depth + 1), ...trace(middle, to, depth + 1)];
  };
  return [place(corners[0]), ...corners.slice(1).flatMap((to, index) => trace(corners[index], to, 0))];
}

/** @type {(plot: Plot, from: Pair, to: Pair) => string} */
function arrowheads({ frame, place }, from, to) {
  const [[x0, y0], [x1, y1]] = [place(from), place(to)];
  const isUpright = Math.abs(x1 - x0) < Math.abs(y1 - y0);
  const [dx, dy] = isUpright ? [x0 > frame.left + 9 ? 1 : -1, 0] : [0, y0 > frame.top + 9 ? 1 : -1];
  // They stand on one grid, however many edges make up that side of the window.
  const middle = isUpright ? (frame.top + frame.bottom) / 2 : (frame.left + frame.right) / 2;
  const ends = (isUpright ? [y0, y1] : [x0, x1]).map((end) => end - middle);
  return multiplesBetween(Math.min(...ends) + 3, Math.max(...ends) - 3, 56)
    .map((offset) => {
      const [x, y] = isUpright ? [x0 - 3 * dx, middle + offset] : [middle + offset, y0 - 3 * dy];
      return polyline([
        [x - 4 * (dx + dy), y - 4 * (dy + dx)],
        [x, y],
        [x - 4 * (dx - dy), y - 4 * (dy - dx)],
      ]);
    })
    .join("");
}

/** @type {(plot: Plot) => SVGElement[]} */
function plotAxes({ scales: [across, up], frame: { left, right, top, bottom } }) {
  const [x, y] = [left - AXIS_GAP, bottom + AXIS_GAP];
  const title = { "font-size": 13, fill: colours.ink };
  const texts = across.ticks.map(([at, text]) => label(at, y + 15, "middle", text, { class: "tick-0" }));
  texts.push(label((left + right) / 2, y + 36, "middle", shortened(across.title, 50), title));
  let grid = across.ticks.map(([at]) => `M${px(at)} ${top}V${bottom}`).join("");
  let axes = `M${px(left)} ${y}H${right}${across.ticks.map(([at]) => `M${px(at)} ${y}v5`).join("")}`;
  if (up.parameter >= 0) {
    grid += up.ticks.map(([at]) => `M${px(left)} ${px(at)}H${right}`).join("");
    axes += `M${px(x)} ${top}V${bottom}${up.ticks.map(([at]) => `M${px(x)} ${px(at)}h-5`).join("")}`;
    texts.push(...up.ticks.map(([at, text]) => label(x - 9, at, "end", text, { class: "tick-1" })));
    const transform = `translate(18 ${(top + bottom) / 2}) rotate(-90)`;
    texts.push(label(0, 0, "middle", shortened(up.title, 40), { ...title, transform }));
  }
  const lines = [
    svg("path", { d: grid, stroke: colours.muted, "stroke-opacity": "0.16" }),
    svg("path", { d: axes, stroke: colours.muted }),
  ];
  return [...lines, ...texts];
}

/**
 * The values at which the bar starts and ends, as long as they have room.
 * @type {(plot: Plot) => SVGElement[]}
 */
function barLabels({ scales: [scale], edges, shapes, frame }) {
  const ends = [
    ...edges.filter(({ kind }) => kind !== "onward").map(({ from }) => from[0]),
    ...shapes.filter(({ corners }) => corners.length < 3).map(({ corners }) => corners[0][0]),
  ];
  const marks = new Map(
    ends.map((variable) => [
      quantity(scale.parameter, converted(scale.parameter, variable)),
      scale.pixel(variable),
    ]),
  );
  const sizes = [...marks.keys()].map((text) => textWidth(text, 12) + 10);
  if (sizes.reduce((sum, size) => sum + size, 0) > PLOT_WIDTH) return [];
  const centres = spread([...marks.values()], sizes, [0, PLOT_WIDTH]);
  const style = { "font-size": 12, fill: colours.ink };
  return [...marks.keys()].map((text, index) => label(centres[index], frame.top - 13, "middle", text, style));
}

/** @type {(plot: Plot, isFeasible: boolean) => SVGElement[]} */
function pointMarker({ scales, point, frame }, isFeasible) {
  const [x, y] = scales.map((scale) => scale.pixel(point[scale.parameter] ?? ratio(1n, 2n)));
  if (x < frame.left - 1 || x > frame.right + 1 || y < frame.top - 1 || y > frame.bottom + 1) return [];
  const cross = {
    d: `M${px(x - 5)} ${px(y - 5)}l10 10m0 -10l-10 10`,
    stroke: colours.alert,
    "stroke-width": 2.5,
  };
  const disc = { cx: x, cy: y, r: 6, fill: colours.ink, stroke: colours.paper, "stroke-width": 2 };
  return [svg(isFeasible ? "circle" : "path", { class: "marker", ...(isFeasible ? disc : cross) })];
}

/** @type {(plot: Plot) => SVGElement[]} */
function plotKey({ edges, shapes, frame }) {
  const stroke = { fill: "none", stroke: colours.region, "stroke-width": 2 };
  /** @type {[string, string, import("./dom.js").Attributes][]} */
  const entries = [
    [
      "",
      data.isComplete ? "a timetable exists" : "found so far; the rest is unknown",
      shapes.length && !edges.length
        ? { d: "M0 0h22", ...stroke, "stroke-width": 3.5 }
        : { d: "M0 -6h22v12h-22z", fill: colours.regionShade },
    ],
    ["closed", "edge included", { d: "M0 0h22", ...stroke }],
    ["open", "edge excluded", { d: "M0 0h22", ...stroke, "stroke-dasharray": "6 2" }],
    ["onward", "goes on", { d: "M14 -4l4 4l-4 4", ...stroke, "stroke-width": 1.3 }],
  ];
  let x = frame.left;
  return entries
    .filter(([kind]) => !kind || edges.some((edge) => edge.kind === kind))
    .map(([, text, sample]) => {
      const transform = `translate(${px(x)} ${frame.bottom + 74})`;
      x += textWidth(text) + 44;
      return svg("g", { transform }, [svg("path", sample), label(28, 0, "start", text)]);
    });
}
