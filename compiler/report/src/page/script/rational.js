// Exact fractions, and the linear terms and rows that are made of them.

import { data } from "./data.js";

/** @typedef {{n: bigint, d: bigint}} Rational In lowest terms, with a positive denominator. */
/** @typedef {{constant: Rational, factors: [parameter: number, factor: Rational][]}} Term */
/** @typedef {{term: Term, relation: import("./data.js").Relation}} Row */

/** @type {(a: bigint, b: bigint) => bigint} */
export function gcd(a, b) {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}

/** @type {(n: bigint, d?: bigint) => Rational} */
export function ratio(n, d = 1n) {
  if (d === 1n) return { n, d };
  const common = d < 0n ? -gcd(n, d) : gcd(n, d);
  return { n: n / common, d: d / common };
}

export const ZERO = ratio(0n);
export const ONE = ratio(1n);

/** @type {(a: Rational, b: Rational) => Rational} */
export const plus = (a, b) => ratio(a.n * b.d + b.n * a.d, a.d * b.d);
/** @type {(a: Rational, b: Rational) => Rational} */
export const minus = (a, b) => ratio(a.n * b.d - b.n * a.d, a.d * b.d);
/** @type {(a: Rational, b: Rational) => Rational} */
export const times = (a, b) => ratio(a.n * b.n, a.d * b.d);
/** @type {(a: Rational, b: Rational) => Rational} */
export const over = (a, b) => ratio(a.n * b.d, a.d * b.n);
/** @type {(a: Rational, b: Rational) => number} */
export const compare = (a, b) => Math.sign(Number(a.n * b.d - b.n * a.d));
/** @type {(a: Rational, b: Rational) => Rational} */
export const larger = (a, b) => (compare(a, b) < 0 ? b : a);
/** @type {(a: Rational, b: Rational) => Rational} */
export const smaller = (a, b) => (compare(a, b) > 0 ? b : a);

/**
 * Near enough to draw, and far enough from infinity to add up.
 * @type {(value: Rational) => number}
 */
export function float({ n, d }) {
  const excess = Number.isFinite(Number(d)) ? 0n : BigInt(d.toString(2).length - 64);
  return Math.max(-1e200, Math.min(1e200, Number(n >> excess) / Number(d >> excess)));
}

/**
 * Reads `7`, `-7/2`, `3.5` or `1e-7`.
 * @type {(text: string) => Rational | null}
 */
export function tryExact(text) {
  const match = /^(-?\d+)(?:\.(\d+))?(?:e([+-]?\d{1,3}))?(?:\/(0*[1-9]\d*))?$/.exec(text);
  if (!match) return null;
  const [, whole, decimals = "", exponent = "0", denominator = "1"] = match;
  const shift = Number(exponent) - decimals.length;
  const [up, down] = [shift, -shift].map((power) => 10n ** BigInt(Math.max(power, 0)));
  return ratio(BigInt(whole + decimals) * up, BigInt(denominator) * down);
}

/**
 * Reads a fraction in lowest terms, as Rust writes it.
 * @type {(text: string) => Rational}
 */
export function exact(text) {
  const [n, d = "1"] = text.split("/");
  return { n: BigInt(n), d: BigInt(d) };
}

/**
 * The multiple of a round step that is nearest to the value.
 * @type {(value: number, step: number) => Rational}
 */
export const multiple = (value, step) =>
  times(ratio(BigInt(Math.round(value / step))), tryExact(step.toPrecision(6)) ?? ZERO);

/** @type {Term[]} */
export const terms = data.pools.terms.map((text) => {
  const [constant, ...factors] = text.split(" ");
  const pairs = factors.map((pair) => pair.split(":"));
  return { constant: exact(constant), factors: pairs.map(([id, factor]) => [Number(id), exact(factor)]) };
});

/** @type {(piece: import("./data.js").PackedPiece) => Row[]} */
export const rowsOf = (piece) => piece.map(([term, relation]) => ({ term: terms[term], relation }));

/** @type {(term: Term, point: Rational[]) => Rational} */
export const valueAt = (term, point) =>
  term.factors.reduce((sum, [id, factor]) => plus(sum, times(factor, point[id])), term.constant);

/** @type {(value: Rational, relation: import("./data.js").Relation) => boolean} */
export const meets = ({ n }, relation) => (n === 0n ? relation !== ">" : n > 0n && relation !== "=");

/** @type {(rows: Row[], point: Rational[]) => boolean} */
export const holds = (rows, point) => rows.every((row) => meets(valueAt(row.term, point), row.relation));

export const domain = rowsOf(data.domain);
export const regionPieces = data.region.map(rowsOf);

/** @type {(point: Rational[]) => boolean} */
export const isInRegion = (point) => holds(domain, point) && regionPieces.some((rows) => holds(rows, point));
