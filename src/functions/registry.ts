import { suggestion } from "../errors/describe.js";
import { RowcastError } from "../errors/error.js";
import type { Definition } from "../expression/definition.js";
import { INTERVAL } from "../expression/syntax.js";
import type { Defined } from "./define.js";
import * as functions from "./index.js";
import * as operators from "./operators/index.js";

/** Spark's other names for the same functions, in SQL text. */
export const ALIASES: Readonly<Record<string, string>> = {
  any: "bool_or",
  cardinality: "size",
  ceiling: "ceil",
  char_length: "length",
  character_length: "length",
  curdate: "current_date",
  dayofmonth: "day",
  every: "bool_and",
  first_value: "first",
  ifnull: "nvl",
  last_value: "last",
  lcase: "lower",
  mean: "avg",
  mod: "%",
  now: "current_timestamp",
  power: "pow",
  random: "rand",
  sha: "sha1",
  some: "bool_or",
  stddev_samp: "stddev",
  substr: "substring",
  ucase: "upper",
  var_samp: "variance",
};

let registry: Map<string, Definition> | undefined;

export function definitions(): ReadonlyMap<string, Definition> {
  registry ??= new Map(
    [functions, operators]
      .flatMap((exports: object): Defined[] => Object.values(exports))
      .map(({ definition }) => [definition.name, definition]),
  );
  return registry;
}

export function lookup(name: string): Definition {
  if (name === INTERVAL) {
    const message =
      "An INTERVAL can only be added to or subtracted from a date or timestamp, or be the step of sequence.";
    throw new RowcastError("UNSUPPORTED", message);
  }
  const found = definitions().get(Object.hasOwn(ALIASES, name) ? ALIASES[name] : name);
  if (found) return found;
  const hint = suggestion(
    name,
    [...definitions().keys()].filter((known) => /^\w/.test(known)),
  );
  throw new RowcastError("UNKNOWN_FUNCTION", `No function named "${name}".${hint}`);
}
