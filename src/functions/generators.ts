import { define } from "./define.js";

/**
 * One row for each element of an array, or each entry of a map. Null and empty give no row.
 *
 * @example
 * Dataset.range(1).selectExpr("explode(array(1, 2)) AS n") // [{ n: 1 }, { n: 2 }]
 */
export const explode = define("explode", { kind: "generator", outer: false, position: false, inline: false });

/**
 * Like `explode`, but null and empty give one row of nulls.
 *
 * @example
 * Dataset.range(1).selectExpr("explode_outer(array_repeat(1, 0)) AS n") // [{ n: null }]
 */
export const explodeOuter = define("explode_outer", { kind: "generator", outer: true, position: false, inline: false });

/**
 * Like `explode`, with the position, counted from 0, before the element.
 *
 * @example
 * Dataset.range(1).selectExpr("posexplode(array('a')) AS (i, x)") // [{ i: 0, x: "a" }]
 */
export const posexplode = define("posexplode", { kind: "generator", outer: false, position: true, inline: false });

/**
 * Like `posexplode`, but null and empty give one row of nulls.
 *
 * @example
 * Dataset.range(1).selectExpr("posexplode_outer(array_repeat(1, 0)) AS (i, x)") // [{ i: null, x: null }]
 */
export const posexplodeOuter = define("posexplode_outer", {
  kind: "generator",
  outer: true,
  position: true,
  inline: false,
});

/**
 * One row for each struct of an array, with a column for each of its fields.
 *
 * @example
 * Dataset.range(1).selectExpr("inline(array(named_struct('a', 1, 'b', 2)))") // [{ a: 1, b: 2 }]
 */
export const inline = define("inline", { kind: "generator", outer: false, position: false, inline: true });

/**
 * Like `inline`, but null and empty give one row of nulls.
 *
 * @example
 * Dataset.range(1).selectExpr("inline_outer(array_repeat(named_struct('a', 1), 0))") // [{ a: null }]
 */
export const inlineOuter = define("inline_outer", { kind: "generator", outer: true, position: false, inline: true });
