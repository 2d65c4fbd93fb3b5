// The page as a whole: labels, themes, print, hovering, saving and escaping.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertDrawnAlike, misplacedLabels, modelsIn, report, root, scratch } from "./judge.js";
import { open, openFile } from "./support.js";

const PAPER = "tests/cases/paper/running-example.rail";
const SINGLE_TRACK = "tests/cases/scale/single-track.rail";

const lightness = (locator, property) =>
  locator.evaluate(
    (element, property) => Number(getComputedStyle(element)[property].match(/\d+/g)[1]),
    property,
  );

for (const model of [
  PAPER,
  SINGLE_TRACK,
  "tests/cases/day/terminus.rail",
  ...["std-examples", "tests/browser/models", "tests/cases/meaning", "tests/cases/railway"].flatMap(modelsIn),
]) {
  test(`no label of ${model} overlaps another, and the script draws what Rust drew`, async () => {
    const path = report(model);
    const page = await openFile(path);
    await assertDrawnAlike(page, path);
    assert.deepEqual(await misplacedLabels(page), []);
  });
}

test("no line of the exact region is broken, however long", async () => {
  for (const model of [PAPER, "std-examples/07-metro-trunk.rail"]) {
    const page = await open(model);
    const [drawn, written] = await page.$eval("#region .exact", (text) => {
      const range = document.createRange();
      range.selectNodeContents(text);
      return [
        new Set([...range.getClientRects()].map((it) => it.top)).size,
        text.textContent.split("\n").length,
      ];
    });
    assert.equal(drawn, written);
  }
});

test("the check of labels finds an overlap", async () => {
  const page = await open(PAPER);
  await page.$eval("#network text", (text) => text.after(text.cloneNode(true)));
  assert.equal((await misplacedLabels(page)).length, 1);
});

test("the main line is straight, and platforms of one place stand level", async () => {
  const page = await open("tests/browser/models/double-track.rail");
  const centres = await page.$$eval("#network [data-node] > rect[stroke]", (all) =>
    all.map((it) => [it.getAttribute("x"), it.getAttribute("y")]),
  );
  const distinct = [0, 1].map((axis) => new Set(centres.map((centre) => centre[axis])).size);
  assert.deepEqual([centres.length, ...distinct], [12, 6, 2]);
});

for (const model of ["tests/cases/day/terminus.rail", "tests/browser/models/turning-stubs.rail"]) {
  test(`${model} looks like a station plan, and each train turns back once`, async () => {
    const page = await open(model);
    const numbers = await page.$$eval("#network :is([data-node], [data-platform]) > text", (all) =>
      all.sort((a, b) => a.getAttribute("y") - b.getAttribute("y")).map((it) => it.textContent),
    );
    assert.equal(numbers.join(" "), "1 2 3 4 5 6");
    assert.equal(await page.locator("#network .buffer-stop").count(), 6);
    assert.equal(await page.locator("#network .routes [data-service]").count(), 2);
    for (const d of await page.$$eval("#time-distance .line", (all) =>
      all.map((it) => it.getAttribute("d")),
    )) {
      const heights = d
        .split(/[ML]/)
        .slice(1)
        .map((corner) => Number(corner.split(" ")[1]));
      const moves = heights
        .slice(1)
        .map((y, index) => Math.sign(y - heights[index]))
        .filter(Boolean);
      assert.equal(moves.slice(1).filter((move, index) => move !== moves[index]).length, 1);
    }
  });
}

test("colours follow the system and VS Code, and print is light", async () => {
  const page = await open(PAPER, [], { colorScheme: "dark" });
  const isDark = async () => [
    (await lightness(page.locator("#network"), "backgroundColor")) < 60,
    (await lightness(page.locator("#occupation svg > rect").first(), "fill")) < 60,
    (await lightness(page.locator("#network text").first(), "fill")) > 190,
  ];
  assert.deepEqual(await isDark(), [true, true, true]);
  await page.evaluate(() => (document.body.className = "vscode-light"));
  assert.deepEqual(await isDark(), [false, false, false]);
  await page.emulateMedia({ colorScheme: "light" });
  await page.evaluate(() => (document.body.className = "vscode-dark"));
  assert.deepEqual(await isDark(), [true, true, true]);
  await page.emulateMedia({ media: "print" });
  assert.deepEqual(await isDark(), [false, false, false]);
});

test("wide pictures fit a printed page, and a phone's screen does not scroll sideways", async () => {
  const page = await open("tests/browser/models/hundred.rail", [], { viewport: { width: 400, height: 800 } });
  const overflowing = (selector) =>
    page.$$eval(selector, (all) =>
      all.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.closest("section")?.id ?? "page"),
    );
  assert.deepEqual(await overflowing("html"), []);
  await page.emulateMedia({ media: "print" });
  assert.deepEqual(await overflowing("html, .picture"), []);
  assert.equal(await page.getByRole("button", { name: "Save as SVG" }).count(), 0);
});

test("pointing at a train, a bar or a node gives details", async () => {
  const page = await open("tests/cases/meaning/signal.rail");
  const details = () => page.getByRole("tooltip").innerText();
  const line = page.locator("#time-distance [data-train='0'] .line");
  await line.scrollIntoViewIfNeeded();
  const { x, y } = await line.evaluate((path) => {
    const { x, y } = path.getPointAtLength(0.8 * path.getTotalLength()).matrixTransform(path.getScreenCTM());
    return { x, y };
  });
  await page.mouse.move(x, y);
  assert.equal(await details(), "one on d\n2  leaves x\n12  reaches B\ntakes 10");
  await page.locator("#occupation").scrollIntoViewIfNeeded();
  const bars = await page.locator("#occupation [data-train='0'] .held").boundingBox();
  await page.mouse.move(bars.x + bars.width - 4, bars.y + bars.height - 4);
  assert.match(await details(), /holds the segment 1 – 12$/);
  await page.locator("#network [data-node='0']").hover();
  assert.equal(await details(), "boundary A\n0  two");
});

