import { RowcastError } from "../../errors/error.js";
import { isColumn } from "../../expression/column.js";
import type { Site, Sql } from "../../expression/definition.js";
import type { Expression, Use } from "../../expression/expression.js";
import { STRING } from "../../schema/data-type.js";
import { isPlainObject } from "../../schema/fields.js";
import { literalValue } from "../signature.js";

/** Keyed by lower-case name: Spark ignores their case. */
export type Options = ReadonlyMap<string, string>;

/** The Column forms take an object where SQL takes a map. */
export function optionsArgument(options: unknown): unknown {
  if (isColumn(options) || !isPlainObject(options)) return options;
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return new Map(given.map(([name, value]) => [name, String(value)]));
}

/** The options that are a call's second argument. */
export function optionsOf([, arg]: readonly Expression[]): Options {
  if (!arg) return new Map();
  const written = arg.kind === "call" && arg.fn.name === "map" ? arg.args.map(literalValue) : [literalValue(arg)];
  const items = written[0] instanceof Map ? [...written[0]].flat() : written;
  if (items.length % 2 === 1 || items.some((item) => typeof item !== "string"))
    throw new RowcastError("INVALID_ARGUMENT", "JSON options must be a constant map of strings.");
  return new Map(items.flatMap((name, i) => (i % 2 === 0 ? [[name.toLowerCase(), items[i + 1]]] : [])));
}

/** Refuses all but the `allowed` options, each with the values that it may have. */
export function checkOptions(args: readonly Expression[], allowed: Record<string, RegExp>, site: Site): void {
  const names = Object.keys(allowed);
  for (const [option, value] of optionsOf(args)) {
    const name = names.find((candidate) => candidate.toLowerCase() === option);
    if (name && allowed[name].test(value)) continue;
    const message = `${site.name} does not take the option ${option} = "${value}". Its options are ${names.join(", ")}.`;
    throw new RowcastError(name ? "INVALID_ARGUMENT" : "UNSUPPORTED", message);
  }
}

export function optionsOnSpark({ args }: Use, sql: Sql): string {
  const items = [...optionsOf(args)].flat().map((item) => sql.literal(item, STRING));
  return items.length > 0 ? `, map(${items.join(", ")})` : "";
}
