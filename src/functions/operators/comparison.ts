import type { Site, Typing } from "../../expression/definition.js";
import type { Expression, Literal } from "../../expression/expression.js";
import { comparator, nullsFirst } from "../../schema/compare.js";
import { BOOLEAN, type DataType, isFloating, isIntegral, withNullable } from "../../schema/data-type.js";
import { keyer } from "../../schema/key.js";
import { operator } from "../define.js";
import { decimalOperand } from "../numbers/operands.js";
import { requireOrderable, unifyToCompare } from "../signature.js";
import type { Operator } from "./arithmetic.js";
import { isNested, nestedSortKey } from "./order.js";

type Test = (a: never, b: never) => boolean;

/** The one type in which the arguments are compared. */
export function comparedType(args: readonly Expression[], site: Site): DataType {
  for (const arg of args) requireOrderable(arg, site);
  const type = unifyToCompare(args, site);
  if (type.kind !== "decimal") return type;
  // A whole literal takes only the digits that it needs, which leaves more for the other side's fraction.
  return unifyToCompare(
    args.map((arg) => (isIntegral(arg.type) ? { ...arg, type: decimalOperand(arg, arg.type) } : arg)),
    site,
  );
}

function comparing(args: readonly Expression[], site: Site, nullable = false): Typing {
  const type = comparedType(args, site);
  return { params: args.map(() => type), returns: withNullable(BOOLEAN, nullable) };
}

export function equality(type: DataType): Test {
  if (isFloating(type)) return (a: number, b: number) => a === b || (Number.isNaN(a) && Number.isNaN(b));
  if (!isNested(type) && type.kind !== "timestamp" && type.kind !== "binary") return (a, b) => a === b;
  const compare = comparator(type);
  return (a, b) => compare(a, b) === 0;
}

export const equal = operator("=", {
  arity: [2, 2],
  total: true,
  type: comparing,
  js: ({ args }) => equality(args[0].type),
  duckdb: ([a, b]) => `${a} = ${b}`,
  spark: ([a, b]) => `${a} = ${b}`,
});

export const notEqual = operator("!=", {
  arity: [2, 2],
  total: true,
  type: comparing,
  js({ args }) {
    const equals = equality(args[0].type);
    return (a, b) => !equals(a, b);
  },
  duckdb: ([a, b]) => `${a} <> ${b}`,
  spark: ([a, b]) => `${a} <> ${b}`,
});

export const nullSafeEqual = operator("<=>", {
  arity: [2, 2],
  receives: "nulls",
  total: true,
  type: comparing,
  js({ args }) {
    const compare = nullsFirst(comparator(args[0].type));
    return (a, b) => compare(a, b) === 0;
  },
  duckdb: ([a, b]) => `${a} IS NOT DISTINCT FROM ${b}`,
  spark: ([a, b]) => `${a} <=> ${b}`,
});

/** `whole` is the operator on integers, and `floating` on doubles, where NaN is the greatest. */
function ordering(symbol: string, whole: (a: number, b: number) => boolean, floating: typeof whole): Operator {
  return {
    arity: [2, 2],
    total: true,
    type: comparing,
    js({ args: [{ type }] }) {
      if (isIntegral(type)) return whole;
      if (isFloating(type)) return floating;
      const compare = comparator(type);
      return (a, b) => whole(compare(a, b), 0);
    },
    duckdb: (args, use, sql) => args.map((arg) => nestedSortKey(arg, use.args[0].type, sql)).join(` ${symbol} `),
    spark: ([a, b]) => `${a} ${symbol} ${b}`,
  };
}

export const less = operator(
  "<",
  ordering(
    "<",
    (a, b) => a < b,
    (a, b) => !(a >= b || Number.isNaN(a)),
  ),
);
export const atMost = operator(
  "<=",
  ordering(
    "<=",
    (a, b) => a <= b,
    (a, b) => a <= b || Number.isNaN(b),
  ),
);
export const greater = operator(
  ">",
  ordering(
    ">",
    (a, b) => a > b,
    (a, b) => !(a <= b || Number.isNaN(b)),
  ),
);
export const atLeast = operator(
  ">=",
  ordering(
    ">=",
    (a, b) => a >= b,
    (a, b) => a >= b || Number.isNaN(a),
  ),
);

function inSql([value, ...list]: readonly string[]): string {
  return list.length === 0 ? "FALSE" : `${value} IN (${list.join(", ")})`;
}

export const isIn = operator("in", {
  arity: [1, Number.POSITIVE_INFINITY],
  receives: "nulls",
  total: true,
  type: (args, site) =>
    comparing(
      args,
      site,
      args.some(({ type }) => type.nullable),
    ),
  js({ args: [{ type }, ...list] }) {
    const keyOf = keyer(type);
    const search = (value: unknown, keys: ReadonlySet<unknown>): boolean | null =>
      keys.size > 0 && (value === null ? null : keys.has(keyOf(value)) || (keys.has(keyOf(null)) ? null : false));
    if (list.some((item) => item.kind !== "literal"))
      return (value, ...items) => search(value, new Set(items.map(keyOf)));
    const keys = new Set((list as Literal[]).map((item) => keyOf(item.value)));
    return (value) => search(value, keys);
  },
  duckdb: inSql,
  spark: inSql,
});
