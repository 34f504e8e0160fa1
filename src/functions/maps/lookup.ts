import type { MapType } from "../../schema/data-type.js";
import { keyer } from "../../schema/key.js";

/** Finds a map's value for a key by Spark's equality, or `undefined`. A Map compares keys that are objects by identity. */
export function mapFinder(type: MapType): (map: Map<unknown, unknown>, key: unknown) => unknown {
  const keyOf = keyer(type.key);
  return (map, key) => {
    if (typeof key !== "object") return map.get(key);
    const wanted = keyOf(key);
    for (const [candidate, value] of map) if (keyOf(candidate) === wanted) return value;
    return undefined;
  };
}

export function mapReader(type: MapType): (map: Map<unknown, unknown>, key: unknown) => unknown {
  const find = mapFinder(type);
  return (map, key) => find(map, key) ?? null;
}
