// The window of time that all diagrams show, and the ways to zoom and pan it.

import { data } from "./data.js";
import { button, html, positionOf } from "./dom.js";
import { wholeWindow } from "./time-axis.js";

/** @typedef {import("./time-axis.js").TimeWindow} TimeWindow */

const BUTTON_ZOOM = 2;
/** A drag of fewer pixels than this is a click. */
const SLOP = 4;
/** A gesture is over when nothing has happened for this many milliseconds. */
const PAUSE = 120;
/** On paper, a crowded day is cut into sheets of this many seconds, but into no more than so many. */
const [SHEET, MOST_SHEETS] = [4 * 3600, 8];

export const view = {
  /** @type {TimeWindow} */
  whole: { start: 0, end: 1 },
  /** @type {TimeWindow} */
  shown: { start: 0, end: 1 },
  /** While the window moves, the diagrams leave out their small print. */
  isMoving: false,
  /** @type {(() => void)[]} */
  listeners: [],
};

let [frameRequest, pauseTimer] = [0, 0];

/**
 * A window that the reader has chosen stays, as far as the new timetable reaches.
 * @type {(timetable: import("./timetable.js").Timetable) => void}
 */
export function fitWindow(timetable) {
  const isWhole = view.shown.start === view.whole.start && view.shown.end === view.whole.end;
  view.whole = wholeWindow(timetable);
  view.shown = isWhole ? view.whole : within(view.shown.start, view.shown.end - view.shown.start);
}

/** @type {(start: number, length: number) => TimeWindow} */
function within(start, length) {
  const { whole } = view;
  if (length >= whole.end - whole.start) return whole;
  const first = Math.min(Math.max(start, whole.start), whole.end - length);
  return { start: first, end: first + length };
}

/** @type {(shown: TimeWindow, isGesture: boolean) => void} */
function moveTo(shown, isGesture) {
  const tell = () => view.listeners.forEach((listener) => listener());
  [view.shown, view.isMoving] = [shown, isGesture];
  clearTimeout(pauseTimer);
  cancelAnimationFrame(frameRequest);
  if (!isGesture) return tell();
  frameRequest = requestAnimationFrame(tell);
  pauseTimer = setTimeout(() => moveTo(view.shown, false), PAUSE);
}

/**
 * The time that lies at `share` of the width stays there.
 * @type {(factor: number, share: number, isGesture: boolean) => void}
 */
function zoomTime(factor, share, isGesture) {
  const [{ start, end }, { whole }] = [view.shown, view];
  const shortest = Math.min(Math.max((whole.end - whole.start) / 4000, data.hasUnits ? 20 : 0), end - start);
  const length = Math.max((end - start) / factor, shortest);
  moveTo(within(start + share * (end - start - length), length), isGesture);
}

/** @type {(share: number, isGesture: boolean) => void} */
function panTime(share, isGesture) {
  const { start, end } = view.shown;
  moveTo(within(start + share * (end - start), end - start), isGesture);
}

/**
 * Lets the reader move the window by dragging, by the wheel and by keys.
 * @type {(holder: HTMLElement) => void}
 */
export function steerable(holder) {
  const { left, width } = data.diagram;
  const pixels = () => {
    const picture = holder.querySelector("svg");
    return picture ? (width * picture.getBoundingClientRect().width) / picture.viewBox.baseVal.width : width;
  };
  holder.tabIndex = 0;
  holder.classList.add("steerable");
  const onWheel = (/** @type {WheelEvent} */ event) => {
    const scale = event.deltaMode ? 16 : 1;
    const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    if (event.ctrlKey || event.metaKey) {
      const share = Math.min(Math.max((positionOf(event)[0] - left) / width, 0), 1);
      zoomTime(Math.exp(-Math.max(Math.min(scale * event.deltaY, 60), -60) / 150), share, true);
    } else if (view.shown !== view.whole && (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY))) {
      panTime((scale * sideways) / pixels(), true);
    } else return;
    event.preventDefault();
  };
  holder.addEventListener("wheel", onWheel, { passive: false });

  /** @type {{x: number, hasMoved: boolean} | null} */
  let drag = null;
  holder.addEventListener(
    "pointerdown",
    ({ button, clientX }) => (drag = button ? null : { x: clientX, hasMoved: false }),
  );
  holder.addEventListener("pointermove", ({ buttons, clientX, pointerId }) => {
    if (!drag || !buttons || (!drag.hasMoved && Math.abs(clientX - drag.x) < SLOP)) return;
    holder.setPointerCapture(pointerId);
    panTime((drag.x - clientX) / pixels(), true);
    drag = { x: clientX, hasMoved: true };
  });
  holder.addEventListener("click", (event) => drag?.hasMoved && event.stopPropagation());
  holder.addEventListener("keydown", (event) => {
    const action = STEERING.find(({ keys }) => keys.includes(event.key));
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action.act();
  });
}

const STEERING = [
  { sign: "←", name: "Earlier", keys: ["ArrowLeft"], act: () => panTime(-0.5, false) },
  { sign: "→", name: "Later", keys: ["ArrowRight"], act: () => panTime(0.5, false) },
  { sign: "+", name: "Zoom in", keys: ["+", "="], act: () => zoomTime(BUTTON_ZOOM, 0.5, false) },
  { sign: "−", name: "Zoom out", keys: ["-"], act: () => zoomTime(1 / BUTTON_ZOOM, 0.5, false) },
  { sign: "All", name: "All times", keys: ["0", "Home"], act: () => moveTo(view.whole, false) },
];

/** @type {() => HTMLElement} */
export function steeringButtons() {
  const buttons = STEERING.map(({ sign, name, act }) => {
    const element = button(sign, act);
    element.title = element.ariaLabel = name;
    return element;
  });
  const hint = html("span", { class: "caption" }, ["Ctrl and the wheel zoom, and dragging pans."]);
  return html("span", { class: "steering" }, [...buttons, hint]);
}

/**
 * The windows that go on paper: the one that is shown, cut up if it is too long for minute figures.
 * @type {() => TimeWindow[]}
 */
export function paperWindows() {
  const { start, end } = view.shown;
  const first = Math.floor(start / 1800) * 1800;
  const count = Math.ceil((end - first) / SHEET);
  const hasFigures = (60 * data.diagram.width) / (end - start) >= data.figureScale;
  if (!data.hasUnits || hasFigures || data.trains.length < 3 * count) return [view.shown];
  const length = Math.ceil((end - first) / Math.min(count, MOST_SHEETS) / 1800) * 1800;
  const starts = Array.from(
    { length: Math.ceil((end - first) / length) },
    (_, sheet) => first + sheet * length,
  );
  return starts.map((from) => ({ start: from, end: from + length }));
}
