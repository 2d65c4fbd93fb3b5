// Makes elements. Text only ever enters the page as text nodes and attribute values.

import { colours, data } from "./data.js";

/** @typedef {Record<string, string | number>} Attributes */
/** @typedef {Node | string} Child */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes Numbers are coordinates.
 * @param {Child[]} children
 */
export function fill(element, attributes, children = []) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, typeof value === "number" ? px(value) : value);
  }
  for (const child of children) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export const html = (tag, attributes = {}, children = []) =>
  fill(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, children?: Child[]) => SVGElement} */
export const svg = (tag, attributes = {}, children = []) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @type {(selector: string, within?: ParentNode) => Element} */
export function find(selector, within = document) {
  const element = within.querySelector(selector);
  if (!element) throw new Error(`the report has no ${selector}`);
  return element;
}

/** @type {(label: string, action: () => void) => HTMLButtonElement} */
export function button(label, action) {
  const element = html("button", { type: "button" }, [label]);
  element.addEventListener("click", action);
  return element;
}

/** @type {(name: string, options: string[], changed: () => void) => [HTMLLabelElement, HTMLSelectElement]} */
export function picker(name, options, changed) {
  const select = html(
    "select",
    { "aria-label": name },
    options.map((option) => html("option", {}, [option])),
  );
  select.addEventListener("change", changed);
  return [html("label", { class: "option" }, [`${name} `, select]), select];
}

/** @type {(coordinate: number) => string} */
export const px = (coordinate) =>
  String((Math.sign(coordinate) * Math.round(Math.abs(coordinate) * 10)) / 10 + 0);

/** @type {(positions: import("./data.js").Position[]) => string} */
export const polyline = (positions) =>
  positions.map(([x, y], index) => `${index ? "L" : "M"}${px(x)} ${px(y)}`).join("");

/**
 * Path data for a rectangle.
 * @type {(left: number, top: number, right: number, bottom: number) => string}
 */
export const box = (left, top, right, bottom) =>
  `M${px(left)} ${px(top)}H${px(right)}V${px(bottom)}H${px(left)}z`;

/**
 * Text whose middle line is at `y`.
 * @type {(x: number, y: number, anchor: string, text: string, style?: Attributes) => SVGElement}
 */
export function label(x, y, anchor, text, style = {}) {
  const size = Number(style["font-size"] ?? 11);
  const place = { x, y: y + 0.35 * size, fill: colours.muted, "text-anchor": anchor, "font-size": size };
  return svg("text", { ...place, ...style }, [text]);
}

const ruler = document.createElement("canvas").getContext("2d");

/** @type {(text: string, size?: number) => number} */
export function textWidth(text, size = 11) {
  if (!ruler) return text.length * size;
  ruler.font = `${size}px ${data.font}`;
  return ruler.measureText(text).width;
}

/** @type {(description: string, width: number, height: number, children: Child[]) => SVGElement} */
export function picture(description, width, height, children) {
  const frame = { viewBox: `0 0 ${px(width)} ${px(height)}`, width, height };
  const text = { "font-family": data.font, "font-size": 12, role: "group", "aria-label": description };
  const paper = svg("rect", { width, height, fill: colours.paper });
  return svg("svg", { ...frame, ...text }, [paper, ...children]);
}

/**
 * A picture shrinks to fit a narrow window, but by no more than so many pixels. Beyond that it scrolls.
 * @type {(holder: Element, picture: Element) => void}
 */
export function showPicture(holder, picture) {
  const least = Math.max(Number(picture.getAttribute("width")) - 480, 0);
  if (picture instanceof SVGElement) picture.style.setProperty("--least-width", `${least}px`);
  if (picture.parentElement !== holder) holder.replaceChildren(picture);
}

/**
 * Where a mouse event happened, in the coordinates of the picture in the element that listens.
 * @type {(event: MouseEvent) => import("./data.js").Position}
 */
export function positionOf(event) {
  const matrix = /** @type {Element} */ (event.currentTarget).querySelector("svg")?.getScreenCTM()?.inverse();
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(matrix);
  return [x, y];
}

/**
 * The number in the attribute `data-name` of the event's target or of something around it.
 * @type {(event: Event, name: string) => number | null}
 */
export function idAt(event, name) {
  const owner = event.target instanceof Element ? event.target.closest(`[data-${name}]`) : null;
  return owner ? Number(owner.getAttribute(`data-${name}`)) : null;
}

/**
 * Hands the section's picture to the browser as a file, or to a host that takes `rail-save`.
 * @type {(section: Element) => void}
 */
export function savePicture(section) {
  const copy = /** @type {Element} */ (find(".picture > svg", section).cloneNode(true));
  copy.querySelectorAll(".handle").forEach((handle) => handle.remove());
  copy.removeAttribute("style");
  const text = `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(copy)}\n`;
  const stem = data.title.replace(/^.*[/\\]|\.rail$/g, "");
  const detail = { name: `${stem}-${section.id}.svg`, svg: text };
  if (!document.dispatchEvent(new CustomEvent("rail-save", { detail, cancelable: true }))) return;
  const href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
  html("a", { href, download: detail.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
