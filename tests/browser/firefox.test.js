// The page in Firefox. Playwright drives only its own build of Firefox, so this uses Puppeteer.

import assert from "node:assert/strict";
import { after, afterEach, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import { assertDrawnAlike, bringIntoSight, misplacedLabels, report, ticks } from "./judge.js";

const DAY = "tests/browser/models/day.rail";
const TERMINUS = "tests/cases/day/terminus.rail";

let browser;
let page;
const problems = [];

before(async () => {
  // A page is one file, so the browser gets no network.
  const extraPrefsFirefox = {
    "network.dns.disabled": true,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": false,
    "network.connectivity-service.enabled": false,
    "services.settings.server": "data:,",
  };
  const executablePath = process.env.FIREFOX;
  browser = await puppeteer.launch({
    browser: "firefox",
    executablePath,
    extraPrefsFirefox,
    timeout: 120_000,
  });
  page = await browser.newPage();
  await page.setViewport({ width: 1280, height: 900 });
  page.on("pageerror", (error) => problems.push(error.stack));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
});
afterEach(() => assert.deepEqual(problems.splice(0), []));
after(() => browser.close());

const open = (model) => page.goto(pathToFileURL(report(model)).href);
const count = (selector) => page.$$eval(selector, (all) => all.length);

for (const model of [
  DAY,
  TERMINUS,
  "tests/browser/models/disruption.rail",
  "tests/cases/paper/running-example.rail",
]) {
  test(`Firefox draws ${model} as Rust did, and no label overlaps another`, async () => {
    await open(model);
    await assertDrawnAlike(page, report(model));
    assert.ok((await count("#time-distance .line")) > 1);
    assert.deepEqual(await misplacedLabels(page), []);
  });
}

test("Firefox zooms and pans a day", async () => {
  await open(DAY);
  await bringIntoSight(page, "time-distance");
  for (let step = 0; step < 3; step++) await page.click("#time-distance [title='Zoom in']");
  assert.ok((await count("#time-distance .figures text")) > 100);
  const before = await ticks(page);
  const { x, y } = await (await page.$("#time-distance .picture")).boundingBox();
  await page.mouse.move(x + 800, y + 200);
  await page.mouse.down();
  await page.mouse.move(x + 300, y + 200, { steps: 3 });
  await page.mouse.up();
  await page.waitForFunction(
    (first) => document.querySelector("#time-distance .ticks text").textContent > first,
    {},
    before[0],
  );
});

test("in Firefox a click in the region changes the timetable", async () => {
  await open(TERMINUS);
  await bringIntoSight(page, "region");
  const printed = () => page.$eval("#printed .sheets", (it) => it.textContent);
  const before = await printed();
  const { x, y, width, height } = await (await page.$("#region .area")).boundingBox();
  await page.mouse.click(x + 0.9 * width, y + 0.8 * height);
  assert.equal(await page.$eval("[role=status]", (it) => it.className), "feasible");
  assert.notEqual(await printed(), before);
});

test("Firefox prints a day on sheets", async () => {
  await open(DAY);
  await page.evaluate(() =>
    addEventListener(
      "beforeprint",
      () => (document.body.dataset.sheets = document.querySelectorAll(".paper > *").length),
    ),
  );
  const pdf = Buffer.from(await page.pdf({ landscape: true, pageRanges: "1-2", timeout: 120_000 }));
  assert.equal(pdf.toString("latin1", 0, 5), "%PDF-");
  assert.ok((await page.$eval("body", (body) => Number(body.dataset.sheets))) > 10);
});
