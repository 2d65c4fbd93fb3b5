// Opens reports in Chromium, and works their controls.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { after, afterEach, before } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { railc, report, root, scratch } from "./judge.js";

const VIEWPORT = { width: 1280, height: 900 };

let browser;
/** Making a page takes longer than most tests, so they share one. */
let sharedPage;
const problems = [];

before(async () => {
  const args = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"];
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args });
  sharedPage = await newPage({});
});
afterEach(async () => {
  const others = browser.contexts().filter((context) => context !== sharedPage.context());
  await Promise.all(others.map((context) => context.close()));
  assert.deepEqual(problems.splice(0), []);
});
after(() => browser.close());

/** An error in the page, or a request for anything but the file itself, fails the test. */
async function newPage(options) {
  const page = await browser.newPage({ viewport: VIEWPORT, ...options });
  page.on("pageerror", (error) => problems.push(error.stack));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || problems.push(`loads ${request.url()}`));
  return page;
}

/** With `options`, even none, the test gets a page of its own, whose size and media it may change. */
export async function openFile(path, options) {
  const page = options ? await newPage(options) : sharedPage;
  if (page.url() === pathToFileURL(path).href) await page.goto("about:blank");
  await page.mouse.move(0, 0);
  await page.goto(pathToFileURL(path).href);
  return page;
}

export const open = (model, args, options) => openFile(report(model, args), options);

/** Where the plot shows these values, going by the labels of its ticks. */
export async function pixelOf(page, values) {
  await page.locator("#region .picture").scrollIntoViewIfNeeded();
  return page.evaluate((values) => {
    const pixel = (value, axis) => {
      const ticks = [...document.querySelectorAll(`#region .tick-${axis}`)].map((tick) => {
        const box = tick.getBoundingClientRect();
        return [Number(tick.textContent), axis ? box.y + box.height / 2 : box.x + box.width / 2];
      });
      const [[first, start], [last, end]] = [ticks[0], ticks.at(-1)];
      return start + ((value - first) / (last - first)) * (end - start);
    };
    const bar = document.querySelector("#region .area").getBoundingClientRect();
    return [pixel(values[0], 0), values.length > 1 ? pixel(values[1], 1) : bar.y + bar.height / 2];
  }, values);
}

/** Clicks, and says whether the page found a timetable. */
export async function clickAt(page, values) {
  await page.mouse.click(...(await pixelOf(page, values)));
  return (await page.getByRole("status").getAttribute("class")) === "feasible";
}

export async function enter(page, name, text) {
  const field = page.getByRole("textbox", { name, exact: true });
  await field.fill(text);
  await field.press("Enter");
}

/** The chosen point as `--set` arguments. */
export function settings(page) {
  return page.$$eval(".parameter", (rows) =>
    rows.flatMap((row) => {
      const name = row.querySelector(".name").textContent;
      const unit = row.querySelector("input[type=text]").title.split(" ")[2] ?? "";
      const [value, divisor = "1"] = row.querySelector("input[type=text]").title.split(" ")[1].split("/");
      return ["--set", `${name}=${value} ${unit} / ${divisor}`];
    }),
  );
}

export function shownTimetable(page) {
  return page.$$eval(".cards table", (tables) =>
    tables.map((table) => ({
      train: table.querySelector("strong").textContent,
      calls: [...table.tBodies[0].rows].map(({ dataset }) => ({
        node: dataset.site,
        arrival: dataset.arrival,
        departure: dataset.departure,
      })),
    })),
  );
}

/** Whether the model still has a timetable when every event is pinned to the given time. */
export function admits(model, timetable, args, unit) {
  const spelled = (name) => name.replace(/^[^[]+/, '"$&"');
  const pins = timetable.flatMap(({ train, calls }) =>
    ["arrival", "departure"].flatMap((kind) =>
      calls
        .filter((call) => call[kind])
        .map((call, index, all) => {
          const count = all.slice(0, index + 1).filter((it) => it.node === call.node).length;
          return `constraint ${kind}(${spelled(train)}, ${spelled(call.node)}, ${count}) = ${call[kind]} * 1 ${unit};\n`;
        }),
    ),
  );
  const path = join(scratch, "pinned.rail");
  writeFileSync(path, `import "${relative(scratch, resolve(root, model))}";\n${pins.join("")}`);
  const { status, stderr } = railc("schedule", path, ...args);
  assert.ok([0, 3].includes(status), stderr);
  return status === 0;
}

/** The timetable on the page is valid at the point on the page. */
export async function assertValid(page, model, args = []) {
  const timetable = await shownTimetable(page);
  const unit = (await page.locator(".cards td[title]").first().getAttribute("title")).endsWith(" s")
    ? "s"
    : "";
  const point = await settings(page);
  assert.ok(admits(model, timetable, [...args, ...point], unit), JSON.stringify({ point, timetable }));
}
