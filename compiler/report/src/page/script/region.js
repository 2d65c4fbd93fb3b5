// The region's section: the plot, the choice of axes, a slider for each other parameter, and the
// chosen point, whose timetable the rest of the page shows.

import { colours, data } from "./data.js";
import { button, fill, find, html, positionOf, svg } from "./dom.js";
import { detailsOnHover } from "./pointing.js";
import { ONE, ZERO, compare, domain, exact, holds, isInRegion } from "./rational.js";
import { mostTellingAxes, pick, zoomed } from "./region-picking.js";
import { drawPlot, plotOf } from "./region-plot.js";
import { naturalRanges, scaleOf, widened } from "./scales.js";
import { shapesIn } from "./slice.js";
import { timetableAt } from "./timetable.js";
import { converted, fraction, isTime, pointInWords, quantity, readTyped, typed, unitOf } from "./words.js";

/** @typedef {import("./rational.js").Rational} Rational */
/** @typedef {import("./slice.js").Pair} Pair */
/** @typedef {import("./timetable.js").Timetable} Timetable */

/**
 * @typedef {object} Choice What the reader has chosen. Whoever changes it calls `changed`.
 * @property {number[]} axes
 * @property {Rational[]} point
 * @property {Pair[]} ranges In seconds or km/h, as the plot and the sliders have them.
 * @property {Pair[]} typedRanges Those that the reader has set.
 * @property {() => void} changed
 */

const SLIDER_STEPS = 200;
const NO_TIMETABLE = data.isComplete ? "No timetable exists" : "No timetable is known";
const NO_WITNESS = data.hasAllWitnesses
  ? "A fault in Rail: the page cannot work out the timetable"
  : "The page has no room for all timetables, but “railc schedule --set” gives one";

/** @type {(section: Element, opening: Timetable | null, show: (timetable: Timetable) => void) => void} */
export function regionView(section, opening, show) {
  const start =
    opening?.point ?? data.parameters.map(({ low, high }) => exact(high ?? (low === "0" ? "1" : low)));
  const ranges = naturalRanges(start);
  /** @type {Choice} */
  const choice = { axes: mostTellingAxes(start, ranges), point: start, ranges: [], typedRanges: [], changed };
  const holder = find(".picture", section);
  const status = html("p", { role: "status" });
  const restart = button(data.hasOptimum ? "Back to the optimum" : "Back to the first timetable", () => {
    choice.point = start;
    changed();
  });
  const controls = [...start.keys()].map((parameter) => parameterControl(choice, parameter));
  const axisControls = choice.axes
    .filter((parameter) => parameter >= 0)
    .map((_, axis) => axisControl(choice, axis));
  const elements = [...axisControls, ...controls].map((control) => control.element);
  find(".controls", section).append(...elements, status, restart);
  find(".caption", section).textContent = "Click a point to see its timetable.";

  let plot = plotOf(choice.axes, start, ranges);
  let isFeasible = opening !== null;
  /** @type {Rational[] | null} */
  let shownPoint = opening && start;
  function changed() {
    if (choice.point !== shownPoint) {
      const timetable = choice.point === opening?.point ? opening : timetableAt(choice.point);
      if (timetable) show(timetable);
      isFeasible = timetable !== null;
      shownPoint = choice.point;
    }
    const fitted = zoomed(choice.axes, choice.point, ranges, choice.ranges);
    choice.ranges = fitted.map((range, id) => choice.typedRanges[id] ?? range);
    plot = plotOf(choice.axes, choice.point, choice.ranges);
    holder.replaceChildren(drawPlot(plot, isFeasible));
    [...axisControls, ...controls].forEach((control) => control.update());
    const failure = isInRegion(choice.point) ? NO_WITNESS : NO_TIMETABLE;
    const verdict = isFeasible ? "The page shows a timetable" : failure;
    const values = choice.point.map(
      (_, id, all) => pointInWords(all, [id]) + (id + 1 < all.length ? "," : "."),
    );
    if (values.length > 4) values.splice(0, values.length, "these values.");
    status.replaceChildren(`${verdict} for`, ...values.flatMap((text) => [" ", html("span", {}, [text])]));
    status.className = isFeasible ? "feasible" : "infeasible";
    restart.hidden = !opening || choice.point === start;
  }
  holder.addEventListener("click", (event) => {
    const point = event instanceof MouseEvent && event.target !== holder && pick(plot, positionOf(event));
    if (!point) return;
    choice.point = point;
    changed();
  });
  detailsOnHover(holder, (event) => {
    const point = event.target !== holder && pick(plot, positionOf(event));
    if (!point) return null;
    const values = choice.axes.filter((id) => id >= 0).map((id) => pointInWords(point, [id]));
    return [isInRegion(point) ? "A timetable exists" : NO_TIMETABLE, ...values];
  });
  changed();
}

/**
 * A field for an exact value. `accept` takes it, or says what is wrong with it.
 * @type {(name: string, accept: (value: Rational) => string | void) => HTMLInputElement}
 */
