// When a section is drawn: a large page draws only what is in sight, and paper gets its own layout.

import { data } from "./data.js";
import { button, find, html } from "./dom.js";

/** With more trains than this, a section that is out of sight waits until it is needed. */
const FEW_TRAINS = 24;

/**
 * Gives the function by which to ask for `draw`.
 * @type {(section: Element, draw: () => void) => () => void}
 */
export function lazily(section, draw) {
  if (data.trains.length <= FEW_TRAINS) return draw;
  let isDue = false;
  const flush = () => {
    if (isDue) draw();
    isDue = false;
  };
  new IntersectionObserver(([{ isIntersecting }]) => isIntersecting && flush(), {
    rootMargin: "100px",
  }).observe(section);
  addEventListener("beforeprint", flush);
  section.addEventListener("focusin", flush);
  return () => {
    const { top, bottom } = section.getBoundingClientRect();
    isDue = true;
    if (top < innerHeight + 100 && bottom > -100) flush();
  };
}

/**
 * The same for a section that is closed at first, and then left out of print, unless it `isOpen`.
 * @type {(section: Element, isOpen: boolean, draw: () => void) => () => void}
 */
export function foldable(section, isOpen, draw) {
  const redraw = lazily(section, () => section.classList.contains("closed") || draw());
  if (isOpen) return redraw;
  const toggle = button("Show", () => {
    toggle.textContent = section.classList.toggle("closed") ? "Show" : "Hide";
    redraw();
  });
  toggle.className = "fold";
  toggle.setAttribute("aria-describedby", `${section.id}-heading`);
  section.classList.add("closed");
  find("header", section).append(toggle);
  return redraw;
}

/**
 * In print, the sheets take the place of the element, if there are any.
 * @type {(element: Element, sheets: () => Element[]) => void}
 */
export function onPaper(element, sheets) {
  const paper = html("div", { class: "paper" });
  addEventListener("beforeprint", () => {
    if (element.closest(".closed, [hidden]")) return;
    paper.replaceChildren(...sheets());
    if (paper.hasChildNodes()) element.before(paper);
  });
  addEventListener("afterprint", () => paper.remove());
}
