import type { Implementation, Lowering, Signature, Site } from "../../expression/definition.js";
import type { Expression, Use } from "../../expression/expression.js";
import { BIGINT, type DataType, INT, LONG } from "../../schema/data-type.js";
import { operator } from "../define.js";
import { checkedSql } from "../faults.js";
import { checkedFitter } from "../numbers/exact.js";
import { accept } from "../signature.js";
import type { Operator } from "./arithmetic.js";

function integerType(args: readonly Expression[], site: Site): DataType {
  const has = (...kinds: string[]): boolean => args.some(({ type }) => kinds.includes(type.kind));
  const type = has("bigint") ? BIGINT : has("long", "number") ? LONG : INT;
  for (const arg of args) accept(arg, type, site);
  return type;
}

function bitsOf({ type }: Use): number {
  return type.kind === "int" ? 32 : 64;
}

/** Runs an operation in the two's complement of the call's type. */
function wrapping(use: Use, operate: (a: bigint, b: bigint) => bigint): Implementation {
  const pack = checkedFitter(use.type);
  return (a, b) => pack(BigInt.asIntN(bitsOf(use), operate(BigInt(a), BigInt(b ?? 0))));
}

function integers(count: number): Signature {
  return {
    arity: [count, count],
    type(args, site) {
      const returns = integerType(args, site);
      return { params: args.map(() => returns), returns };
    },
  };
}

function bitwise(symbol: string, operate: (a: bigint, b: bigint) => bigint): Operator {
  return {
    ...integers(2),
    js: (use) => wrapping(use, operate),
    duckdb: ([a, b], use, sql) => checkedSql(symbol === "^" ? `xor(${a}, ${b})` : `${a} ${symbol} ${b}`, use, sql),
    spark: ([a, b], use, sql) => checkedSql(`${a} ${symbol} ${b}`, use, sql),
  };
}

export const bitAnd = operator(
  "&",
  bitwise("&", (a, b) => a & b),
);
export const bitOr = operator(
  "|",
  bitwise("|", (a, b) => a | b),
);
export const bitXor = operator(
  "^",
  bitwise("^", (a, b) => a ^ b),
);

export const bitNot = operator("~", {
  ...integers(1),
  js: (use) => wrapping(use, (a) => ~a),
  duckdb: ([value], use, sql) => checkedSql(`~ ${value}`, use, sql),
  spark: ([value], use, sql) => checkedSql(`~ ${value}`, use, sql),
});

/** DuckDB's own shifts refuse to wrap, so these work on the unsigned bits in a HUGEINT. */
function shiftSql(symbol: string): Lowering {
  return ([value, count], use, sql) => {
    const bits = bitsOf(use);
    const places = `(${count} & ${bits - 1})`;
    if (symbol === ">>") return `CAST(${value} >> ${places} AS ${sql.type(use.type)})`;
    const mask = 2n ** BigInt(bits) - 1n;
    const shifted = `((CAST(${value} AS HUGEINT) & ${mask}) ${symbol.slice(0, 2)} ${places}) & ${mask}`;
    const unsigned = `CAST(${shifted} AS ${bits === 32 ? "UINTEGER" : "UBIGINT"})`;
    const wrapped = checkedSql(`CAST(CAST(${unsigned} AS BIT) AS ${sql.type(use.type)})`, use, sql);
    const plain =
      symbol === "<<"
        ? `${value} BETWEEN 0 AND (CAST(${bits === 32 ? 2 ** 30 : 2 ** 52} AS BIGINT) >> ${places})`
        : `${value} >= 0`;
    return `CASE WHEN ${plain} THEN CAST(${value} ${symbol.slice(0, 2)} ${places} AS ${sql.type(use.type)}) ELSE ${wrapped} END`;
  };
}

function shift(
  symbol: string,
  name: string,
  operate: (value: bigint, places: bigint, bits: number) => bigint,
): Operator {
  return {
    arity: [2, 2],
    type([value, count], site) {
      const returns = integerType([value], site);
      return { params: [returns, accept(count, INT, site)], returns };
    },
    js: (use) => wrapping(use, (value, count) => operate(value, count & BigInt(bitsOf(use) - 1), bitsOf(use))),
    duckdb: shiftSql(symbol),
    // After the word `array`, Spark's lexer takes `>>` for the end of a type.
    spark: ([value, count], use, sql) => checkedSql(`${name}(${value}, ${count})`, use, sql),
  };
}

export const shiftLeft = operator(
  "<<",
  shift("<<", "shiftleft", (value, places) => value << places),
);
export const shiftRight = operator(
  ">>",
  shift(">>", "shiftright", (value, places) => value >> places),
);
export const shiftUnsigned = operator(
  ">>>",
  shift(">>>", "shiftrightunsigned", (value, places, bits) => BigInt.asUintN(bits, value) >> places),
);
