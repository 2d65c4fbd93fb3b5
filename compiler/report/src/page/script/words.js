// Numbers, times and points in words, in the notation of `railc schedule`, and back again.

import { data } from "./data.js";
import { ZERO, compare, float, over, plus, ratio, times, tryExact } from "./rational.js";

/** @typedef {import("./rational.js").Rational} Rational */

const POWERS_OF_TEN = [0n, 1n, 2n, 3n, 4n, 5n, 6n].map((places) => 10n ** places);

/**
 * How many decimal places write the value exactly. Infinity when it takes a fraction.
 * @type {(value: Rational) => number}
 */
export function decimalPlaces({ d }) {
  const places = POWERS_OF_TEN.findIndex((power) => power % d === 0n);
  return places < 0 ? Infinity : places;
}

/**
 * A value that is not negative, rounded to exactly that many places.
 * @type {(value: Rational, places: number) => string}
 */
export function fixed({ n, d }, places) {
  const digits = String((2n * n * 10n ** BigInt(places) + d) / (2n * d)).padStart(places + 1, "0");
  return places ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits;
}

/** @type {(value: Rational, places: number) => Rational} */
const roundedTo = (value, places) => tryExact(fixed(value, places)) ?? ZERO;

/**
 * The value if it has a few decimal places, and else the nearest that has three.
 * @type {(value: Rational) => Rational}
 */
export const shortValue = (value) =>
  decimalPlaces(value) <= (value.n < value.d ? 6 : 3) ? value : roundedTo(value, 3);

/** @type {(value: Rational) => string} */
export const fraction = ({ n, d }) => (d === 1n ? `${n}` : `${n}/${d}`);

/** @type {(value: Rational) => string} */
export const numeral = (value) =>
  decimalPlaces(value) < Infinity ? fixed(value, decimalPlaces(value)) : fraction(value);

/**
 * `08:21:47.6`
 * @type {(seconds: Rational, places: number) => string}
 */
export function clock(seconds, places) {
  const [whole, decimals] = fixed(seconds, places).split(".");
  const parts = [BigInt(whole) / 3600n, (BigInt(whole) / 60n) % 60n, BigInt(whole) % 60n];
  return parts.map((part) => String(part).padStart(2, "0")).join(":") + (decimals ? `.${decimals}` : "");
}

/**
 * `3 min 6 s`, or a bare number in abstract time.
 * @type {(span: Rational) => string}
 */
export function duration(span) {
  if (!data.hasUnits) return numeral(span);
  if (decimalPlaces(span) === Infinity || (span.n < 120n * span.d && span.n !== 60n * span.d)) {
    return `${numeral(span)} s`;
  }
  const minutes = span.n / span.d / 60n;
  const seconds = numeral(plus(span, ratio(-60n * minutes)));
  const parts = [`${minutes / 60n} h`, `${minutes % 60n} min`, `${seconds} s`];
  return parts.filter((part) => !part.startsWith("0 ")).join(" ");
}

/**
 * Turns the variable of a speed into km/h, and km/h into the variable. Other values stay.
 * @type {(parameter: number, value: Rational) => Rational}
 */
export const converted = (parameter, value) =>
  data.parameters[parameter]?.kind === "speed" && value.n !== 0n ? over(ratio(18n, 5n), value) : value;

/** @type {(parameter: number) => boolean} */
export const isTime = (parameter) => ["duration", "moment"].includes(data.parameters[parameter]?.kind);

/** @type {(parameter: number) => string} */
export const unitOf = (parameter) =>
  ({ speed: "km/h", percent: "%", duration: "s", moment: "", number: "" })[data.parameters[parameter].kind];

/**
 * A value in seconds or km/h, as a field shows it. A long one is rounded, and marked so.
 * @type {(parameter: number, shown: Rational) => string}
 */
export function typed(parameter, shown) {
  const isClock = data.parameters[parameter].kind === "moment";
  // A clock time leaves little room for the mark.
  const short = isClock && decimalPlaces(shown) > 3 ? roundedTo(shown, 1) : shortValue(shown);
  const text = isClock ? clock(short, decimalPlaces(short)).replace(/:00$/, "") : numeral(short);
  return compare(short, shown) ? `≈ ${text}` : text;
}

/**
 * Reads a number, a fraction or a clock time, none of them negative.
 * @type {(text: string) => Rational | null}
 */
export function readTyped(typedText) {
  const text = typedText.replace("≈", "");
  const match = /^(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$/.exec(text.trim());
  if (!match || !data.hasUnits) return text.includes("-") ? null : tryExact(text.trim());
  const parts = [match[1], match[2], match[3] ?? "0"].map((part) => tryExact(part) ?? ZERO);
  return parts.reduce((sum, part) => plus(times(sum, ratio(60n)), part));
}

/**
 * The value with its unit. A long one is rounded, and marked so.
 * @type {(parameter: number, shown: Rational) => string}
 */
export function quantity(parameter, shown) {
  if (data.parameters[parameter].kind !== "duration")
    return `${typed(parameter, shown)} ${unitOf(parameter)}`.trim();
  return (compare(shortValue(shown), shown) ? "≈ " : "") + duration(shortValue(shown));
}

/**
 * `dwell = 30 s, v = 80 km/h`
 * @type {(point: Rational[], parameters?: number[]) => string}
 */
export function pointInWords(point, parameters = [...point.keys()]) {
  const words = parameters.map((id) => {
    const value = quantity(id, converted(id, point[id]));
    return `${data.parameters[id].name} ${value.startsWith("≈") ? "" : "= "}${value}`;
  });
  return words.join(", ");
}

/**
 * @typedef {object} TimeFormat Writes all times of one timetable alike.
 * @property {(time: Rational) => string} time
 * @property {(span: Rational) => string} span
 * @property {string | null} rounding A sentence, when some time is not written exactly.
 */

/** @type {(all: Rational[]) => TimeFormat} */
export function timeFormat(all) {
  const needed = all.reduce((most, time) => Math.max(most, decimalPlaces(time)), 0);
  const [first, last] = [Math.min, Math.max].map((extreme) =>
    all.reduce((found, time) => extreme(found, float(time)), all.length ? float(all[0]) : 0),
  );
  const finePlaces = needed <= 3 ? needed : data.hasUnits ? 1 : 3;
  const places = data.hasUnits && last - first > 60 ? 0 : finePlaces;
  const step = duration(ratio(1n, 10n ** BigInt(places)));
  return {
    time: (time) => (data.hasUnits ? clock(time, places) : fixed(time, places)),
    span: (span) =>
      span.n && !roundedTo(span, places).n ? `less than ${step}` : duration(roundedTo(span, places)),
    rounding: needed > places ? `Times are rounded to ${places ? step : "the second"}` : null,
  };
}

/** @type {(name: string, most: number) => string} */
export function shortened(name, most) {
  const letters = [...name];
  const tail = Math.floor(most / 2) - 3;
  if (letters.length <= most) return name;
  return `${letters.slice(0, most - tail - 1).join("")}…${letters.slice(-tail).join("")}`;
}
