// The region plot, and the timetables that clicks, sliders and typed values lead to.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { misplacedLabels, railc, report } from "./judge.js";
import {
  admits,
  assertValid,
  clickAt,
  enter,
  open,
  openFile,
  pixelOf,
  settings,
  shownTimetable,
} from "./support.js";

const PAPER = "tests/cases/paper/running-example.rail";
const OPEN_SIDES = "tests/browser/models/open-sides.rail";

const field = (page, name) => page.getByRole("textbox", { name, exact: true });
const sides = (page, kind) => page.locator(`#region path.${kind}`).count();

for (const [model, args] of [
  [PAPER, []],
  [OPEN_SIDES, []],
  ["tests/cases/scale/single-track.rail", []],
  ["tests/cases/scale/mixed.rail", ["--set", "NT=3"]],
  ["tests/cases/meaning/unknown-speed.rail", []],
  ["tests/browser/models/branches.rail", []],
  ["tests/cases/day/terminus.rail", ["--set", "trains=4"]],
  ["tests/cases/day/branch.rail", ["--set", "trains=4"]],
]) {
  test(`clicks all over ${model} agree with railc, and their timetables are valid`, async () => {
    const page = await open(model, args);
    const plot = page.locator("#region .picture > svg");
    const verdicts = new Set();
    for (const x of [130, 290, 440, 580]) {
      for (const y of [60, 200, 350]) {
        await plot.click({ position: { x, y } });
        const isFeasible = (await page.getByRole("status").getAttribute("class")) === "feasible";
        verdicts.add(isFeasible);
        if (isFeasible) await assertValid(page, model, args);
        else assert.equal(railc("schedule", model, ...args, ...(await settings(page))).status, 3);
        assert.deepEqual(await misplacedLabels(page), []);
      }
    }
    assert.equal(verdicts.size, 2, "some clicks are inside and some outside");
  });
}

test("the check of validity rejects a timetable with a collision", () => {
  const journey = (train, from, to, start) => ({
    train,
    calls: [
      { node: from, departure: start },
      { node: to, arrival: String(Number(start) + 5) },
    ],
  });
  const at = (start) => [journey("up", "A", "B", "1"), journey("down", "B", "A", start)];
  assert.deepEqual([admits(OPEN_SIDES, at("6"), [], ""), admits(OPEN_SIDES, at("5"), [], "")], [true, false]);
});

test("a click means the values on the axes, and every view follows it", async () => {
  const page = await open(OPEN_SIDES);
  const views = () =>
    page.$$eval("#time-distance svg, #occupation svg", (all) => all.map((it) => it.innerHTML));
  assert.ok(await clickAt(page, [2, 15]));
  const before = await views();
  assert.ok(await clickAt(page, [14, 3]));
  const starts = (await shownTimetable(page)).map(({ calls }) =>
    calls[0].departure.split("/").reduce((a, b) => a / b),
  );
  assert.ok(Math.abs(starts[0] - 14) <= 0.25 && Math.abs(starts[1] - 3) <= 0.25, `${starts}`);
  (await views()).forEach((view, index) => assert.notEqual(view, before[index]));

  const kept = await shownTimetable(page);
  assert.ok(!(await clickAt(page, [10, 10])));
  assert.match(await page.getByRole("status").textContent(), /^No timetable exists for up_start = /);
  assert.deepEqual(await shownTimetable(page), kept);
});

test("an open side is dashed and excluded, and a closed one is solid and included", async () => {
  const page = await open(OPEN_SIDES);
  assert.equal(await sides(page, "open"), 1);
  const dashed = page.locator("#region path.open[stroke-dasharray]");
  const [[x], box] = [await pixelOf(page, [17, 5]), await dashed.boundingBox()];
  assert.ok(Math.abs(box.x + box.width / 2 - x) < 1.5);
  await enter(page, "down_start", "0");
  const verdicts = [];
  for (const value of ["17", "16.999999999999999999999", "5", "4.999999999999999999999"]) {
    await enter(page, "up_start", value);
    verdicts.push(await page.getByRole("status").getAttribute("class"));
  }
  assert.deepEqual(verdicts, ["infeasible", "feasible", "feasible", "infeasible"]);
});

test("overlapping pieces have one outline, which does not close an unbounded region", async () => {
  const page = await open(PAPER, ["--set", "p7=9"]);
  // p2 = 0, pR = p2 + 28 and pR = 45 are its only edges. Each ends where another piece takes over.
  const length = (kind) =>
    page.$$eval(`#region path.${kind}`, (all) => all.reduce((sum, it) => sum + it.getTotalLength(), 0));
  const [right, top] = await Promise.all(
    ["across to", "up to"].map((name) => field(page, name).inputValue()),
  );
  const corners = [];
  for (const corner of [
    [0, top],
    [0, 28],
    [17, 45],
    [right, 45],
  ])
    corners.push(await pixelOf(page, corner));
  const expected = corners
    .slice(1)
    .reduce((sum, [x, y], i) => sum + Math.hypot(x - corners[i][0], y - corners[i][1]), 0);
  assert.ok(Math.abs((await length("closed")) - expected) < 4);
  assert.ok((await length("onward")) > 0);
});

test("a region that is a line can be clicked, and strict bounds get a margin", async () => {
  const model = "tests/browser/models/thin.rail";
  const page = await open(model);
  assert.equal(await sides(page, "thin"), 1);
  assert.ok(await clickAt(page, [5, 8.8]));
  await assertValid(page, model);
  assert.match(await page.locator("#timetable header").textContent(), /margin of 0\.01\./);
});

