import type { Lowering, ScalarDefinition, Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import {
  arrayType,
  type DataType,
  INT,
  NULL,
  type Row,
  type StructType,
  withNullable,
} from "../../schema/data-type.js";
import { getField, requireField } from "../../schema/fields.js";
import { outOfBounds } from "../arrays/positions.js";
import { unifyMember } from "../collection.js";
import { operator } from "../define.js";
import { inProcessIf } from "../in-process.js";
import { mapReader } from "../maps/lookup.js";
import { accept, constant, literalValue, mismatch } from "../signature.js";

export * from "./like.js";

/** The struct whose field is read: the source itself, or each element of an array that is indexed by a name. */
function structIn([{ type }, key]: Use["args"]): StructType | undefined {
  const inner = type.kind === "array" && key.type.kind === "string" ? type.element : type;
  return inner.kind === "struct" ? inner : undefined;
}

function fieldIn(struct: StructType, [, key]: Use["args"]): { name: string; type: DataType } {
  return requireField(struct.fields, literalValue(key) as string, "field");
}

// As in Spark, `a.b` and `a['b']` mean the same.
const access: Pick<ScalarDefinition, "arity" | "type" | "js"> = {
  arity: [2, 2],
  type(args, site) {
    const [source, key] = args;
    const { type } = source;
    const struct = structIn(args);
    if (struct) {
      constant(key, site, "field name");
      const field = fieldIn(struct, args).type;
      return { returns: type === struct ? field : arrayType(withNullable(field, field.nullable || struct.nullable)) };
    }
    if (type.kind === "null") return { returns: NULL };
    if (type.kind === "map") {
      unifyMember(type.key, key, site);
      return { params: [undefined, type.key], returns: withNullable(type.value) };
    }
    if (site.name === ".") throw mismatch({ name: `Reading the field "${literalValue(key)}"` }, "a struct", source);
    if (type.kind !== "array") throw mismatch(site, "an array, a map or a struct", source);
    return { params: [undefined, accept(key, INT, site)], returns: type.element };
  },
  js(use) {
    const { type } = use.args[0];
    const struct = structIn(use.args);
    if (struct) {
      const { name } = fieldIn(struct, use.args);
      const read = (row: Row | null): unknown => (row ? getField(row, name) : null);
      return type === struct ? read : (rows: Row[]) => rows.map(read);
    }
    if (type.kind === "map") return mapReader(type);
    return (items: unknown[], index: number) =>
      index >= 0 && index < items.length ? items[index] : outOfBounds(use, index, items.length, "get");
  },
};

function accessWith(transform: string, indexed: Lowering): Lowering {
  return (args, use, sql) => {
    const { type } = use.args[0];
    const struct = structIn(use.args);
    if (!struct) return type.kind === "null" ? args[0] : indexed(args, use, sql);
    const read = (value: string): string => sql.field(value, struct, fieldIn(struct, use.args).name);
    return type === struct ? read(args[0]) : `${transform}(${args[0]}, ${sql.lambda(1, read)})`;
  };
}

function indexOnDuckdb([source, key]: readonly string[], { args }: Use, sql: Sql): string {
  if (args[0].type.kind === "map") return `map_extract_value(${source}, ${key})`;
  return inProcessIf(
    `${key} < 0 OR ${key} >= len(${source})`,
    sql,
    `list_extract(${source}, CAST(${key} AS BIGINT) + 1)`,
  );
}

function indexOnSpark([source, key]: readonly string[]): string {
  return `${source}[${key}]`;
}

export const field = operator(".", {
  ...access,
  total: true,
  duckdb: accessWith("list_transform", indexOnDuckdb),
  spark: accessWith("transform", indexOnSpark),
});

export const item = operator("[]", {
  ...access,
  duckdb: accessWith("list_transform", indexOnDuckdb),
  spark: accessWith("transform", indexOnSpark),
});
