import type { Implementation, Lowering, ScalarDefinition, Signature, Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { DATE, type DataType, type DecimalType, INT, isFloating, isNumeric } from "../../schema/data-type.js";
import type { Decimal } from "../../schema/decimal.js";
import { addDays } from "../dates/calendar.js";
import { operator } from "../define.js";
import { checkedSql } from "../faults.js";
import { additionSql, productSql } from "../numbers/decimal-sql.js";
import { productType, sumType } from "../numbers/decimal-types.js";
import { checkedFitter, decimalOf, rangeChecker, rescale, scaleOf } from "../numbers/exact.js";
import { numericOperands, requireNumeric } from "../numbers/operands.js";
import { accept, mismatch } from "../signature.js";

export type Operator = Omit<ScalarDefinition, "name" | "kind">;

/** Two numbers, and a result of their common type or of the decimal type that `rule` gives. */
export function binary(rule: (a: DecimalType, b: DecimalType) => DecimalType): Signature {
  return {
    arity: [2, 2],
    type(args, site) {
      const [a, b] = numericOperands(args, site);
      return { params: [a, b], returns: a.kind === "decimal" ? rule(a, b as DecimalType) : a };
    },
  };
}

/** Runs an operation on bigints or decimals, and rounds its exact result to the call's type. */
export function exactly({ args, type }: Use, operate: (a: Decimal, b: Decimal) => Decimal): Implementation {
  const pack = checkedFitter(type);
  const scale = scaleOf(type);
  return (a, b) => pack(rescale(operate(decimalOf(a, args[0].type), decimalOf(b, args[1].type)), scale));
}

/** An operation on the unscaled values of two decimals, at one scale. */
export function aligned(operate: (a: bigint, b: bigint) => bigint): (a: Decimal, b: Decimal) => Decimal {
  return (a, b) => {
    const scale = Math.max(a.scale, b.scale);
    return { unscaled: operate(rescale(a, scale), rescale(b, scale)), scale };
  };
}

export function isExact({ kind }: DataType): boolean {
  return kind === "bigint" || kind === "decimal";
}

const inDoubles = ({ type }: Use): boolean => isFloating(type);

function infix(symbol: string, decimals?: Lowering): Lowering {
  return (args, use, sql) =>
    decimals && use.type.kind === "decimal" ? decimals(args, use, sql) : checkedSql(args.join(` ${symbol} `), use, sql);
}

function additive(symbol: "+" | "-"): Operator {
  const adds = symbol === "+";
  return {
    arity: [2, 2],
    total: inDoubles,
    type(args, site) {
      const at = args.findIndex(({ type }, i) => type.kind === "date" && (adds || i === 0));
      if (at < 0) return binary(sumType).type(args, site);
      const days = args[1 - at];
      if (!adds && days.type.kind === "date") throw mismatch(site, "a number of days (datediff takes two dates)", days);
      return { params: args.map((arg) => accept(arg, arg === days ? INT : DATE, site)), returns: DATE };
    },
    js(use) {
      const { type, args } = use;
      if (isFloating(type)) return adds ? (a: number, b: number) => a + b : (a: number, b: number) => a - b;
      if (isExact(type)) return exactly(use, aligned(adds ? (a, b) => a + b : (a, b) => a - b));
      if (isNumeric(type)) {
        const check = rangeChecker(type);
        return adds ? (a: number, b: number) => check(a + b) : (a: number, b: number) => check(a - b);
      }
      if (args[0].type.kind !== "date") return (days: number, date: string) => addDays(date, days);
      return (date: string, days: number) => addDays(date, adds ? days : -days);
    },
    duckdb: infix(symbol, (args, use, sql) => additionSql(symbol, args, use, sql)),
    spark: infix(symbol),
  };
}

export const add = operator("+", additive("+"));
export const subtract = operator("-", additive("-"));

export const multiply = operator("*", {
  ...binary(productType),
  total: inDoubles,
  js(use) {
    if (isFloating(use.type)) return (a: number, b: number) => a * b;
    if (isExact(use.type))
      return exactly(use, (a, b) => ({ unscaled: a.unscaled * b.unscaled, scale: a.scale + b.scale }));
    const check = rangeChecker(use.type);
    return (a: number, b: number) => check(a * b);
  },
  duckdb: infix("*", productSql),
  spark: infix("*"),
});

/** One number, and a result of its type. */
export const unary: Signature = {
  arity: [1, 1],
  type([value], site) {
    const type = requireNumeric(value, site);
    return { params: [type], returns: type };
  },
};

/** Negation overflows only for the minimum int and the minimum bigint. */
export function hasOpposite({ type }: Use): boolean {
  return type.kind !== "int" && type.kind !== "bigint";
}

export function negator({ type }: Use): Implementation {
  if (isFloating(type)) return (value: number) => -value;
  if (isExact(type)) {
    const pack = checkedFitter(type);
    return (value) => pack(-decimalOf(value, type).unscaled);
  }
  const check = rangeChecker(type);
  return (value: number) => check(-value);
}

/** Spark's own negation rounds a decimal to 34 digits, so a wider one changes sign as text. */
export function negatedOnSpark(value: string, { type }: Use, sql: Sql): string | undefined {
  if (type.kind !== "decimal" || type.precision <= 34) return undefined;
  return `CAST(replace('-' || CAST(${value} AS STRING), '--', '') AS ${sql.type(type)})`;
}

export const negative = operator("negative", {
  ...unary,
  total: hasOpposite,
  js: negator,
  duckdb: ([value]) => `- ${value}`,
  spark: ([value], use, sql) => negatedOnSpark(value, use, sql) ?? `- ${value}`,
});

export const positive = operator("positive", {
  ...unary,
  total: true,
  js: () => (value) => value,
  duckdb: ([value]) => value,
  spark: ([value]) => value,
});
