import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  type DataType,
  type Field,
  MAX_NESTING,
  mapType,
  NULL,
  NUMBER,
  OPAQUE,
  type Row,
  STRING,
  type StructType,
  structType,
  TIMESTAMP,
  withNullable,
} from "./data-type.js";
import { isBytes, isDate, isMap, isPlainObject } from "./fields.js";

/** The type of no value at all, such as the element of an empty array. */
export const NOTHING: DataType = { kind: "null", nullable: false };

/** An object with more keys than this, over all rows, is a dictionary and no struct. */
export const MAX_STRUCT_FIELDS = 1000;

/** Set when a value holds itself or nests too deep, which makes its whole column opaque. */
let tangled = false;

/** How many values so far were not held exactly as their type says: absent, `undefined`, out of order or of another realm. */
let irregular = 0;

/** A caller reads this before and after `widen`, to tell whether the value needs padding. */
export function irregularities(): number {
  return irregular;
}

/** The narrowest type that holds all that `type` does, and the value. It is `type` itself if that already does. */
export function widen(type: DataType, value: unknown, ancestors?: unknown[]): DataType {
  if (value === undefined) irregular++;
  if (value === null || value === undefined) return type.kind === "null" ? NULL : withNullable(type);
  if (type.kind === "opaque") return type;
  const seen = typeof value === "object" ? objectType(type, value, ancestors) : primitiveType(value);
  if (seen === type) return type;
  if (type.kind !== "null" && type.kind !== seen.kind) return withNullable(OPAQUE, type.nullable);
  const known = type.kind === seen.kind && typeof value !== "object";
  return known ? type : withNullable(seen, type.nullable);
}

function primitiveType(value: unknown): DataType {
  if (typeof value === "string") return STRING;
  if (typeof value === "number") return NUMBER;
  if (typeof value === "boolean") return BOOLEAN;
  return typeof value === "bigint" && BigInt.asIntN(64, value) === value ? BIGINT : OPAQUE;
}

function objectType(type: DataType, value: object, ancestors: unknown[] | undefined): DataType {
  const plain = Array.isArray(value) || isPlainObject(value);
  if (!plain && !(value instanceof Date || value instanceof Map) && (isDate(value) || isMap(value))) irregular++;
  if (!plain && isDate(value))
    return Number.isNaN(value.getTime()) ? OPAQUE : type.kind === "timestamp" ? type : TIMESTAMP;
  if (!plain && isBytes(value)) return type.kind === "binary" ? type : BINARY;
  if (!ancestors) tangled = false;
  const path = ancestors ?? [];
  tangled ||= path.length >= MAX_NESTING || path.includes(value);
  if (tangled) return OPAQUE;
  path.push(value);
  const seen = containerType(type, value, path);
  path.pop();
  return tangled ? OPAQUE : seen;
}

function containerType(type: DataType, value: object, path: unknown[]): DataType {
  if (Array.isArray(value)) {
    const before = type.kind === "array" ? type.element : undefined;
    let element = before ?? NOTHING;
    for (const item of value) element = widen(element, item, path);
    return element === before ? type : arrayType(element);
  }
  if (!isPlainObject(value) && isMap(value)) {
    const before = type.kind === "map" ? type : undefined;
    let [key, item] = [before?.key ?? NOTHING, before?.value ?? NOTHING];
    for (const entry of value) [key, item] = [widen(key, entry[0], path), widen(item, entry[1], path)];
    if (key.nullable) return OPAQUE;
    return key === before?.key && item === before.value ? type : mapType(key, item);
  }
  if (!isPlainObject(value)) return OPAQUE;
  const struct = widenRecord(type.kind === "struct" ? type : undefined, value, path);
  if (struct === type) return type;
  const names = new Set(struct.fields.map(({ name }) => name.toLowerCase()));
  return names.size < struct.fields.length || names.size > MAX_STRUCT_FIELDS ? OPAQUE : struct;
}

/** Like `widen`, for the fields of a row or struct. A field that some record lacks is nullable. */
export function widenRecord(type: StructType | undefined, record: Row, ancestors?: unknown[]): StructType {
  if (type && repeatsPrimitives(type.fields, record)) return type;
  const keys = Object.keys(record);
  if (!type) return structType(keys.map((name) => ({ name, type: widen(NOTHING, record[name], ancestors) })));
  let fields: Field[] | undefined;
  let present = 0;
  for (let i = 0; i < type.fields.length; i++) {
    const { name, type: before } = type.fields[i];
    const has = keys[i] === name || keys.includes(name);
    if (has) present++;
    if (keys[i] !== name) irregular++;
    const after = widen(before, has ? record[name] : null, ancestors);
    if (after === before) continue;
    fields ??= [...type.fields];
    fields[i] = { name, type: after };
  }
  if (present < keys.length) {
    irregular++;
    const known = new Set(type.fields.map(({ name }) => name));
    fields ??= [...type.fields];
    for (const name of keys) if (!known.has(name)) fields.push({ name, type: widen(NULL, record[name], ancestors) });
  }
  return fields ? { ...type, fields } : type;
}

/** The fast path: whether the row has these fields in this order, and each holds its type's own primitive. */
function repeatsPrimitives(fields: readonly Field[], record: Row): boolean {
  let i = 0;
  for (const key in record) {
    const field = fields[i++];
    if (field?.name !== key) return false;
    const value = record[key];
    const kind =
      typeof value === "number"
        ? "number"
        : typeof value === "string"
          ? "string"
          : typeof value === "boolean" && "boolean";
    if (kind !== field.type.kind) return false;
  }
  return i === fields.length;
}
