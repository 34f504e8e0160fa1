import { RowcastError } from "../../errors/error.js";
import { JsonNumber } from "../../functions/json/syntax.js";
import {
  arrayType,
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  type Field,
  LONG,
  loosened,
  STRING,
  structType,
  withNullable,
} from "../../schema/data-type.js";
import { MAX_STRUCT_FIELDS } from "../../schema/infer.js";
import { Fault } from "../rows/fault.js";
import { nameKey } from "../rows/names.js";
import { limitError, MAX_COLUMNS } from "../text/limits.js";
import { entriesOf, isObject, parseExactly, parseQuickly } from "./parse.js";
import type { JsonPiece } from "./split.js";

/** A number whose type JSON.parse would lose: a whole one written with a point or an exponent, or a long one. */
const TELLING_NUMBER = /[:,[]\s*-?(?:\d+\.0+(?!\d)|[\d.]+[eE]|\d{16})/;
const ANY_JSON: DataType = { kind: "string", nullable: false, anyJson: true };

type Seen = "boolean" | "long" | "bigint" | "double" | "string" | "array" | "object";

/** The kinds of value seen at one JSON path, over all rows. */
export class Shape {
  readonly kinds = new Set<Seen>();
  /** How many values were not null. */
  present = 0;
  /** Whether every string was a date, or a timestamp, in ISO 8601. */
  readonly iso = { date: true, timestamp: true };
  element: Shape | undefined;
  elementCount = 0;
  readonly members = new Map<string, { name: string; shape: Shape }>();
  /** A key that shared an object with another spelling of itself. */
  protected clash: string | undefined;
  /** The number of the last object that had this member. */
  private lastParent = 0;
  private readonly bySpelling = new Map<string, Shape>();

  constructor(private readonly mostMembers = MAX_STRUCT_FIELDS) {}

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
    } else if (!this.isDictionary)
      for (const [name, item] of entriesOf(value) ?? []) {
        const member = this.member(name);
        if (member.lastParent === this.present) this.clash = name;
        member.lastParent = this.present;
        member.add(item);
      }
  }

  /** Whether the keys cannot be the fields of a struct. */
  get isDictionary(): boolean {
    return this.members.size > this.mostMembers || this.clash !== undefined;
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
    if (only("object") && this.members.size > 0 && !this.isDictionary) return structType(this.fields(text));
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
  if (value instanceof JsonNumber) {
    const { text } = value;
    if (!/^-?\d+$/.test(text)) return /\d/.test(text) && !Number.isFinite(Number(text)) ? "string" : "double";
    if (Number.isSafeInteger(Number(text))) return "long";
    return text.length <= 20 && BigInt.asIntN(64, BigInt(text)) === BigInt(text) ? "bigint" : "string";
  }
  if (typeof value === "object") return Array.isArray(value) ? "array" : "object";
  return typeof value === "boolean" ? "boolean" : "string";
}

/** The shape of whole rows. */
export class RowShape extends Shape {
  constructor() {
    super(MAX_COLUMNS);
  }

  /** Bad rows are left for the read itself to report. */
  addRows(file: string, pieces: readonly JsonPiece[]): void {
    for (const { line, text } of pieces) {
      const row = (TELLING_NUMBER.test(text) ? undefined : parseQuickly(text)) ?? parseExactly(text);
      if (isObject(row) && !(row instanceof Fault)) this.add(row);
      if (this.clash) {
        const message = `${file}, line ${line}: The key "${this.clash}" differs from another only by case or spaces. Declare one of them in a schema.`;
        throw new RowcastError("DUPLICATE_COLUMN", message, { file, line, column: this.clash });
      }
      if (this.isDictionary)
        throw limitError(file, line, `The rows have more than the limit of ${MAX_COLUMNS} keys. Pass a schema.`);
    }
  }

  /** The columns of a read without a schema. */
  columns(): Field[] {
    const text = ({ kinds }: Shape): DataType => (kinds.has("array") || kinds.has("object") ? ANY_JSON : STRING);
    return this.fields(text).map(({ name, type }) => ({ name, type: loosened(type) }));
  }
}
