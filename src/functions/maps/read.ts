import type { Signature } from "../../expression/definition.js";
import { arrayType, BOOLEAN, type DataType, type MapType, mapType, structType } from "../../schema/data-type.js";
import { elementOf, mapOf, unifyMember } from "../collection.js";
import { define, native } from "../define.js";
import { requireOrderable } from "../signature.js";
import { mapFinder } from "./lookup.js";

function lists(element: (type: MapType) => DataType): Signature & { readonly total: true } {
  return {
    arity: [1, 1],
    total: true,
    type([arg], site) {
      const type = mapOf(arg, site);
      return { params: [type], returns: arrayType(element(type)) };
    },
  };
}

/**
 * A map's keys, as an array.
 *
 * @example
 * Dataset.from([{ m: new Map([["a", 1], ["b", 2]]) }]).select(($) => ({ xs: mapKeys($.m) })) // [{ xs: ["a", "b"] }]
 */
export const mapKeys = define("map_keys", {
  ...lists(({ key }) => key),
  js: () => (map: Map<unknown, unknown>) => [...map.keys()],
  duckdb: native("map_keys"),
  spark: native("map_keys"),
});

/**
 * A map's values, as an array.
 *
 * @example
 * Dataset.from([{ m: new Map([["a", 1], ["b", 2]]) }]).select(($) => ({ xs: mapValues($.m) })) // [{ xs: [1, 2] }]
 */
export const mapValues = define("map_values", {
  ...lists(({ value }) => value),
  js: () => (map: Map<unknown, unknown>) => [...map.values()],
  duckdb: native("map_values"),
  spark: native("map_values"),
});

/**
 * A map's entries, as an array of structs with the fields `key` and `value`.
 *
 * @example
 * Dataset.from([{ m: new Map([["a", 1]]) }]).select(($) => ({ xs: mapEntries($.m) })) // [{ xs: [{ key: "a", value: 1 }] }]
 */
export const mapEntries = define("map_entries", {
  ...lists(({ key, value }) =>
    structType([
      { name: "key", type: key },
      { name: "value", type: value },
    ]),
  ),
  js: () => (map: Map<unknown, unknown>) => Array.from(map, ([key, value]) => ({ key, value })),
  duckdb([map], { type }, sql) {
    const entry = sql.lambda(1, (pair) =>
      sql.struct(elementOf(type), [`struct_extract(${pair}, 'key')`, `struct_extract(${pair}, 'value')`]),
    );
    return `list_transform(map_entries(${map}), ${entry})`;
  },
  spark: native("map_entries"),
});

/**
 * `map_contains_key(map, key)`: whether the map has the key.
 *
 * @example
 * Dataset.from([{ m: new Map([["a", 1]]) }]).select(($) => ({ found: mapContainsKey($.m, "b") })) // [{ found: false }]
 */
export const mapContainsKey = define("map_contains_key", {
  arity: [2, 2],
  total: true,
  type([map, wanted], site) {
    requireOrderable(wanted, site);
    const type = mapOf(map, site);
    const key = unifyMember(type.key, wanted, site);
    return { params: [mapType(key, type.value), key], returns: BOOLEAN };
  },
  js({ args }) {
    const find = mapFinder(args[0].type as MapType);
    return (map: Map<unknown, unknown>, key: unknown) => find(map, key) !== undefined;
  },
  duckdb: native("map_contains"),
  spark: ([map, key], { args }) =>
    args[1].type.kind === "null" ? "CAST(NULL AS BOOLEAN)" : `map_contains_key(${map}, ${key})`,
});
