// The printed timetable, in the blocks and rows that ../../printed.rs has laid out. A test holds the two to
// each other.

import { data } from "./data.js";
import { find, html, textWidth } from "./dom.js";
import { lazily, onPaper } from "./sections.js";

/** @typedef {import("./timetable.js").Timetable} Timetable */
/** @typedef {{train: number, cells: string[][]}} Column For each station, its arrival and its departure. */

/** The pixels across a sheet of A4 in landscape, less its margins. */
const PAPER_WIDTH = 1040;

/** @type {(section: Element) => (timetable: Timetable) => void} */
export function printedView(section) {
  const note = html("p", { class: "caption" });
  section.append(note);
  /** @type {Timetable} */
  let shown;
  const tables = (/** @type {number} */ most) =>
    data.pools.blocks.flatMap((stations, block) => {
      const columns = columnsOf(shown, block);
      const across = Math.ceil(columns.length / Math.ceil(columns.length / most));
      const starts = [...columns.keys()].filter((start) => start % across === 0);
      return starts.map((start) => sheet(stations, columns.slice(start, start + across)));
    });
  const redraw = lazily(section, () => {
    find(".sheets", section).replaceChildren(...tables(data.trains.length));
    const passing = section.querySelector(".passing")
      ? "A train passes without a stop at a time in italics. "
      : "";
    note.textContent = passing + (shown.format.rounding ? `${shown.format.rounding}.` : "");
  });
  onPaper(find(".sheets", section), () => tables(trainsOnPaper()));
  return (timetable) => {
    shown = timetable;
    redraw();
  };
}

/** How many columns fit. The widths err on the wide side, since the page's font is the reader's. */
function trainsOnPaper() {
  const widest = (/** @type {string[]} */ texts) =>
    1.3 * texts.reduce((most, text) => Math.max(most, textWidth(text, 10)), 0) + 12;
  const column = widest(["00:00:00", ...data.trains.map(({ name }) => name)]);
  return Math.max(Math.floor((PAPER_WIDTH - widest(data.pools.blocks.flat()) - 40) / column), 1);
}

/**
 * The trains of a block by when they would pass its top.
 * @type {(timetable: Timetable, block: number) => Column[]}
 */
function columnsOf({ journeys, format }, block) {
  const own = journeys.filter(({ path }) => path.packed.block === block);
  /** @type {Map<number, number>} How far down in time each row lies, by the first train to reach it. */
  const offsets = new Map();
  const columns = own
    .sort((a, b) => b.path.cells.length - a.path.cells.length)
    .map(({ route, path: { calls, cells }, times, moments }) => {
      const leaves = (/** @type {number} */ call) => moments[calls[call].last];
      const known = cells.find(({ row }) => offsets.has(row));
      const start = known ? leaves(known.call) - (offsets.get(known.row) ?? 0) : leaves(0);
      const texts = data.pools.blocks[block].map(() => ["", ""]);
      for (const { row, call } of cells) {
        if (!offsets.has(row)) offsets.set(row, leaves(call) - start);
        const [arrival, departure] = [calls[call].first, calls[call].last].map((event) =>
          format.time(times[event]),
        );
        if (!calls[call].isEntry) texts[row] = ["", `(${arrival})`];
        else texts[row] = [call === 0 ? "" : arrival, call === calls.length - 1 ? "" : departure];
      }
      return { train: route.train, cells: texts, start };
    });
  return columns.sort((a, b) => a.start - b.start);
}

/** @type {(stations: string[], columns: Column[]) => HTMLElement} */
function sheet(stations, columns) {
  const heading = columns.map(({ train }) => {
    const cell = html("th", { scope: "col", class: "time" }, [data.trains[train].name]);
    cell.style.borderBottomColor = data.trains[train].colour;
    return cell;
  });
  const rows = stations.flatMap((station, row) => {
    const cells = columns.map((column) => column.cells[row]);
    const hasArrivals = cells.some(([arrival, departure]) => arrival && arrival !== departure);
    const kinds = [...(hasArrivals ? [0] : []), ...(cells.some(([, departure]) => departure) ? [1] : [])];
    return kinds.map((kind) => {
      const times = cells.map((cell) => {
        const isPassing = cell[kind].startsWith("(");
        return html("td", { class: isPassing ? "time passing" : "time" }, [cell[kind].replace(/[()]/g, "")]);
      });
      const name = html("th", { scope: "row" }, [kind === kinds[0] ? station : ""]);
      const word = html("td", { class: "aside" }, [kind ? "dep" : "arr"]);
      return html("tr", { class: kind === kinds[0] ? "opening" : "" }, [name, word, ...times]);
    });
  });
  const head = html("tr", {}, [html("th", { scope: "col" }, ["station"]), html("td"), ...heading]);
  const table = html("table", {}, [html("thead", {}, [head]), html("tbody", {}, rows)]);
  return html("div", { class: "sheet", tabindex: "0" }, [table]);
}
