import { suggestion } from "../errors/describe.js";
import { RowcastError } from "../errors/error.js";
import type { Definition } from "../expression/definition.js";
import type { Defined } from "./define.js";
import * as functions from "./index.js";
import * as operators from "./operators/index.js";

/** Spark's other names for the same functions, in SQL text. */
export const ALIASES: Readonly<Record<string, string>> = {
  cardinality: "size",
  ceiling: "ceil",
  char_length: "length",
  character_length: "length",
  dayofmonth: "day",
  first_value: "first",
  ifnull: "nvl",
  last_value: "last",
  lcase: "lower",
  mean: "avg",
  mod: "%",
  power: "pow",
  stddev_samp: "stddev",
  substr: "substring",
  ucase: "upper",
  var_samp: "variance",
};

let registry: Map<string, Definition> | undefined;

export function definitions(): ReadonlyMap<string, Definition> {
  registry ??= new Map(
    ([...Object.values(functions), ...Object.values(operators)] as Defined[]).map(({ definition }) => [
      definition.name,
      definition,
    ]),
  );
  return registry;
}

export function lookup(name: string): Definition {
  const found = definitions().get(Object.hasOwn(ALIASES, name) ? ALIASES[name] : name);
  if (found) return found;
  const hint = suggestion(
    name,
    [...definitions().keys()].filter((known) => /^\w/.test(known)),
  );
  throw new RowcastError("UNKNOWN_FUNCTION", `No function named "${name}".${hint}`);
}
