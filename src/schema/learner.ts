import { fitter } from "./check.js";
import {
  childTypes,
  containsKind,
  type DataType,
  type Field,
  type Layout,
  OPAQUE,
  type StructType,
  withNullable,
} from "./data-type.js";
import { getField, isPlainObject, isRecord, requireDistinctNames } from "./fields.js";
import { NOTHING, widen, widenRecord } from "./infer.js";

interface Hint {
  readonly type: DataType;
  readonly fits: (value: unknown) => boolean;
}

/** Learns a layout from rows. A column keeps the type of the hint with its name for as long as its values fit. */
export class Learner {
  /** Some rows are instances of a class. */
  instances = false;
  private type: DataType = NOTHING;
  private readonly hints: Map<string, Hint> | undefined;

  constructor(hints?: readonly Field[]) {
    const usable = hints?.filter(({ type }) => !containsKind(type, "opaque") && !containsKind(type, "null"));
    this.hints = usable && new Map(usable.map(({ name, type }) => [name, { type, fits: fitter(type) }]));
  }

  get empty(): boolean {
    return this.type === NOTHING;
  }

  /** Gives whether the row taught anything new. */
  add(row: unknown): boolean {
    const { type, hints } = this;
    const record = isRecord(row);
    if (record && (type === NOTHING || isRecordType(type)))
      this.type = widenRecord(type === NOTHING ? undefined : (type as StructType), row);
    else this.type = widen(type, row);
    if (record && !isPlainObject(row)) this.instances = true;
    if (!hints) return this.type !== type;
    const { size } = hints;
    for (const [name, { fits }] of hints) {
      if (!fits(record ? getField(row, name) : name === "value" ? row : null)) hints.delete(name);
    }
    return this.type !== type || hints.size < size;
  }

  layout(): Layout {
    const { type } = this;
    if (!isRecordType(type)) {
      const value = this.instances ? withNullable(OPAQUE, type.nullable) : type;
      return { fields: [this.hinted({ name: "value", type: value })], scalar: true };
    }
    requireDistinctNames(type.fields);
    return { fields: this.hints ? type.fields.map((field) => this.hinted(field)) : type.fields, scalar: false };
  }

  private hinted(field: Field): Field {
    const hint = this.hints?.get(field.name)?.type;
    if (!hint || !sameStructure(hint, field.type)) return field;
    return { name: field.name, type: withNullable(hint, hint.nullable || field.type.nullable) };
  }
}

function isRecordType(type: DataType): type is StructType {
  return type.kind === "struct" && !type.nullable;
}

/** A struct that lacks some of the hint's fields would fit it, but must not be given them back as nulls. */
function sameStructure(hint: DataType, seen: DataType): boolean {
  if (seen.kind === "null") return true;
  if (hint.kind === "struct") {
    return (
      seen.kind === "struct" &&
      hint.fields.every(
        ({ name, type }, i) => name === seen.fields[i]?.name && sameStructure(type, seen.fields[i].type),
      )
    );
  }
  const [wanted, found] = [childTypes(hint), childTypes(seen)];
  return (
    seen.kind !== "opaque" &&
    wanted.length === found.length &&
    wanted.every((child, i) => sameStructure(child, found[i]))
  );
}
