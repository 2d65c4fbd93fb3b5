// What follows the pointer: the box of details, and the train or service that stands out in all pictures.

import { data } from "./data.js";
import { fill, html } from "./dom.js";

/** @typedef {string[] | null} Details A heading and more lines. */
/** @typedef {{train: number} | {service: number} | null} Choice */

const tip = html("div", { id: "details", role: "tooltip", hidden: "" });
/** @type {{pinned: Choice, hovered: Choice}} */
const chosen = { pinned: null, hovered: null };
/** @type {(() => void)[]} */
export const spotlightListeners = [];

/** @type {(area: Element, describe: (event: MouseEvent) => Details) => void} */
export function detailsOnHover(area, describe) {
  const show = (/** @type {Event} */ event) => {
    if (!(event instanceof MouseEvent)) return;
    const [heading, ...lines] = describe(event) ?? [];
    tip.hidden = heading === undefined || (event.type === "pointermove" && event.buttons > 0);
    if (tip.hidden) return;
    tip.replaceChildren(
      html("strong", {}, [heading]),
      ...lines.filter(Boolean).map((line) => html("div", {}, [line])),
    );
    const { clientWidth, clientHeight } = document.documentElement;
    const below = event.clientY + 18;
    tip.style.left = `${Math.max(4, Math.min(event.clientX + 14, clientWidth - tip.offsetWidth - 4))}px`;
    tip.style.top = `${below + tip.offsetHeight < clientHeight ? below : below - tip.offsetHeight - 30}px`;
  };
  area.addEventListener("pointermove", show);
  area.addEventListener("pointerdown", show);
  area.addEventListener("pointerleave", () => (tip.hidden = true));
}

/** @type {(a: Choice, b: Choice) => boolean} */
const isSameChoice = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** @type {(element: Element | null) => Choice} */
function choiceOf(element) {
  const [train, service] = ["data-train", "data-service"].map((name) => element?.getAttribute(name));
  return train ? { train: Number(train) } : service ? { service: Number(service) } : null;
}

/**
 * The trains under the pointer, or else the pinned ones. Null when none stands out.
 * @type {() => number[] | null}
 */
export function trainsInSpotlight() {
  const choice = chosen.hovered ?? chosen.pinned;
  if (!choice) return null;
  if ("train" in choice) return [choice.train];
  return [...data.trains.keys()].filter((train) => data.trains[train].service === choice.service);
}

export const pinnedTrain = () => (chosen.pinned && "train" in chosen.pinned ? chosen.pinned.train : null);

/**
 * Fades all that does not belong to the trains in the spotlight. A saved picture keeps that.
 * @type {(within: ParentNode) => void}
 */
export function fadeOthers(within) {
  const trains = trainsInSpotlight();
  const [lit, services] = [new Set(trains), new Set(trains?.map((train) => data.trains[train].service))];
  for (const element of within.querySelectorAll("[data-train], [data-service]")) {
    const own = choiceOf(element);
    const isLit = !trains || !own || ("train" in own ? lit.has(own.train) : services.has(own.service));
    if (isLit) element.removeAttribute("opacity");
    else element.setAttribute("opacity", element.matches(".key") ? "0.4" : "0.3");
    if (element.matches(".key[role]"))
      fill(element, { "aria-pressed": String(isSameChoice(own, chosen.pinned)) });
  }
}

function spotlight() {
  fadeOthers(document);
  spotlightListeners.forEach((listener) => listener());
}

/** @type {(choice: Choice) => void} */
export function pin(choice) {
  chosen.pinned = choice;
  spotlight();
}

export function startPointing() {
  document.body.append(tip);
  document.querySelectorAll("#network .key").forEach((key) => fill(key, { role: "button", tabindex: "0" }));
  const choiceAt = (/** @type {Event} */ { target }) =>
    target instanceof SVGElement ? choiceOf(target.closest("[data-train], [data-service]")) : null;
  const toggle = (/** @type {Choice} */ choice) => pin(isSameChoice(choice, chosen.pinned) ? null : choice);
  // In a crowded picture the pointer crosses a line every few pixels, and only one that it rests on counts.
  let restTimer = 0;
  document.addEventListener("pointerover", (event) => {
    const choice = event.pointerType === "touch" || event.buttons ? null : choiceAt(event);
    clearTimeout(restTimer);
    if (isSameChoice(choice, chosen.hovered)) return;
    const hover = () => {
      chosen.hovered = choice;
      spotlight();
    };
    if (data.trains.length > 24) restTimer = setTimeout(hover, 150);
    else hover();
  });
  document.addEventListener("click", (event) => {
    if (event.target instanceof SVGElement && !event.target.closest("#region")) toggle(choiceAt(event));
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      tip.hidden = true;
      pin(null);
    } else if (["Enter", " "].includes(event.key) && choiceAt(event)) {
      event.preventDefault();
      toggle(choiceAt(event));
    }
  });
  document.addEventListener("wheel", () => (tip.hidden = true), { passive: true });
}
