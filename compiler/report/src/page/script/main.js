// Starts the views of the sections that the page has, and keeps them on one timetable.

import { cardsView } from "./cards.js";
import { data } from "./data.js";
import { button, find, savePicture } from "./dom.js";
import { networkView } from "./network.js";
import { occupationView, platformsView } from "./occupation.js";
import { startPointing } from "./pointing.js";
import { printedView } from "./printed.js";
import { regionView } from "./region.js";
import { timeDistanceView } from "./time-distance.js";
import { fitWindow } from "./time-window.js";
import { openingTimetable, timetableAt } from "./timetable.js";
import { duration, pointInWords } from "./words.js";

/** @typedef {import("./timetable.js").Timetable} Timetable */

/** A caption names no more parameters than this. */
const MOST_VALUES = 4;

function startPage() {
  const opening = openingTimetable() ?? (data.parameters.length ? null : timetableAt([]));
  const network = document.getElementById("network");
  const showRoutes = network && networkView(network);
  const views = Object.entries({
    "time-distance": timeDistanceView,
    platforms: platformsView,
    occupation: occupationView,
    printed: printedView,
    timetable: cardsView,
  })
    .filter(([id]) => document.getElementById(id))
    .map(([id, view]) => ({ section: find(`#${id}`), show: view(find(`#${id}`)) }));

  /** @param {Timetable | null} timetable */
  function showTimetable(timetable) {
    showRoutes?.(timetable);
    if (timetable) fitWindow(timetable);
    for (const { section, show } of views) {
      section.toggleAttribute("hidden", !timetable);
      if (!timetable) continue;
      show(timetable);
      const hasChain = section.id === "time-distance" && timetable.isOpening && data.chain.length > 0;
      const chain = hasChain ? " The chain that bounds the optimum is highlighted." : "";
      find("header .caption", section).textContent = timetableCaption(timetable) + chain;
    }
  }

  startPointing();
  // The region comes first because it takes room, which decides what else is in sight.
  if (document.querySelector("#region .picture")) regionView(find("#region"), opening, showTimetable);
  showTimetable(opening);
  for (const section of document.querySelectorAll("section:has(.picture)")) {
    const save = button("Save as SVG", () => savePicture(section));
    save.setAttribute("aria-describedby", `${section.id}-heading`);
    find("header", section).append(save);
  }
}

/** @type {(timetable: Timetable) => string} */
function timetableCaption({ point, margin, isOpening }) {
  const named = isOpening && data.hasOptimum ? "the optimum" : "the point that is chosen in the region";
  const values = point.length ? `For ${point.length > MOST_VALUES ? named : pointInWords(point)}.` : "";
  return values + (margin ? ` Strict bounds are met with a margin of ${duration(margin)}.` : "");
}

startPage();
