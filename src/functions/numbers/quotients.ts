import { RowcastError } from "../../errors/error.js";
import type { Implementation, Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { isFloating, withNullable } from "../../schema/data-type.js";
import { define, native } from "../define.js";
import { aligned, binary, exactly } from "../operators/arithmetic.js";
import { divider, divideSql, quotient, refusingZero, refusingZeroSql, remainderSql } from "../operators/division.js";
import { alignedSql } from "./decimal-sql.js";
import { remainderType } from "./decimal-types.js";

function pmodSql(a: string, b: string, use: Use, sql: Sql): string {
  const rest = remainderSql(a, b, use);
  // With a negative divisor the sum may not fit the type.
  const shifted = `CASE WHEN ${b} > 0 THEN (${rest} + ${b}) % ${b} ELSE ${sql.inProcess()} END`;
  return `CASE WHEN ${rest} < 0 THEN ${shifted} ELSE ${rest} END`;
}

function pmodder(use: Use): Implementation {
  const { kind } = use.type;
  if (isFloating(use.type)) return (a: number, b: number) => (a % b < 0 ? ((a % b) + b) % b : a % b);
  // Spark lets the sum wrap around, even in ANSI mode.
  if (kind === "int") return (a: number, b: number) => ((a % b < 0 ? ((a % b) + b) | 0 : a) % b) + 0;
  if (kind === "long") return (a: number, b: number) => (a % b) + (a % b < 0 && b > 0 ? b : 0);
  const wrap = (sum: bigint): bigint => (kind === "bigint" ? BigInt.asIntN(64, sum) : sum);
  return exactly(
    use,
    aligned((a, b) => (a % b < 0n ? wrap((a % b) + b) : a) % b),
  );
}

/**
 * The remainder, made positive for a positive divisor.
 *
 * @example
 * Dataset.from([{ x: -7 }]).select(($) => ({ n: pmod($.x, 3) })) // [{ n: 2 }]
 */
export const pmod = define("pmod", {
  ...binary(remainderType),
  js: (use) => refusingZero(use, pmodder(use)),
  duckdb(args, use, sql) {
    const operate = (a: string, b: string): string => pmodSql(a, b, use, sql);
    const result = use.type.kind === "decimal" ? alignedSql(args, use, sql, operate) : operate(args[0], args[1]);
    return refusingZeroSql(args, result, use, sql);
  },
  spark: native("pmod"),
});

/**
 * Like `/`, but gives null for a zero divisor and for a decimal that overflows.
 *
 * @example
 * Dataset.from([{ qty: 0 }, { qty: 1 }]).select(($) => ({ n: tryDivide(3, $.qty) })) // [{ n: null }, { n: 3 }]
 */
export const tryDivide = define("try_divide", {
  arity: quotient.arity,
  total: true,
  type(args, site) {
    const typing = quotient.type(args, site);
    return { ...typing, returns: withNullable(typing.returns) };
  },
  js(use) {
    const divide = divider(use);
    return (a, b) => {
      try {
        return Number(b) === 0 ? null : divide(a, b);
      } catch (error) {
        if (error instanceof RowcastError) return null;
        throw error;
      }
    };
  },
  duckdb: (args, use, sql) => `CASE WHEN ${args[1]} <> 0 THEN ${divideSql(args, use, sql)} END`,
  spark: native("try_divide"),
});
