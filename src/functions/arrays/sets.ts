import type { Lowering, ScalarDefinition, Sql } from "../../expression/definition.js";
import { arrayType, type DataType, isFloating, withNullable } from "../../schema/data-type.js";
import { keyer } from "../../schema/key.js";
import { arrayOf, elementOf } from "../collection.js";
import { define, native } from "../define.js";
import { inProcessIf } from "../in-process.js";
import { requireOrderable, unify } from "../signature.js";

/** Past this length DuckDB's search for each element costs more than a hash table in JavaScript. */
const MAX_SEARCH_LENGTH = 200;

interface SetRule {
  readonly arrays: 1 | 2;
  /** Whether the result may hold a null, from whether each array may. */
  holdsNull(...nulls: boolean[]): boolean;
  /** Keeps the elements that the second array has, or lacks. Without it, the second array is appended. */
  readonly inSecond?: boolean;
}

function setOperation({ arrays, holdsNull, inSecond }: SetRule): Omit<ScalarDefinition, "name" | "duckdb" | "spark"> {
  return {
    kind: "scalar",
    arity: [arrays, arrays],
    total: true,
    type(args, site) {
      for (const arg of args) requireOrderable(arg, site);
      const nulls = args.map((arg) => arrayOf(arg, site).element.nullable);
      const common = arrayOf({ ...args[0], type: unify(args, site) }, site);
      return { params: args.map(() => common), returns: arrayType(withNullable(common.element, holdsNull(...nulls))) };
    },
    js({ type }) {
      const keyOf = keyer(elementOf(type));
      return (first: unknown[], second: unknown[] = []) => {
        const others = inSecond === undefined ? undefined : new Set(second.map(keyOf));
        const kept = new Map<unknown, unknown>();
        for (const item of others ? first : [...first, ...second]) {
          const key = keyOf(item);
          // Spark gives 0 for -0.
          if (!kept.has(key) && others?.has(key) === inSecond) kept.set(key, item === 0 ? 0 : item);
        }
        return [...kept.values()];
      };
    },
  };
}

function setOnDuckdb(inSecond?: boolean): Lowering {
  return (args, { type }, sql) => {
    const element = elementOf(type);
    const [first, second] = args;
    const result =
      inSecond === undefined
        ? sql.once(args.join(" || "), (all) => firstOfEach(all, element, sql, () => "true"))
        : firstOfEach(first, element, sql, (item) => `(list_position(${second}, ${item}) IS NULL) = ${!inSecond}`);
    const length = args.map((arg) => `len(${arg})`).join(" + ");
    return inProcessIf(`${length} > ${MAX_SEARCH_LENGTH}`, sql, `CASE WHEN ${length} >= 0 THEN ${result} END`);
  };
}

function firstOfEach(items: string, element: DataType, sql: Sql, keep: (item: string) => string): string {
  const isFirst = sql.lambda(2, (item, at) => `list_position(${items}, ${item}) = ${at} AND ${keep(item)}`);
  const kept = `list_filter(${items}, ${isFirst})`;
  if (!isFloating(element)) return kept;
  return `list_transform(${kept}, ${sql.lambda(1, (item) => `CASE WHEN ${item} = 0 THEN 0 ELSE ${item} END`)})`;
}

/**
 * The first of each value, in order. Null is a value.
 *
 * @example
 * Dataset.from([{ xs: [2, 1, 2] }]).select(($) => ({ xs: arrayDistinct($.xs) })) // [{ xs: [2, 1] }]
 */
export const arrayDistinct = define("array_distinct", {
  ...setOperation({ arrays: 1, holdsNull: (first) => first }),
  duckdb: setOnDuckdb(),
  spark: native("array_distinct"),
});

/**
 * The distinct elements of the first array, then those that only the second has.
 *
 * @example
 * Dataset.from([{ a: [1, 2], b: [2, 3] }]).select(($) => ({ xs: arrayUnion($.a, $.b) })) // [{ xs: [1, 2, 3] }]
 */
export const arrayUnion = define("array_union", {
  ...setOperation({ arrays: 2, holdsNull: (first, second) => first || second }),
  duckdb: setOnDuckdb(),
  spark: native("array_union"),
});

/**
 * The distinct elements of the first array that the second has.
 *
 * @example
 * Dataset.from([{ a: [1, 2], b: [2, 3] }]).select(($) => ({ xs: arrayIntersect($.a, $.b) })) // [{ xs: [2] }]
 */
export const arrayIntersect = define("array_intersect", {
  ...setOperation({ arrays: 2, holdsNull: (first, second) => first && second, inSecond: true }),
  duckdb: setOnDuckdb(true),
  spark: native("array_intersect"),
});

/**
 * The distinct elements of the first array that the second lacks.
 *
 * @example
 * Dataset.from([{ a: [1, 2], b: [2, 3] }]).select(($) => ({ xs: arrayExcept($.a, $.b) })) // [{ xs: [1] }]
 */
export const arrayExcept = define("array_except", {
  ...setOperation({ arrays: 2, holdsNull: (first) => first, inSecond: false }),
  duckdb: setOnDuckdb(false),
  spark: native("array_except"),
});
