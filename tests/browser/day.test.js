// The diagrams and tables at the size of a whole day, and their agreement with the command line.

import assert from "node:assert/strict";
import { test } from "node:test";
import { bringIntoSight, misplacedLabels, modelsIn, railc, ticks } from "./judge.js";
import { open } from "./support.js";

const DAY = "tests/browser/models/day.rail";
const DISRUPTION = "tests/browser/models/disruption.rail";

const words = (text) => text.trim().split(/\s+/).join(" ");
const press = (page, name) =>
  page.locator("#time-distance").getByRole("button", { name, exact: true }).click();
const stations = (page) => page.locator("#time-distance svg > text[text-anchor=end]").allTextContents();

async function openDay() {
  const page = await open(DAY);
  await bringIntoSight(page, "time-distance");
  return page;
}

test("each service has one colour", async () => {
  const page = await openDay();
  const colours = await page.$$eval("#time-distance .train", (all) =>
    all.map((it) => it.getAttribute("fill")),
  );
  assert.deepEqual([colours.length, new Set(colours).size], [200, 4]);
  assert.deepEqual(await page.locator("#time-distance .key").allTextContents(), [
    "outward",
    "inward",
    "express",
    "uphill",
  ]);
});

test("zooming in brings minute figures, and the platform chart follows", async () => {
  const page = await openDay();
  const whole = await ticks(page);
  assert.equal(await page.locator("#time-distance .figures text").count(), 0);
  for (let step = 0; step < 4; step++) await press(page, "Zoom in");
  for (let step = 0; step < 16; step++) await page.locator("#time-distance .picture").press("ArrowLeft");
  const near = await ticks(page);
  assert.ok(near.includes("06:20") && !near.includes("08:00"), `${near}`);
  // It leaves at 06:00 and reaches its first stop 88 s later, where it stands for 40 s.
  const figures = await page.locator("#time-distance [data-train='0'] .figures text").allTextContents();
  assert.deepEqual(figures.slice(0, 3), ["00", "01", "02"]);
  await bringIntoSight(page, "platforms");
  assert.deepEqual(await ticks(page, "platforms"), near);
  assert.ok((await page.locator("#platforms [data-train] text").allTextContents()).includes("outward[2]"));
  assert.deepEqual(await misplacedLabels(page), []);
  await press(page, "All times");
  assert.deepEqual(await ticks(page), whole);
});

test("the wheel zooms only with Ctrl, and dragging pans without picking a train", async () => {
  const page = await openDay();
  const whole = await ticks(page);
  const { x, y } = await page.locator("#time-distance .picture").boundingBox();
  const changesFrom = (before) =>
    page.waitForFunction(
      (first) => document.querySelector("#time-distance .ticks text").textContent !== first,
      before[0],
    );
  await page.mouse.move(x + 600, y + 200);
  await page.mouse.wheel(0, -1);
  assert.deepEqual(await ticks(page), whole);
  await page.keyboard.down("Control");
  for (let step = 0; step < 4; step++) await page.mouse.wheel(0, -100);
  await page.keyboard.up("Control");
  await changesFrom(whole);
  await page.waitForSelector("#time-distance .figures text");
  const zoomed = await ticks(page);
  await page.mouse.down();
  await page.mouse.move(x + 300, y + 200, { steps: 3 });
  await page.mouse.up();
  await changesFrom(zoomed);
  assert.ok((await ticks(page))[0] > zoomed[0]);
  assert.equal(await page.getByLabel("Train", { exact: true }).inputValue(), "all");
});

test("on a network that branches, the reader picks the line", async () => {
  const page = await openDay();
  const picker = page.getByLabel("Line", { exact: true });
  assert.equal(await picker.locator("option").count(), 3);
  await picker.selectOption({ index: 1 });
  const main = await stations(page);
  assert.ok(main.includes("town[12]") && !main.includes("hill[1]"), `${main}`);
  await picker.selectOption({ index: 2 });
  const branch = (await stations(page)).filter((name) => !name.startsWith("after"));
  assert.deepEqual(branch.slice(-5), ["town[6]", "hill[1]", "hill[2]", "hill[3]", "north"]);
  assert.equal(await page.locator("#time-distance .jumps").count(), 0);
});

test("a disruption shows its closure, planned lines, holds with buffers, and who waited for what", async () => {
  const page = await open(DISRUPTION);
  const count = (selector) => page.locator(`#time-distance ${selector}`).count();
  assert.deepEqual([await count(".closure"), await count(".planned"), await count(".held")], [1, 2, 0]);
  await page.getByLabel("Train", { exact: true }).selectOption("<i>up");
  assert.deepEqual([await count(".held[d^=M]"), await count(".buffer[d^=M]")], [1, 1]);
  await page.getByRole("checkbox", { name: "occupation of all trains" }).check();
  assert.equal(await count(".held[d^=M]"), 2);
  assert.match(await page.locator("#optimum").textContent(), /2 trains are late.*for right to open/s);
});

test("paper gets a crowded day in sheets with minute figures, and tables that fit", async () => {
  const page = await open(DAY, [], { viewport: { width: 1047, height: 718 } });
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  await page.emulateMedia({ media: "print" });
  const sheets = await page.$$eval("#time-distance .paper > svg", (all) =>
    all.map((it) => it.querySelectorAll(".figures text").length),
  );
  assert.ok(sheets.length >= 4 && sheets.every((figures) => figures > 0), `${sheets}`);
  assert.equal(await page.locator("#printed .paper thead .time").count(), 200);
  const wide = await page.$$eval(
    "html, .paper > *",
    (all) => all.filter((it) => it.scrollWidth > it.clientWidth).length,
  );
  assert.equal(wide, 0);
  await page.evaluate(() => dispatchEvent(new Event("afterprint")));
  assert.equal(await page.locator(".paper").count(), 0);
});

for (const model of [DISRUPTION, "tests/browser/models/branches.rail", ...modelsIn("tests/cases/railway")]) {
  test(`the tables of ${model} say what railc schedule says`, async () => {
    const [journeys, printed] = [[], ["--layout", "printed"]].map((args) =>
      railc("schedule", model, ...args),
    );
    const page = await open(model);
    const rows = (selector) =>
      page.$$eval(selector, (all) =>
        all.map((row) =>
          [...row.cells]
            .map((it) => (it.matches(".passing") ? `(${it.textContent})` : it.textContent))
            .join(" "),
        ),
      );
    const cards = await page.$$eval(".cards strong", (all) => all.map((it) => it.textContent));
    assert.equal(cards.length > 0, journeys.status === 0);
    for (const [index, name] of cards.entries()) {
      const own = await rows(`.cards > :nth-child(${index + 1}) tbody tr`);
      assert.ok(
        words(journeys.stdout).includes(words([name, ...own].join(" "))),
        `${own}\n${journeys.stdout}`,
      );
    }
    const sheets = words((await rows("#printed tr")).join(" "));
    assert.ok(words(printed.stdout).includes(sheets), `${sheets}\n${printed.stdout}`);
  });
}
