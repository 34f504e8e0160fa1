import { RowcastError } from "../../errors/error.js";
import type { Plan } from "../../plan/nodes.js";
import { type DataType, type Layout, OPAQUE, type Row, structType, withNullable } from "../../schema/data-type.js";
import { chunkOf, padded } from "../execution/chunks.js";
import type { Draft, Typed } from "../planning/draft.js";
import { paddingOf, SAMPLE_ROWS, SchemaInference } from "../planning/inference.js";

// Objects with hundreds of keys between them and few each are dictionaries. Padding would multiply their size.

const MIN_KEYS = 200;
/** They would have at least this many times the keys that they have. */
const MIN_GROWTH = 10;
/** Smaller arrays are not looked at before their first step. */
export const MIN_SPARSE_ROWS = 20;

/** Whether the first rows are or hold such objects. */
export function isSparse(rows: readonly unknown[], inference: SchemaInference): boolean {
  const sample = rows.slice(0, SAMPLE_ROWS);
  inference.observeAll(sample);
  return inference.ragged && withoutSparse(inference.rowType, sample) !== inference.rowType;
}

/** The rows with every column and field, except inside such objects. */
export function paddedExceptSparse(rows: readonly unknown[], need: Typed): readonly unknown[] {
  const inference = new SchemaInference();
  inference.observeAll(rows);
  const type = withoutSparse(inference.rowType, rows);
  return type.kind === "struct" && !type.nullable
    ? padded(rows, { fields: type.fields, scalar: false }, paddingOf(need))
    : rows;
}

/** Changes a layout so that some of its structs are whole values, which nothing pads. */
export type Unpadding = (layout: Layout) => Layout;

/**
 * For rows that arrive during an action: leaves alone the dictionaries that the first `rows` hold, if there are any.
 * `later` are the steps between the rows and the user's code, and none of them may look inside.
 */
export function unpadding(layout: Layout, rows: readonly unknown[], later: readonly Draft[]): Unpadding | undefined {
  if (layout.scalar || rows.length < MIN_SPARSE_ROWS) return undefined;
  const type = structType(layout.fields);
  const mask = withoutSparse(type, rows.slice(0, SAMPLE_ROWS));
  if (mask === type || mask.kind !== "struct") return undefined;
  const unpad: Unpadding = (next) => {
    const result = masked(structType(next.fields), mask);
    return result.kind === "struct" && !next.scalar ? { fields: result.fields, scalar: false } : next;
  };
  try {
    later.reduce((plan: Plan, draft) => draft.build([plan]), chunkOf(unpad(layout), []));
    return unpad;
  } catch (error) {
    if (error instanceof RowcastError) return undefined;
    throw error;
  }
}

/** The type, opaque wherever the mask is. */
function masked(type: DataType, mask: DataType | undefined): DataType {
  if (mask?.kind === "opaque") return withNullable(OPAQUE, type.nullable);
  if (type.kind === "array" && mask?.kind === "array") return { ...type, element: masked(type.element, mask.element) };
  if (type.kind !== "struct" || mask?.kind !== "struct") return type;
  const masks = new Map(mask.fields.map((field) => [field.name, field.type]));
  return { ...type, fields: type.fields.map(({ name, type }) => ({ name, type: masked(type, masks.get(name)) })) };
}

/** The type with each sparse struct made opaque, or the same type if there is none. */
function withoutSparse(type: DataType, given: readonly unknown[]): DataType {
  if (type.kind !== "array" && type.kind !== "struct") return type;
  const values = given.filter((value) => value !== null && value !== undefined);
  if (type.kind === "array") {
    const element = withoutSparse(type.element, values.flat());
    return element === type.element ? type : { ...type, element };
  }
  if (type.fields.length >= MIN_KEYS) {
    const keys = values.reduce((total: number, value) => total + Object.keys(value as Row).length, 0);
    if (keys * MIN_GROWTH <= values.length * type.fields.length) return OPAQUE;
  }
  const fields = type.fields.map((field) => {
    if (field.type.kind !== "array" && field.type.kind !== "struct") return field;
    const items = values.map((value) => (value as Row)[field.name]);
    const result = withoutSparse(field.type, items);
    return result === field.type ? field : { name: field.name, type: result };
  });
  return fields.every((field, i) => field === type.fields[i]) ? type : { ...type, fields };
}
