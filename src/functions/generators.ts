import { define } from "./define.js";

/**
 * One row for each element of an array, or each entry of a map. Null and empty give no row.
 *
 * @example
 * Dataset.from([{ xs: [1, 2] }]).select(($) => ({ n: explode($.xs) })) // [{ n: 1 }, { n: 2 }]
 */
export const explode = define("explode", { kind: "generator", outer: false, position: false, inline: false });

/**
 * Like `explode`, but null and empty give one row of nulls.
 *
 * @example
 * Dataset.from([{ xs: [1] }, { xs: [] }]).select(($) => ({ n: explodeOuter($.xs) })) // [{ n: 1 }, { n: null }]
 */
export const explodeOuter = define("explode_outer", { kind: "generator", outer: true, position: false, inline: false });

/**
 * Like `explode`, with the position, counted from 0, before the element.
 * It gives two columns, so use the method, or `selectExpr("posexplode(xs) AS (i, x)")`.
 *
 * @example
 * Dataset.from([{ xs: ["a"] }]).posexplode("xs") // [{ pos: 0, xs: "a" }]
 */
export const posexplode = define("posexplode", { kind: "generator", outer: false, position: true, inline: false });

/**
 * Like `posexplode`, but null and empty give one row of nulls.
 *
 * @example
 * Dataset.from([{ xs: ["a"] }, { xs: [] }]).posexplodeOuter("xs") // [{ pos: 0, xs: "a" }, { pos: null, xs: null }]
 */
export const posexplodeOuter = define("posexplode_outer", {
  kind: "generator",
  outer: true,
  position: true,
  inline: false,
});

/**
 * One row for each struct of an array, with a column for each of its fields.
 * Use the method, or `selectExpr("inline(lines)")`.
 *
 * @example
 * Dataset.from([{ lines: [{ a: 1, b: 2 }] }]).inline("lines") // [{ a: 1, b: 2 }]
 */
export const inline = define("inline", { kind: "generator", outer: false, position: false, inline: true });

/**
 * Like `inline`, but null and empty give one row of nulls.
 *
 * @example
 * Dataset.from([{ lines: [{ a: 1 }] }, { lines: [] }]).inlineOuter("lines") // [{ a: 1 }, { a: null }]
 */
export const inlineOuter = define("inline_outer", { kind: "generator", outer: true, position: false, inline: true });
