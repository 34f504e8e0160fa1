import { RowcastError } from "../../errors/error.js";
import { columnCall } from "../../expression/column.js";
import type { Sql } from "../../expression/definition.js";
import { childTypes, containsKind, type DataType, STRING } from "../../schema/data-type.js";
import { define } from "../define.js";
import { mismatch } from "../signature.js";
import { toJsonOnDuckdb } from "./duckdb.js";
import { checkOptions, optionsArgument, optionsOf, optionsOnSpark } from "./options.js";
import { MAX_WHOLE, writerOf } from "./writers.js";

function hasOnlySimpleKeys(type: DataType): boolean {
  const simple = type.kind !== "map" || (childTypes(type.key).length === 0 && type.key.kind !== "binary");
  return simple && childTypes(type).every(hasOnlySimpleKeys);
}

/** Spark holds an inferred number as a DOUBLE, and would write `2.0`. A VARIANT can be whole in one row and not in the next. */
function withWholeNumbers(value: string, type: DataType, sql: Sql): string {
  if (!containsKind(type, "number")) return value;
  const inner = (part: string, position: number): string => withWholeNumbers(part, childTypes(type)[position], sql);
  if (type.kind === "array") return `transform(${value}, ${sql.lambda(1, (item) => inner(item, 0))})`;
  if (type.kind === "map") {
    const values = `transform_values(${value}, ${sql.lambda(2, (_, item) => inner(item, 1))})`;
    if (type.key.kind !== "number") return values;
    return `transform_keys(${values}, ${sql.lambda(2, (key) => `CAST(${inner(key, 0)} AS STRING)`)})`;
  }
  return sql.once(value, (name) => {
    if (type.kind === "struct") {
      const fields = type.fields.map((field, i) => inner(sql.field(name, type, field.name), i));
      return `CASE WHEN ${name} IS NOT NULL THEN ${sql.struct(type, fields)} END`;
    }
    const whole = `abs(${name}) < ${MAX_WHOLE}D AND ${name} % 1 = 0`;
    return `CASE WHEN ${whole} THEN CAST(CAST(${name} AS BIGINT) AS VARIANT) ELSE CAST(${name} AS VARIANT) END`;
  });
}

/**
 * `to_json(value, options?)`: a struct, an array or a map as JSON. Null fields are left out.
 * The options are `ignoreNullFields`, `sortKeys`, `dateFormat` and `timestampFormat`.
 *
 * @example
 * Dataset.from([{ s: { a: 1, b: ["x"] } }]).select(($) => ({ j: toJson($.s) })) // [{ j: '{"a":1,"b":["x"]}' }]
 */
export const toJson = define("to_json", {
  form: (value: unknown, options: unknown) => columnCall("to_json", [value, optionsArgument(options)]),
  arity: [1, 2],
  type(args, site) {
    const { type } = args[0];
    if (containsKind(type, "opaque") || !["struct", "array", "map", "null"].includes(type.kind))
      throw mismatch(site, "a struct, an array or a map", args[0]);
    if (!hasOnlySimpleKeys(type))
      throw new RowcastError(
        "UNSUPPORTED",
        "to_json cannot write a map whose keys are nested or binary. Use map_entries.",
      );
    const flag = /^(true|false)$/i;
    checkOptions(args, { ignoreNullFields: flag, sortKeys: flag, dateFormat: /./, timestampFormat: /./ }, site);
    return { returns: STRING };
  },
  js: ({ args }) => writerOf(args[0].type, optionsOf(args)),
  duckdb: toJsonOnDuckdb,
  spark([value], use, sql) {
    const { type } = use.args[0];
    if (type.kind === "null") return sql.literal(null, STRING);
    return `to_json(${withWholeNumbers(value, type, sql)}${optionsOnSpark(use, sql)})`;
  },
});
