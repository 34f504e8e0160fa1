import { BOOLEAN, withNullable } from "../../schema/data-type.js";
import { define } from "../define.js";
import { takes } from "../signature.js";
import type { Aggregate } from "./counts.js";

/** A single value equal to `decisive` determines the result. */
function logical(name: string, decisive: boolean): Aggregate {
  return {
    kind: "aggregate",
    ...takes([BOOLEAN], withNullable(BOOLEAN)),
    filledByOneRow: true,
    js: () => () => {
      let result: boolean | null = null;
      return {
        add(value: boolean | null) {
          if (result !== decisive) result = value ?? result;
        },
        result: () => result,
      };
    },
    duckdb: (args, _, sql) => sql.aggregate(name, args),
    spark: (args, _, sql) => sql.aggregate(name, args),
  };
}

/**
 * Whether every value that is not null is true, or null if there are none.
 *
 * @example
 * Dataset.from([{ paid: true }, { paid: false }]).agg(($) => ({ all: boolAnd($.paid) })) // [{ all: false }]
 */
export const boolAnd = define("bool_and", logical("bool_and", false));

/**
 * Whether any value is true, or null if all are null.
 *
 * @example
 * Dataset.from([{ paid: true }, { paid: false }]).agg(($) => ({ some: boolOr($.paid) })) // [{ some: true }]
 */
export const boolOr = define("bool_or", logical("bool_or", true));
