import { whenColumn } from "../../expression/column.js";
import type { Site, Typing } from "../../expression/definition.js";
import type { Expression } from "../../expression/expression.js";
import { BOOLEAN, withNullable } from "../../schema/data-type.js";
import { define } from "../define.js";
import type { Operator } from "../operators/arithmetic.js";
import { accept, unify } from "../signature.js";

function branchTyping(args: readonly Expression[], site: Site): Typing {
  const isCondition = (i: number): boolean => i % 2 === 0 && i < args.length - 1;
  const type = unify(
    args.filter((_, i) => !isCondition(i)),
    site,
  );
  return {
    params: args.map((arg, i) => (isCondition(i) ? accept(arg, BOOLEAN, site) : type)),
    returns: withNullable(type, type.nullable || args.length % 2 === 0),
  };
}

function caseSql(args: readonly string[]): string {
  const word = (i: number): string => (i % 2 === 1 ? "THEN" : i < args.length - 1 ? "WHEN" : "ELSE");
  return `CASE ${args.map((arg, i) => `${word(i)} ${arg}`).join(" ")} END`;
}

const branches: Omit<Operator, "arity"> = {
  receives: "lazy",
  total: true,
  type: branchTyping,
  js:
    () =>
    (...args: (() => unknown)[]) => {
      let i = 0;
      for (; i < args.length - 1; i += 2) if (args[i]()) return args[i + 1]();
      return i < args.length ? args[i]() : null;
    },
  duckdb: caseSql,
  spark: caseSql,
};

/**
 * The value for the first condition that is true; else the value given to `.otherwise`, or null. Chain further cases
 * with `.when`. SQL spells it `CASE`. Only the chosen value is evaluated.
 *
 * @example
 * Dataset.from([{ qty: 0 }, { qty: 2 }]).select(($) => ({ s: when($.qty.eq(0), "none").otherwise("some") })) // [{ s: "none" }, { s: "some" }]
 */
export const when = define("when", { ...branches, arity: [2, Number.POSITIVE_INFINITY], form: whenColumn });

/**
 * The second argument if the first is true, else the third. SQL spells it `if`.
 *
 * @example
 * Dataset.from([{ qty: 0 }, { qty: 1 }]).select(($) => ({ n: iff($.qty.eq(0), 0, lit(10).divide($.qty)) })) // [{ n: 0 }, { n: 10 }]
 */
export const iff = define("if", { ...branches, arity: [3, 3] });
