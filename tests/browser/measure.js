// Measures how long a report takes to load and to redraw. Run it with RAILC and CHROMIUM set, as for the tests,
// and MODEL for another model than the 200 trains of models/day.rail.
//
// The times are those that the page's main thread works, so a busy machine does not inflate them.

import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { test } from "node:test";
import { bringIntoSight, report } from "./judge.js";
import { openFile } from "./support.js";

const FRAMES = 20;

test("measure the page", async () => {
  const path = report(process.env.MODEL ?? "tests/browser/models/day.rail");
  const page = await openFile(path);
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const worked = async () => {
    const { metrics } = await session.send("Performance.getMetrics");
    return 1000 * metrics.find(({ name }) => name === "TaskDuration").value;
  };
  async function measure(name, count, work) {
    const before = await worked();
    await work();
    await bringIntoSight(page, "time-distance");
    const after = await worked();
    // Loading starts the counter again.
    console.log(`${name}: ${((after < before ? after : after - before) / count).toFixed(0)} ms`);
  }
  const gesture = (wheel) => () =>
    page.$eval(
      "#time-distance .picture",
      async (holder, [wheel, frames]) => {
        for (let frame = 0; frame < frames; frame++) {
          holder.dispatchEvent(new WheelEvent("wheel", { clientX: 700, ...wheel }));
          await new Promise(requestAnimationFrame);
        }
      },
      [wheel, FRAMES],
    );
  console.log(`size: ${(statSync(path).size / 1e6).toFixed(1)} MB`);
  await measure("load, up to the drawn diagram", 1, () => page.goto(pathToFileURL(path).href));
  await measure("one frame of zooming", FRAMES, gesture({ ctrlKey: true, deltaY: -14 }));
  await measure("one frame of panning", FRAMES, gesture({ deltaX: 20 }));
  await measure("a step with all labels", 1, () =>
    page.locator("#time-distance [title=Later]").dispatchEvent("click"),
  );
});