function valueField(name, accept) {
  const field = html("input", { type: "text", "aria-label": name, spellcheck: "false", autocomplete: "off" });
  field.addEventListener("change", () => {
    const value = readTyped(field.value);
    const examples = data.hasUnits ? "90, 7/3 or 08:15" : "12.5 or 7/3";
    field.setCustomValidity(
      (value ? accept(value) : `Write a number that is not negative, such as ${examples}.`) ?? "",
    );
    field.reportValidity();
  });
  return field;
}

/** @type {(field: HTMLInputElement, parameter: number, shown: Rational) => void} */
function setField(field, parameter, shown) {
  field.value = typed(parameter, shown);
  field.title = `exactly ${fraction(shown)} ${isTime(parameter) ? "s" : unitOf(parameter)}`.trim();
  field.setCustomValidity("");
}

/**
 * Which parameter an axis shows, and from where to where.
 * @type {(choice: Choice, axis: number) => {element: HTMLElement, update: () => void}}
 */
function axisControl(choice, axis) {
  const name = axis ? "up" : "across";
  const options = data.parameters.map((parameter) => html("option", {}, [parameter.name]));
  const select = html("select", { "aria-label": `parameter ${name}` }, options);
  select.disabled = options.length < 2;
  select.addEventListener("change", () => {
    if (choice.axes[1 - axis] === select.selectedIndex) choice.axes[1 - axis] = choice.axes[axis];
    choice.axes[axis] = select.selectedIndex;
    choice.ranges = [];
    choice.changed();
  });
  const fields = ["from", "to"].map((word, end) =>
    valueField(`${name} ${word}`, (value) => {
      /** @type {Pair} */
      const range = [...choice.ranges[choice.axes[axis]]];
      range[end] = value;
      if (compare(range[0], range[1]) >= 0) return "The axis must end above its start.";
      choice.typedRanges[choice.axes[axis]] = widened(range);
      return choice.changed();
    }),
  );
  const unit = html("span", { class: "unit" });
  const word = (/** @type {string} */ text) => html("span", { class: "caption" }, [text]);

  return {
    element: html("div", { class: "axis" }, [word(name), select, fields[0], word("to"), fields[1], unit]),
    update() {
      const parameter = choice.axes[axis];
      select.selectedIndex = parameter;
      fields.forEach((field, end) => setField(field, parameter, choice.ranges[parameter][end]));
      unit.textContent = unitOf(parameter);
    },
  };
}

/**
 * A parameter's value. Off the axes it has a slider, under which the feasible values are marked.
 * @type {(choice: Choice, parameter: number) => {element: HTMLElement, update: () => void}}
 */
function parameterControl(choice, parameter) {
  const { name, kind } = data.parameters[parameter];
  const scale = () => scaleOf(parameter, choice.ranges, [0, SLIDER_STEPS]);
  const moved = (/** @type {Rational} */ variable) =>
    choice.point.map((value, id) => (id === parameter ? variable : value));
  const field = valueField(name, (value) => {
    const point = moved(converted(parameter, value));
    if (kind === "speed" && !value.n) return "A speed must be above 0.";
    if (!holds(domain, point)) return `That is outside the declared range of ${name}.`;
    choice.point = point;
    return choice.changed();
  });
  const slider = html("input", { type: "range", max: SLIDER_STEPS, "aria-label": `${name} slider` });
  let isSliding = false;
  slider.addEventListener("input", () => {
    const step = slider.valueAsNumber;
    // At its ends the slider overshoots, so that it reaches values that are not round.
    choice.point = moved(scale().variable(step % SLIDER_STEPS ? step : 2 * step - SLIDER_STEPS / 2, 2));
    isSliding = true;
    choice.changed();
    isSliding = false;
  });
  const strip = svg("svg", {
    viewBox: `0 0 ${SLIDER_STEPS} 1`,
    preserveAspectRatio: "none",
    "aria-hidden": "true",
  });
  const track = html("span", { class: "slider" }, [strip, slider]);
  const parts = [
    html("span", { class: "name" }, [name]),
    track,
    field,
    html("span", { class: "unit" }, [unitOf(parameter)]),
  ];
  return {
    element: html("div", { class: "parameter" }, parts),
    update() {
      const [{ pixel, window }, shown] = [scale(), converted(parameter, choice.point[parameter])];
      setField(field, parameter, shown);
      slider.hidden = choice.axes.includes(parameter);
      if (!isSliding) slider.valueAsNumber = Math.round(pixel(choice.point[parameter]));
      fill(slider, { "aria-valuetext": quantity(parameter, shown) });
      const stretches = shapesIn([parameter, -1], choice.point, [window, [ZERO, ONE]]).map(({ corners }) => {
        const ends = corners.map(([variable]) => pixel(variable));
        const [x, end] = [Math.min(...ends), Math.max(...ends)];
        return svg("rect", { x: x - 0.7, width: end - x + 1.4, height: 1, fill: colours.region });
      });
      strip.replaceChildren(...stretches);
    },
  };
}