test("a train can be picked out with the keyboard", async () => {
  const page = await open(PAPER);
  const faded = () => page.$$eval("#time-distance .name[opacity]", (all) => all.map((it) => it.textContent));
  await page.getByRole("button", { name: "red" }).press("Enter");
  assert.deepEqual(await faded(), ["green", "blue"]);
  await page.keyboard.press("Escape");
  assert.deepEqual(await faded(), []);
});

test("each picture is saved as an SVG file that looks the same on its own", async () => {
  const page = await open(SINGLE_TRACK);
  const looks = (all) =>
    all.map((it) => [
      it.tagName,
      ...["fill", "stroke", "fontSize", "fontFamily"].map((name) => getComputedStyle(it)[name]),
    ]);
  const drawn = ":is(path, rect, circle, text):not(.handle)";
  for (const id of ["network", "region", "time-distance", "platforms", "occupation"]) {
    const saving = page.waitForEvent("download");
    await page.locator(`#${id}`).getByRole("button", { name: "Save as SVG" }).click();
    const download = await saving;
    assert.equal(download.suggestedFilename(), `single-track-${id}.svg`);
    await download.saveAs(join(scratch, `${id}.svg`));
    const alone = await openFile(join(scratch, `${id}.svg`), {});
    assert.deepEqual(await alone.$$eval(drawn, looks), await page.$$eval(`#${id} .picture ${drawn}`, looks));
  }
});

test("-o x.svg is the time-distance diagram alone", async () => {
  const page = await openFile(report(SINGLE_TRACK, [], "svg"));
  assert.equal(await page.locator("svg .train .line[d^=M]").count(), 4);
  assert.deepEqual(await misplacedLabels(page), []);
});

test("an infeasible model shows its conflict, and what the trains fight over", async () => {
  const page = await open("tests/cases/meaning/infeasible.rail");
  assert.deepEqual(await page.locator("#conflict code").allTextContents(), [
    "constraint departure(up, A) = 0;",
    "constraint 1 <= departure(down, B) <= 4;",
  ]);
  assert.match(await page.locator("#conflict").textContent(), /up and down fight over segment s/);
  assert.equal(await page.locator("#network .contested").count(), 1);
  assert.equal(await page.locator("#time-distance, #region").count(), 0);
});

test("markup in a file's name or in a comment stays text", async () => {
  const markup = `</script></div><img src="x" id='injected'>&amp;`;
  const name = `<b id="injected">&lt;'.rail`;
  const source = readFileSync(join(root, "tests/cases/meaning/infeasible.rail"), "utf8");
  writeFileSync(join(scratch, name), source.replace("= 0;", `= /* ${markup} */ 0;`));
  const page = await open(join(scratch, name));
  assert.equal(await page.locator("#injected").count(), 0);
  assert.equal(await page.locator("script").count(), 1);
  assert.ok((await page.locator("h1").textContent()).includes(name.replace(".rail", "")));
  assert.ok((await page.locator("#conflict").textContent()).includes(markup));
  assert.equal(await page.locator("#network .routes [data-service]").count(), 2);
});

test("markup in quoted names stays text, in the page and in a picture of its own", async () => {
  const model = "tests/browser/models/disruption.rail";
  const page = await open(model);
  assert.equal(await page.locator("#injected, main i").count(), 0);
  for (const id of ["network", "time-distance", "platforms", "printed", "timetable", "optimum"]) {
    const text = await page.locator(`#${id}`).textContent();
    assert.ok(text.includes("<i>up") && (id === "optimum" || text.includes("</script>")), id);
  }
  const alone = await openFile(report(model, [], "svg"));
  const texts = await alone.locator("text").allTextContents();
  assert.ok(["]]>down", "B&amp;", "<b id='injected'>"].every((name) => texts.includes(name)));
});

test("all independent conflicts are listed, with their times", async () => {
  const path = join(scratch, "two.rail");
  const pair = (i) => `train u${i} { connection A -> B; } train d${i} { connection B -> A; }
    constraint departure(u${i}, A) = 0${i}:00; constraint departure(d${i}, B) = 0${i}:04;`;
  writeFileSync(path, `boundary A, B; segment s: A -- B takes 6 min; ${pair(8)} ${pair(9)}`);
  const text = await (await open(path)).locator("#conflict").textContent();
  assert.match(text, /2 conflicts.*u8 and d8 fight over segment s \(08:04 to 08:06\).*\(09:04 to 09:06\)/s);
});

test("a sweep is plotted, with a mark for each value", async () => {
  const page = await open("tests/browser/models/disruption.rail", ["--sweep", "works=10min..20min:2min"]);
  const marks = await page.locator("#sweep .value title").allTextContents();
  assert.equal(marks.length, 6);
  assert.equal(marks[0], "works = 10 min: no timetable");
  const heights = await page.$$eval("#sweep .value circle", (all) =>
    all.map((it) => Number(it.getAttribute("cy"))),
  );
  assert.ok(
    heights.slice(1).every((y, index) => y < heights[index]),
    "longer works cost more",
  );
  assert.equal(await page.locator("#values tbody tr").count(), 6);
  assert.deepEqual(await misplacedLabels(page), []);
});
