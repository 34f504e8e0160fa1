import type { JsonReadOptions } from "../../../types/options.js";
import type { DataFile } from "../../files/listing.js";
import {
  arrayType,
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  type Field,
  LONG,
  STRING,
  structType,
  withNullable,
} from "../../schema/data-type.js";
import { Fault } from "../rows/fault.js";
import { nameKey } from "../rows/names.js";
import { limitError, MAX_COLUMNS } from "../text/limits.js";
import { entriesOf, isObject, NumberToken, parseExactly, parseQuickly } from "./parse.js";
import { jsonPieces } from "./rows.js";

/** A number whose kind JSON.parse would hide: a whole one written with a point or an exponent, or a long one. */
const TELLING_NUMBER = /[:,[]\s*-?(?:\d+\.0+(?!\d)|[\d.]+[eE]|\d{16})/;
/** An object with more keys than this uses them as data. */
const MOST_STRUCT_FIELDS = 1000;

type Seen = "boolean" | "long" | "bigint" | "double" | "string" | "array" | "object";

/** What has been seen at one place in the rows. */
export class Shape {
  readonly kinds = new Set<Seen>();
  /** How many values were not null. */
  present = 0;
  /** Whether every string was a date, or a timestamp, in ISO 8601. */
  readonly iso = { date: true, timestamp: true };
  element: Shape | undefined;
  elementCount = 0;
  readonly members = new Map<string, { name: string; shape: Shape }>();
  private readonly bySpelling = new Map<string, Shape>();

  constructor(private readonly mostMembers = MOST_STRUCT_FIELDS) {}

  add(value: unknown): void {
    if (value === null) return;
    this.present++;
    this.kinds.add(kindOf(value));
    if (typeof value === "string") {
      this.iso.date &&= /^\d{4}-\d\d-\d\d$/.test(value);
      this.iso.timestamp &&= /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/.test(value);
    } else if (Array.isArray(value)) {
      this.element ??= new Shape();
      this.elementCount += value.length;
      for (const item of value) this.element.add(item);
    } else if (!this.overgrown) for (const [name, item] of entriesOf(value) ?? []) this.member(name).add(item);
  }

  get overgrown(): boolean {
    return this.members.size > this.mostMembers;
  }

  /** The narrowest type that holds every value. Mixed values are text. */
  type(text: (shape: Shape) => DataType): DataType {
    const only = (...kinds: Seen[]): boolean =>
      this.kinds.size > 0 && [...this.kinds].every((kind) => kinds.includes(kind));
    if (only("boolean")) return BOOLEAN;
    if (only("long")) return LONG;
    if (only("long", "bigint")) return BIGINT;
    if (only("long", "double")) return DOUBLE;
    if (only("array") && this.element) return arrayType(this.element.typeAmong(this.elementCount, text));
    if (only("object") && this.members.size > 0 && !this.overgrown) return structType(this.fields(text));
    return text(this);
  }

  fields(text: (shape: Shape) => DataType = () => STRING): Field[] {
    return Array.from(this.members.values(), ({ name, shape }) => ({
      name,
      type: shape.typeAmong(this.present, text),
    }));
  }

  private typeAmong(count: number, text: (shape: Shape) => DataType): DataType {
    return withNullable(this.type(text), this.present !== count || count === 0);
  }

  private member(name: string): Shape {
    let shape = this.bySpelling.get(name);
    if (!shape) {
      const member = this.members.get(nameKey(name)) ?? { name: name.trim(), shape: new Shape() };
      this.members.set(nameKey(name), member);
      shape = member.shape;
      this.bySpelling.set(name, shape);
    }
    return shape;
  }
}

function kindOf(value: unknown): Seen {
  if (typeof value === "number") return Number.isInteger(value) ? "long" : "double";
  if (value instanceof NumberToken) {
    const { text } = value;
    if (!/^-?\d+$/.test(text)) return /\d/.test(text) && !Number.isFinite(Number(text)) ? "string" : "double";
    if (Number.isSafeInteger(Number(text))) return "long";
    return text.length <= 20 && BigInt.asIntN(64, BigInt(text)) === BigInt(text) ? "bigint" : "string";
  }
  if (typeof value === "object") return Array.isArray(value) ? "array" : "object";
  return typeof value === "boolean" ? "boolean" : "string";
}

/** The shape of all rows of all the files. Bad rows are left for the read itself to report. */
export async function jsonShape(
  files: readonly DataFile[],
  options: JsonReadOptions,
  signal?: AbortSignal,
): Promise<Shape> {
  const shape = new Shape(MAX_COLUMNS);
  for (const file of files)
    for await (const pieces of jsonPieces(file, options)) {
      signal?.throwIfAborted();
      for (const { line, text } of pieces) {
        const row = (TELLING_NUMBER.test(text) ? undefined : parseQuickly(text)) ?? parseExactly(text);
        if (isObject(row) && !(row instanceof Fault)) shape.add(row);
        if (shape.overgrown)
          throw limitError(file.path, line, `The rows have more than the limit of ${MAX_COLUMNS} keys. Pass a schema.`);
      }
    }
  return shape;
}
