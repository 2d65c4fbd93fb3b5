// Makes reports with railc, and judges what a page shows. It works with either browser's driver.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const scratch = mkdtempSync(join(tmpdir(), "rail-browser-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

const reports = new Map();

export const railc = (...args) =>
  spawnSync(process.env.RAILC, args, { cwd: root, encoding: "utf8", maxBuffer: 1 << 28 });

export const modelsIn = (folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith(".rail"))
    .map((name) => `${folder}/${name}`);

export function report(model, args = [], extension = "html") {
  const key = JSON.stringify([model, args, extension]);
  if (!reports.has(key)) {
    const path = join(scratch, `${reports.size}.${extension}`);
    const { status, stderr } = railc("report", model, "-o", path, ...args);
    assert.ok([0, 3].includes(status), stderr);
    reports.set(key, path);
  }
  return reports.get(key);
}

/** A large page draws a section only when it comes into sight. */
export const bringIntoSight = (page, id) =>
  page.evaluate(async (id) => {
    document.getElementById(id)?.scrollIntoView();
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  }, id);

/** The labels of the time axis. */
export const ticks = (page, id = "time-distance") =>
  page.$$eval(`#${id} .picture .ticks text`, (all) => [...new Set(all.map((it) => it.textContent))]);

/** The script has drawn the time-distance diagram as Rust did, to within the rounding of a coordinate. */
export async function assertDrawnAlike(page, path) {
  await bringIntoSight(page, "time-distance");
  const [byRust, byScript] = await page.evaluate(
    (source) => {
      const parts = ".ticks > *, .closure, .line, .dots, .jumps, .figures > *, .name";
      const geometry = (document) =>
        [...document.querySelectorAll(`#time-distance .timed :is(${parts})`)].map((it) =>
          [
            ...["d", "x", "y", "width", "transform"].map((name) => it.getAttribute(name)),
            it.textContent,
          ].join(" "),
        );
      return [new DOMParser().parseFromString(source, "text/html"), document].map(geometry);
    },
    readFileSync(path, "utf8"),
  );
  const number = /-?[\d.]+/g;
  const isAlike = (one, other = "") => {
    const [ours, theirs] = [one, other].map((text) => text.match(number) ?? []);
    const isNear = ours.every(
      (value, index) => value === theirs[index] || Math.abs(value - theirs[index]) < 0.15,
    );
    return isNear && one.replace(number, "#") === other.replace(number, "#");
  };
  const first = byRust.findIndex((part, index) => !isAlike(part, byScript[index]));
  assert.equal(byScript[first], byRust[first]);
  assert.equal(byScript.length, byRust.length);
}

/** Texts that overlap one another, or leave their picture. Slanted ones count as they lie. */
export function misplacedLabels(page) {
  return page.evaluate(() => {
    const corners = (text) => {
      const { x, y, width, height } = text.getBBox();
      // A text's box has some room above and below its letters.
      const [top, bottom] = [y + 0.2 * height, y + 0.85 * height];
      const box = [
        [x, top],
        [x + width, top],
        [x + width, bottom],
        [x, bottom],
      ];
      return box.map(([x, y]) => new DOMPoint(x, y).matrixTransform(text.getScreenCTM()));
    };
    const separates = (one, other) =>
      one.some((from, index) => {
        const to = one[(index + 1) % 4];
        return other.every(
          ({ x, y }) => (to.x - from.x) * (y - from.y) - (to.y - from.y) * (x - from.x) <= 0,
        );
      });
    return [...document.querySelectorAll("svg")].flatMap((picture) => {
      const frame = picture.getBoundingClientRect();
      const shown = frame.width ? [...picture.querySelectorAll("text")].filter((it) => it.textContent) : [];
      const texts = shown.map((text) => [text.textContent, corners(text)]);
      const isOutside = ({ x, y }) => x < frame.left || x > frame.right || y < frame.top || y > frame.bottom;
      return texts.flatMap(([text, box], index) => [
        ...(box.some(isOutside) ? [`${text} leaves the picture`] : []),
        ...texts
          .slice(0, index)
          .filter(
            ([, other]) => Math.abs(other[0].x - box[0].x) < 400 && Math.abs(other[0].y - box[0].y) < 400,
          )
          .filter(([, other]) => !separates(box, other) && !separates(other, box))
          .map(([other]) => `${text} overlaps ${other}`),
      ]);
    });
  });
}
