// Redraws the pictures of docs/report.md. Run it with RAILC and CHROMIUM set, as for the tests.

import { join } from "node:path";
import { test } from "node:test";
import { bringIntoSight, report, root } from "./judge.js";
import { enter, open } from "./support.js";
import { copyFileSync } from "node:fs";

async function save(page, id, name = id) {
  await bringIntoSight(page, id);
  const saving = page.waitForEvent("download");
  await page.locator(`#${id}`).getByRole("button", { name: "Save as SVG" }).click();
  await (await saving).saveAs(join(root, "docs/images", `${name}.svg`));
}

test("draw docs/images", async () => {
  const terminus = await open("tests/cases/day/terminus.rail");
  await enter(terminus, "interval", "240");
  await enter(terminus, "turn", "480");
  for (const id of ["network", "region", "platforms"]) await save(terminus, id);

  const late = await open("std-examples/12-least-delay.rail");
  await late.getByRole("checkbox", { name: "occupation of all trains" }).check();
  for (const id of ["time-distance", "occupation"]) await save(late, id);

  const sweep = report("std-examples/12-least-delay.rail", ["--sweep", "late=0min..20min:1min"], "svg");
  copyFileSync(sweep, join(root, "docs/images/sweep.svg"));
});