test("the page works out the times that railc does, margins included", async () => {
  const model = "tests/browser/models/strict.rail";
  const page = await open(model);
  for (const start of ["1", "7/3", "10", "9.999"]) {
    await enter(page, "start", start);
    const { trains } = JSON.parse(
      railc("schedule", model, "--format", "json", "--set", `start=${start}`).stdout,
    );
    const calls = trains[0].visits.map(({ node, arrival, departure }) => ({
      node,
      arrival: arrival ?? "",
      departure: departure ?? "",
    }));
    assert.deepEqual(await shownTimetable(page), [{ train: "t", calls }]);
  }
});

test("a timetable around a closure that moves is valid", async () => {
  const model = "tests/browser/models/disruption.rail";
  const page = await open(model);
  await page.getByRole("checkbox", { name: "every node" }).check();
  await enter(page, "works", "1500");
  await assertValid(page, model);
});

test("a long value is shown as a marked decimal that fits its field", async () => {
  const page = await open("tests/browser/models/turning-stubs.rail", ["--minimize", "h"]);
  assert.equal(await field(page, "h").inputValue(), "≈ 266.667");
  assert.equal(await field(page, "h").getAttribute("title"), "exactly 800/3 s");
  const cutOff = await page.$$eval("#region input[type=text]", (all) =>
    all.filter((it) => it.scrollWidth > it.clientWidth),
  );
  assert.deepEqual(cutOff, []);
});

test("a region that is one point can be clicked, on a ring", async () => {
  const model = "tests/cases/meaning/ring.rail";
  const page = await open(model);
  const [direct, twice] = await Promise.all(
    ["direct", "twice"].map((name) => field(page, name).inputValue()),
  );
  assert.ok(!(await clickAt(page, [direct / 2, twice / 2])));
  assert.ok(await clickAt(page, [direct, twice]));
  await assertValid(page, model);
});

test("one parameter gets an axis with its ends marked", async () => {
  const page = await open(OPEN_SIDES, ["--set", "down_start=8"]);
  assert.equal(await page.locator("#region .tick-1").count(), 0);
  assert.deepEqual([await sides(page, "closed"), await sides(page, "open")], [3, 1]);
  const verdicts = [];
  for (const value of [2, 8, 15, 19]) verdicts.push(await clickAt(page, [value]));
  assert.deepEqual(verdicts, [true, false, true, false]);
  await clickAt(page, [15]);
  await assertValid(page, OPEN_SIDES, ["--set", "down_start=8"]);
});

test("with three parameters, two are axes by choice and the third has a slider", async () => {
  const page = await open(PAPER);
  await page.getByLabel("parameter across").selectOption("p2");
  await page.getByLabel("parameter up").selectOption("pR");
  const slider = page.getByRole("slider");
  assert.equal(await slider.getAttribute("aria-label"), "p7 slider");
  await slider.press("Home");
  assert.ok(await clickAt(page, [10, 34]));
  await assertValid(page, PAPER);
  await slider.press("End");
  assert.equal(await page.getByRole("status").getAttribute("class"), "infeasible");
  assert.ok(await clickAt(page, [10, 41]));
  await assertValid(page, PAPER);
});

test("a speed is plotted and typed in km/h", async () => {
  const model = "tests/cases/meaning/unknown-speed.rail";
  const page = await open(model);
  assert.equal(await page.locator("#region svg text", { hasText: /^v \(km\/h\)$/ }).count(), 1);
  assert.ok(await clickAt(page, [120, 5]));
  assert.ok(Math.abs((await field(page, "v").inputValue()) - 120) <= 1);
  await assertValid(page, model);
});

test("a value that is no number, or outside its range, is refused with a reason", async () => {
  const page = await open(OPEN_SIDES);
  const before = await page.getByRole("status").textContent();
  for (const [text, reason] of [
    ["soon", /Write a number/],
    ["1/0", /Write a number/],
    ["21", /declared range/],
  ]) {
    await enter(page, "up_start", text);
    assert.match(await field(page, "up_start").evaluate((input) => input.validationMessage), reason);
  }
  assert.equal(await page.getByRole("status").textContent(), before);
});

test("the page opens with the optimum and its chain, and can go back to it", async () => {
  const page = await open(PAPER, ["--minimize", "pR", "--set", "p2=8", "--set", "p7=8"]);
  const chain = () => page.locator("#time-distance .chain").getAttribute("d");
  assert.match(await page.locator("#optimum").textContent(), /The least pR is 36\./);
  assert.notEqual(await chain(), "");
  assert.ok(await clickAt(page, [42]));
  assert.equal(await chain(), "");
  await page.getByRole("button", { name: "Back to the optimum" }).click();
  assert.equal(await field(page, "pR").inputValue(), "36");
  assert.notEqual(await chain(), "");
});

test("outside an incomplete region nothing is claimed", async () => {
  // No timeout stops a search at a set place, so the page is told that this one was stopped.
  const path = `${report(OPEN_SIDES)}.stopped.html`;
  writeFileSync(
    path,
    readFileSync(report(OPEN_SIDES), "utf8").replace('"isComplete":true', '"isComplete":false'),
  );
  const page = await openFile(path);
  assert.ok(!(await clickAt(page, [10, 10])));
  assert.match(await page.getByRole("status").textContent(), /^No timetable is known/);
  assert.match(await page.locator("#region .picture").textContent(), /the rest is unknown/);
});

test("an axis can be given any range", async () => {
  const page = await open(OPEN_SIDES);
  await enter(page, "across from", "16");
  await enter(page, "across to", "18");
  assert.equal(await page.locator("#region .tick-0").first().textContent(), "16.0");
  assert.deepEqual([await clickAt(page, [16.9, 3]), await clickAt(page, [17.1, 3])], [true, false]);
});
