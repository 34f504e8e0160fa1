import { canFail } from "../../expression/expression.js";
import { BOOLEAN, withNullable } from "../../schema/data-type.js";
import { operator } from "../define.js";
import { accept, takes } from "../signature.js";
import type { Operator } from "./arithmetic.js";

type Truth = () => boolean | null;

/** AND and OR. An operand equal to `decisive` determines the result, and short-circuits the right side. */
function connective(word: string, decisive: boolean): Operator {
  return {
    arity: [2, 2],
    receives: "lazy",
    total: true,
    type: (args, site) => ({
      params: args.map((arg) => accept(arg, BOOLEAN, site)),
      returns: withNullable(
        BOOLEAN,
        args.some(({ type }) => type.nullable),
      ),
    }),
    js: () => (left: Truth, right: Truth) => {
      const a = left();
      if (a === decisive) return a;
      const b = right();
      return b === decisive || b === null ? b : a;
    },
    // DuckDB evaluates both sides of AND and OR, in any order, but only the chosen branch of a CASE.
    duckdb: ([a, b], use) =>
      canFail(use.args[1])
        ? `CASE WHEN ${a} = ${decisive} THEN ${decisive} ELSE ${a} ${word} ${b} END`
        : `${a} ${word} ${b}`,
    spark: ([a, b]) => `${a} ${word} ${b}`,
  };
}

export const and = operator("and", connective("AND", false));
export const or = operator("or", connective("OR", true));

export const not = operator("not", {
  ...takes([BOOLEAN], BOOLEAN),
  total: true,
  js: () => (value: boolean) => !value,
  duckdb: ([value]) => `NOT ${value}`,
  spark: ([value]) => `NOT ${value}`,
});
