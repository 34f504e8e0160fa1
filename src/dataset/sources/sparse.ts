import { type DataType, OPAQUE, type Row } from "../../schema/data-type.js";
import { padded } from "../execution/chunks.js";
import type { Typed } from "../planning/draft.js";
import { paddingOf, SAMPLE_ROWS, SchemaInference } from "../planning/inference.js";

// Objects with hundreds of keys between them and few each are dictionaries. Padding would multiply their size.

const FEWEST_KEYS = 200;
/** They would have at least this many times the keys that they have. */
const LEAST_GROWTH = 10;
/** Smaller arrays are not looked at before their first step. */
export const FEWEST_SPARSE_ROWS = 20;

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

/** The type with each sparse struct made opaque, or the same type if there is none. */
function withoutSparse(type: DataType, given: readonly unknown[]): DataType {
  if (type.kind !== "array" && type.kind !== "struct") return type;
  const values = given.filter((value) => value !== null && value !== undefined);
  if (type.kind === "array") {
    const element = withoutSparse(type.element, values.flat());
    return element === type.element ? type : { ...type, element };
  }
  if (type.fields.length >= FEWEST_KEYS) {
    const keys = values.reduce((total: number, value) => total + Object.keys(value as Row).length, 0);
    if (keys * LEAST_GROWTH <= values.length * type.fields.length) return OPAQUE;
  }
  const fields = type.fields.map((field) => {
    if (field.type.kind !== "array" && field.type.kind !== "struct") return field;
    const items = values.map((value) => (value as Row)[field.name]);
    const result = withoutSparse(field.type, items);
    return result === field.type ? field : { name: field.name, type: result };
  });
  return fields.every((field, i) => field === type.fields[i]) ? type : { ...type, fields };
}
