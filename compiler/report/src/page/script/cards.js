// The timetable as one small table for each train.

import { data } from "./data.js";
import { find, html, svg } from "./dom.js";
import { minus } from "./rational.js";
import { holdAt, timesAndRemark } from "./remarks.js";
import { foldable } from "./sections.js";
import { fraction } from "./words.js";

/** @typedef {import("./timetable.js").Timetable} Timetable */

/** When a journey has more calls than this, what trains only run through is left out at first. */
const LONG_JOURNEY = 12;
const HEADINGS = ["place", "platform", "arrival", "departure", "leaves on", ""];

/** @type {(section: Element) => (timetable: Timetable) => void} */
export function cardsView(section) {
  const unfold = html("input", { type: "checkbox" });
  const option = html("label", { class: "option" }, [unfold, " every node and segment"]);
  const note = html("p", { class: "caption" });
  find("header", section).append(option);
  section.append(note);
  /** @type {Timetable} */
  let shown;
  const redraw = foldable(section, data.trains.length <= 24, () => {
    const { journeys, format } = shown;
    const hasPlatforms = data.resources.some(({ kind }) => kind === "platform");
    option.hidden = !hasPlatforms && journeys.every(({ path }) => path.calls.length <= LONG_JOURNEY);
    const isBrief = !option.hidden && !unfold.checked;
    find(".cards", section).replaceChildren(...journeys.map((_, train) => trainCard(shown, train, isBrief)));
    note.textContent = format.rounding ? `${format.rounding}. Point at one for its exact value.` : "";
  });
  unfold.addEventListener("change", redraw);
  return (timetable) => {
    shown = timetable;
    redraw();
  };
}

/** @type {(timetable: Timetable, train: number, isBrief: boolean) => HTMLElement} */
function trainCard(timetable, train, isBrief) {
  const journey = timetable.journeys[train];
  const { times, path } = journey;
  const calls = path.calls.filter((call) => !isBrief || call.isListed || holdAt(journey, call));
  const texts = calls.map((call) => {
    const { name, place = name, platform = "" } = data.resources[call.site];
    const [arrival, departure, remark] = timesAndRemark(timetable, journey, call);
    return [
      place,
      platform,
      arrival,
      departure,
      isBrief ? "" : (data.resources[call.onto]?.name ?? ""),
      remark,
    ];
  });
  const columns = [...HEADINGS.keys()].filter((column) => texts.some((row) => row[column]));
  const classOf = (/** @type {number} */ column) => ["", "", "time", "time", "aside", "aside"][column];
  const rows = calls.map((call, row) => {
    const cells = columns.map((column) => {
      const cell = html(column ? "td" : "th", { class: classOf(column) }, [texts[row][column]]);
      const time = times[[call.arrival, call.departure][column - 2]];
      if (time) cell.title = `${HEADINGS[column]} at ${fraction(time)}${data.hasUnits ? " s" : ""}`;
      return cell;
    });
    const exactly = (/** @type {number} */ event) => (event < 0 ? "" : fraction(times[event]));
    const facts = {
      "data-site": data.resources[call.site].name,
      "data-arrival": exactly(call.arrival),
      "data-departure": exactly(call.departure),
    };
    return html("tr", { class: call.isListed ? "" : "aside", ...facts }, cells);
  });
  const headings = columns.map((column) =>
    html("th", { scope: "col", class: classOf(column) }, [HEADINGS[column]]),
  );
  const { name, colour } = data.trains[train];
  const swatch = svg("svg", { width: 18, height: 10, "aria-hidden": "true" }, [
    svg("rect", { y: 2, width: 18, height: 5, rx: 2.5, fill: colour }),
  ]);
  const total = `takes ${timetable.format.span(minus(times[times.length - 1], times[0]))}`;
  const caption = html("caption", {}, [
    swatch,
    html("strong", {}, [name]),
    html("span", { class: "caption" }, [total]),
  ]);
  return html("table", {}, [caption, html("thead", {}, [html("tr", {}, headings)]), html("tbody", {}, rows)]);
}
