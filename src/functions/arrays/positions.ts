import type { Lowering, ScalarDefinition } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { arrayType, INT, mapType, withNullable } from "../../schema/data-type.js";
import { arrayOf, failure, unifyMember } from "../collection.js";
import { define, native } from "../define.js";
import { inProcessIf } from "../in-process.js";
import { mapReader } from "../maps/lookup.js";
import { accept, requireOrderable } from "../signature.js";

export function outOfBounds(use: Use, index: number, length: number, instead: string): never {
  const message = `Index ${index} is out of bounds for an array of ${length}. Use ${instead} to get null instead.`;
  throw failure(use, "INVALID_INDEX", message);
}

/** The offset of a position that counts from 1, or back from the end if it is negative. */
export function offsetOf(use: Use, name: string, position: number, length: number): number {
  if (position === 0) throw failure(use, "INVALID_INDEX", `${name} counts from 1, or back from -1, but got 0.`);
  return position > 0 ? position - 1 : length + position;
}

/**
 * The number of elements of an array, or of entries of a map. It is null for null.
 *
 * @example
 * Dataset.from([{ xs: ["a", "b"] }]).select(($) => ({ n: size($.xs) })) // [{ n: 2 }]
 */
export const size = define("size", {
  arity: [1, 1],
  total: true,
  type: ([arg], site) => ({
    params: [arg.type.kind === "map" ? undefined : arrayOf(arg, site, "an array or a map")],
    returns: INT,
  }),
  js: ({ args }) =>
    args[0].type.kind === "map" ? (map: Map<unknown, unknown>) => map.size : (items: unknown[]) => items.length,
  duckdb: ([value], { args }) => `CAST(${args[0].type.kind === "map" ? "cardinality" : "len"}(${value}) AS INTEGER)`,
  spark: native("size"),
});

function elementRule(name: string, lenient: boolean): Pick<ScalarDefinition, "arity" | "type" | "js"> {
  return {
    arity: [2, 2],
    type([source, index], site) {
      if (source.type.kind === "map") {
        requireOrderable(index, site);
        const key = unifyMember(source.type.key, index, site);
        return { params: [mapType(key, source.type.value), key], returns: withNullable(source.type.value) };
      }
      const items = arrayOf(source, site, "an array or a map");
      const returns = lenient ? withNullable(items.element) : items.element;
      return { params: [items, accept(index, INT, site)], returns };
    },
    js(use) {
      const { type } = use.args[0];
      if (type.kind === "map") return mapReader(type);
      return (items: unknown[], position: number) => {
        const offset = offsetOf(use, name, position, items.length);
        if (offset >= 0 && offset < items.length) return items[offset];
        return lenient ? null : outOfBounds(use, position, items.length, "try_element_at");
      };
    },
  };
}

function elementOnDuckdb(lenient: boolean): Lowering {
  return ([source, index], { args }, sql) => {
    if (args[0].type.kind === "map") return `map_extract_value(${source}, ${index})`;
    const beyond = lenient ? "" : ` OR abs(CAST(${index} AS BIGINT)) > len(${source})`;
    return inProcessIf(`${index} = 0${beyond}`, sql, `list_extract(${source}, ${index})`);
  };
}

/**
 * `element_at(array, position)` counts from 1, or back from -1, and fails out of bounds.
 * `element_at(map, key)` is null for a missing key.
 *
 * @example
 * Dataset.from([{ xs: ["a", "b"] }]).select(($) => ({ x: elementAt($.xs, -1) })) // [{ x: "b" }]
 */
export const elementAt = define("element_at", {
  ...elementRule("element_at", false),
  duckdb: elementOnDuckdb(false),
  spark: native("element_at"),
});

/**
 * Like `element_at`, but null out of bounds. Position 0 still fails.
 *
 * @example
 * Dataset.from([{ xs: ["a"] }]).select(($) => ({ x: tryElementAt($.xs, 2) })) // [{ x: null }]
 */
export const tryElementAt = define("try_element_at", {
  ...elementRule("try_element_at", true),
  duckdb: elementOnDuckdb(true),
  spark: native("try_element_at"),
});

/**
 * `get(array, index)` counts from 0, and is null out of bounds.
 *
 * @example
 * Dataset.from([{ xs: ["a", "b"] }]).select(($) => ({ x: get($.xs, 0) })) // [{ x: "a" }]
 */
export const get = define("get", {
  arity: [2, 2],
  total: true,
  type([source, index], site) {
    const items = arrayOf(source, site);
    return { params: [items, accept(index, INT, site)], returns: withNullable(items.element) };
  },
  js: () => (items: unknown[], index: number) => items[index] ?? null,
  duckdb: ([items, index]) => `CASE WHEN ${index} >= 0 THEN list_extract(${items}, CAST(${index} AS BIGINT) + 1) END`,
  spark: native("get"),
});

/**
 * `slice(array, start, length)`: up to `length` elements. `start` counts from 1, or back from -1.
 *
 * @example
 * Dataset.from([{ xs: [1, 2, 3, 4] }]).select(($) => ({ xs: slice($.xs, 2, 2) })) // [{ xs: [2, 3] }]
 */
export const slice = define("slice", {
  arity: [3, 3],
  type([source, start, length], site) {
    const returns = arrayType(arrayOf(source, site).element);
    return { params: [returns, accept(start, INT, site), accept(length, INT, site)], returns };
  },
  js: (use) => (items: unknown[], start: number, length: number) => {
    const offset = offsetOf(use, "slice", start, items.length);
    if (length < 0) throw failure(use, "INVALID_ARGUMENT", `The length of a slice must be 0 or more, not ${length}.`);
    return offset < 0 ? [] : items.slice(offset, offset + length);
  },
  duckdb([items, start, length], _, sql) {
    const first = `(CASE WHEN ${start} < 0 THEN len(${items}) + 1 ELSE 0 END + ${start})`;
    const sliced = `list_slice(${items}, ${first}, CASE WHEN ${first} < 1 THEN 0 * ${length} ELSE ${first} + ${length} - 1 END)`;
    return inProcessIf(`${start} = 0 OR ${length} < 0`, sql, sliced);
  },
  spark: native("slice"),
});
