import { suggestion } from "../errors/describe.js";
import { RowcastError } from "../errors/error.js";
import type { Field, Row } from "./data-type.js";

const MAX_LISTED = 20;

/** Finds a field as Spark does, ignoring case. */
export function findField(fields: readonly Field[], name: string): Field | undefined {
  for (const field of fields) if (field.name === name) return field;
  const lower = String(name).toLowerCase();
  return fields.find((field) => field.name.toLowerCase() === lower);
}

export function requireField(fields: readonly Field[], name: string, noun = "column"): Field {
  const field = findField(fields, name);
  if (field) return field;
  const column = String(name);
  const names = fields.map((known) => known.name);
  const listed = names.slice(0, MAX_LISTED).join(", ") + (names.length > MAX_LISTED ? ", ..." : "");
  throw new RowcastError(
    "UNKNOWN_COLUMN",
    `No ${noun} named "${column}".${suggestion(column, names)} The ${noun}s are: ${listed}.`,
    { column },
  );
}

export function requireDistinctNames(
  fields: readonly { readonly name: string }[],
  wayOut = "Rename or drop one of them.",
): void {
  const seen = new Map<string, string>();
  for (const { name } of fields) {
    if (typeof name !== "string")
      throw new RowcastError("INVALID_ARGUMENT", `A column name must be text, not ${String(name)}.`);
    const earlier = seen.get(name.toLowerCase());
    if (earlier !== undefined) {
      const clash =
        earlier === name
          ? `There would be two columns named "${name}".`
          : `Columns "${earlier}" and "${name}" would differ only by case.`;
      throw new RowcastError("DUPLICATE_COLUMN", `${clash} ${wayOut}`, { column: name });
    }
    seen.set(name.toLowerCase(), name);
  }
}

/** Reads a field. An absent key is null, also one such as `constructor` that every object inherits. */
export function getField(row: Row, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(row, name) ? null : (row[name] ?? null);
}

/** Sets a field, also one named `__proto__`. */
export function setField(row: Row, name: string, value: unknown): void {
  if (name === "__proto__")
    Object.defineProperty(row, name, { value, enumerable: true, writable: true, configurable: true });
  else row[name] = value;
}

export function isPlainObject(value: unknown): value is Row {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // The last test admits objects from another realm, such as a vm context or an iframe.
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

function tagOf(value: unknown): string | false {
  return typeof value === "object" && Object.prototype.toString.call(value);
}

// These also know values from another realm, such as Node's own under Jest.

export function isDate(value: unknown): value is Date {
  return value instanceof Date || tagOf(value) === "[object Date]";
}
export function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array || tagOf(value) === "[object Uint8Array]";
}
export function isMap(value: unknown): value is Map<unknown, unknown> {
  return value instanceof Map || tagOf(value) === "[object Map]";
}

/** Whether a value can be a row with fields: a plain object or an instance of the user's class. */
export function isRecord(value: unknown): value is Row {
  return isPlainObject(value) || Object.prototype.toString.call(value) === "[object Object]";
}
