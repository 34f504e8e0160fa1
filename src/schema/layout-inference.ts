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
import { irregularities, NOTHING, widen, widenRecord } from "./infer.js";
import { Provenance } from "./provenance.js";

interface Hint {
  readonly type: DataType;
  readonly fits: (value: unknown) => boolean;
}

/**
 * Infers a layout from rows. Where they are a closure's results, a column keeps the type of the input column with its
 * name for as long as its values fit, and a decimal or a date keeps its type wherever it is put.
 */
export class LayoutInference {
  /** Some rows are instances of a class. */
  instances = false;
  /** Some rows must be padded to have exactly the layout. */
  ragged = false;
  private type: DataType = NOTHING;
  private hints: Map<string, Hint> | undefined;
  private provenance: Provenance | undefined;

  get empty(): boolean {
    return this.type === NOTHING;
  }

  /** The type of a whole row, from the values alone. */
  get rowType(): DataType {
    return this.type;
  }

  /** A row that fits the layout cannot change it. */
  protected get decided(): boolean {
    return this.provenance?.decided ?? true;
  }

  /** Sets the input from which the next rows are made. */
  madeFrom(input: Layout, rows: readonly unknown[] = []): void {
    if (this.empty) {
      const usable = input.fields.filter(({ type }) => !containsKind(type, "opaque") && !containsKind(type, "null"));
      this.hints = new Map(usable.map(({ name, type }) => [name, { type, fits: fitter(type) }]));
      this.provenance = rows.length > 0 ? Provenance.of(input) : undefined;
    }
    this.provenance?.input(input, rows);
  }

  /** Returns whether the layout may have changed. `input` is the row that this one was made from. */
  add(row: unknown, input?: unknown): boolean {
    const { type, hints } = this;
    const before = irregularities();
    const record = isRecord(row);
    if (record && (type === NOTHING || isRecordType(type)))
      this.type = widenRecord(type === NOTHING ? undefined : (type as StructType), row);
    else this.type = widen(type, row);
    if (irregularities() !== before) this.ragged = true;
    if (record && !isPlainObject(row)) this.instances = true;
    const changed = (this.provenance?.add(row, this.type, input) ?? false) || this.type !== type;
    if (!hints) return changed;
    const { size } = hints;
    for (const [name, { fits }] of hints) {
      if (!fits(record ? getField(row, name) : name === "value" ? row : null)) hints.delete(name);
    }
    return changed || hints.size < size;
  }

  layout(): Layout {
    const type = this.provenance?.typed(this.type) ?? this.type;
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
