import { describeValue } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";
import type { Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { childTypes, isFloating, type MapType, mapType, withNullable } from "../../schema/data-type.js";
import { keyer } from "../../schema/key.js";
import { arrayOf, failure, nullIfAny } from "../collection.js";
import { define, native } from "../define.js";
import { inProcessIf } from "../in-process.js";
import { literalValue, requireOrderable, unify } from "../signature.js";

const UNEVEN = "map_from_arrays needs as many values as keys.";

function alternate<T>(items: readonly T[]): [T[], T[]] {
  return [items.filter((_, i) => i % 2 === 0), items.filter((_, i) => i % 2 === 1)];
}

function mapBuilder(use: Use): (keys: unknown[], values: unknown[]) => Map<unknown, unknown> {
  const keyOf = keyer((use.type as MapType).key);
  return (keys, values) => {
    if (keys.length !== values.length) throw failure(use, "INVALID_ARGUMENT", UNEVEN);
    const seen = new Set();
    for (const key of keys) {
      if (key === null)
        throw failure(use, "INVALID_ARGUMENT", "A map key cannot be null. Filter it out, or replace it.");
      if (seen.size === seen.add(keyOf(key)).size)
        throw failure(use, "INVALID_ARGUMENT", `The map key ${describeValue(key)} is there twice. Remove one.`);
    }
    return new Map(keys.map((key, i) => [key, values[i]]));
  };
}

function mapOnDuckdb(keys: string, values: string, { type }: Use, sql: Sql): string {
  const { key } = type as MapType;
  // list_unique does not count nulls, and counts each NaN.
  if (childTypes(key).length > 0 || isFloating(key)) return sql.inProcess();
  const faulty = `list_unique(${keys}) <> len(${keys}) OR len(${keys}) <> len(${values})`;
  return inProcessIf(faulty, sql, `map(${keys}, ${values})`);
}

/**
 * `map(key, value, ...)`: a map of the pairs. A null or repeated key fails.
 *
 * @example
 * Dataset.from([{ a: 1, b: 2 }]).select(($) => ({ m: map(lit("a"), $.a, lit("b"), $.b) })) // [{ m: new Map([["a", 1], ["b", 2]]) }]
 */
export const map = define("map", {
  arity: [0, Infinity],
  receives: "nulls",
  type(args, site) {
    if (args.length % 2 === 1) throw new RowcastError("INVALID_ARGUMENT", "map needs a value for each key.");
    const sides = alternate(args);
    for (const key of sides[0]) requireOrderable(key, site);
    const types = sides.map((side) => unify(side, site));
    return { params: args.map((_, i) => types[i % 2]), returns: mapType(withNullable(types[0], false), types[1]) };
  },
  js(use) {
    const build = mapBuilder(use);
    return (...items: unknown[]) => build(...alternate(items));
  },
  duckdb(args, use, sql) {
    const [keys, values] = alternate(args).map((side) => `[${side.join(", ")}]`);
    const names = new Set(alternate(use.args)[0].map(literalValue));
    const valid = names.size === args.length / 2 && [...names].every((name) => typeof name === "string");
    return valid ? `CAST(map(${keys}, ${values}) AS ${sql.type(use.type)})` : mapOnDuckdb(keys, values, use, sql);
  },
  spark: native("map"),
});

/**
 * `map_from_arrays(keys, values)`: a map from two arrays of one length. A null or repeated key fails.
 *
 * @example
 * Dataset.from([{ keys: ["a"], values: [1] }]).select(($) => ({ m: mapFromArrays($.keys, $.values) })) // [{ m: new Map([["a", 1]]) }]
 */
export const mapFromArrays = define("map_from_arrays", {
  arity: [2, 2],
  type(args, site) {
    requireOrderable(args[0], site);
    const params = args.map((arg) => arrayOf(arg, site));
    return { params, returns: mapType(withNullable(params[0].element, false), params[1].element) };
  },
  js: mapBuilder,
  duckdb: (args, use, sql) => nullIfAny(args, mapOnDuckdb(args[0], args[1], use, sql)),
  spark: ([keys, values], use, sql) =>
    `CASE WHEN size(${keys}) <> size(${values}) THEN ${sql.fail("INVALID_ARGUMENT", UNEVEN, [], use.label)} ELSE map_from_arrays(${keys}, ${values}) END`,
});
