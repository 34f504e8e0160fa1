import { fitter } from "../../schema/check.js";
import {
  arrayType,
  childTypes,
  type DataType,
  MAX_NESTING,
  mapType,
  NULL,
  type Row,
  STRING,
  structType,
  withNullable,
} from "../../schema/data-type.js";
import { marked } from "../../schema/decimal-text.js";
import { getField, isMap, isPlainObject, isRecord, setField } from "../../schema/fields.js";
import { NOTHING, widen } from "../../schema/infer.js";
import { OBJECT } from "../../schema/value-key.js";

/** An object with more keys than this, over all rows, is a dictionary. */
const MAX_FIELDS = 200;

/** How a step interprets values that could have several types, such as a struct or a map. */
export interface Reading {
  /** Fields that every struct has, whether or not its objects do. */
  readonly fields: readonly string[];
  /** The paths of the objects that are dictionaries. */
  readonly dictionaries: readonly string[];
  /** Instances of classes are structs, not whole values. */
  readonly instances: boolean;
}

/** A column over user values: its type, and the conversion of a non-null value to that type. */
export interface ColumnView {
  readonly type: DataType;
  readonly convert?: ((value: never) => unknown) | undefined;
}

export function converted({ convert }: ColumnView, value: unknown): unknown {
  return value === null || value === undefined ? null : convert ? convert(value as never) : value;
}

/** Presents the user's values to the engine as typed columns, and maps its results back to them. */
export class Viewer {
  /** The paths of the structs that could also be seen as dictionaries. */
  readonly structs: string[] = [];
  /** The keys that some struct was given because another object has them. */
  private readonly keys = new Set<string>();
  private readonly originals = new Map<unknown, unknown>();

  constructor(private readonly reading: Reading) {}

  /** `known` is the type that an earlier step gave the column, which may say more than its values do. */
  column(values: readonly unknown[], path: string, known?: DataType, above: readonly Set<unknown>[] = []): ColumnView {
    const present = values.filter((value) => value !== null && value !== undefined);
    if (present.length === 0 && !known) return { type: NULL };
    const view = this.viewOf(present, path, known, above);
    return { ...view, type: withNullable(view.type, present.length < values.length) };
  }

  private viewOf(
    values: readonly unknown[],
    path: string,
    known: DataType | undefined,
    above: readonly Set<unknown>[],
  ): ColumnView {
    const isLeaf = known && known.kind !== "opaque" && known.kind !== "struct" && childTypes(known).length === 0;
    if (isLeaf && values.every(fitter(known))) return { type: known };
    if (values.length === 0) return { type: NULL };
    const isStruct = this.reading.instances ? isRecord : isPlainObject;
    const isKind = [Array.isArray, isMap, isStruct].find((test) => test(values[0]));
    if (!isKind) return { type: leafType(values) };
    const cyclic = above.some((ancestors) => values.some((value) => ancestors.has(value)));
    if (cyclic || above.length === MAX_NESTING || !values.every(isKind)) return { type: OBJECT };
    const below = [...above, new Set(values)];
    const inner = (items: readonly unknown[], step: string, type?: DataType): ColumnView =>
      this.column(items, `${path}.${step}`, type, below);
    const [first, second] = known ? childTypes(known) : [];

    if (isKind === Array.isArray) {
      const items = (values as unknown[][]).flatMap((list) => Array.from(list));
      const element = inner(items, "[]", known?.kind === "array" ? first : undefined);
      const type = arrayType(element.type);
      if (!element.convert && !items.includes(undefined)) return { type };
      return this.copying(type, (list: unknown[]) => Array.from(list, (item) => converted(element, item)));
    }
    const names = new Set<string>();
    if (isKind !== isMap)
      for (const value of values)
        if (names.size <= MAX_FIELDS) for (const key of Object.keys(value as Row)) names.add(key);
    const distinct = new Set([...names].map((name) => name.toLowerCase()));
    const isDictionary =
      names.size > MAX_FIELDS || distinct.size < names.size || this.reading.dictionaries.includes(path);
    if (isKind === isMap || isDictionary) {
      const entriesOf = (value: unknown): [unknown, unknown][] =>
        isMap(value) ? [...value] : Object.entries(value as Row);
      const entries = values.flatMap(entriesOf);
      const keys = entries.map(([key]) => key);
      const key = isKind === isMap ? inner(keys, "key", second && first) : { type: STRING };
      const item = inner(
        entries.map(([, value]) => value),
        "value",
        known?.kind === "map" ? second : undefined,
      );
      if (key.type.nullable && keys.length > 0) return { type: OBJECT };
      return this.copying(
        mapType(key.type, item.type),
        (value: unknown) => new Map(entriesOf(value).map(([k, v]) => [converted(key, k), converted(item, v)])),
      );
    }
    this.structs.push(path);
    for (const name of names) this.keys.add(name);
    for (const name of this.reading.fields) if (!distinct.has(name.toLowerCase())) names.add(name);
    const fields = Array.from(names, (name) => {
      const type = known?.kind === "struct" ? known.fields.find((field) => field.name === name)?.type : undefined;
      const items = values.map((value) => getField(value as Row, name));
      return { name, ...inner(items, JSON.stringify(name), type) };
    });
    return this.copying(structType(fields.map(({ name, type }) => ({ name, type }))), (value: Row) => {
      const copy: Row = {};
      for (const field of fields) setField(copy, field.name, converted(field, getField(value, field.name)));
      return copy;
    });
  }

  private copying<Value>(type: DataType, copy: (value: Value) => unknown): ColumnView {
    const convert = (value: Value): unknown => {
      const result = copy(value);
      this.originals.set(result, value);
      return result;
    };
    return { type, convert };
  }

  /**
   * A computed value, with the user's own objects wherever it holds a view of one.
   * Where it `replaces` an object, as the result of `withField` does, it lacks the keys that only the view gave that.
   */
  original(value: unknown, type: DataType, replaces?: unknown): unknown {
    if (value === null || typeof value !== "object") return value;
    const original = this.originals.get(value);
    if (original !== undefined || this.originals.size === 0) return original ?? value;
    if (type.kind === "array") return unlessSame(value as unknown[], (item) => this.original(item, type.element));
    if (type.kind === "map") {
      const entries = Array.from(value as Map<unknown, unknown>, ([key, item]) => [
        this.original(key, type.key),
        this.original(item, type.value),
      ]);
      return new Map(entries as [unknown, unknown][]);
    }
    if (type.kind !== "struct") return value;
    const copy: Row = {};
    for (const { name, type: inner } of type.fields) {
      const item = (value as Row)[name];
      const before = isRecord(replaces) ? replaces[name] : null;
      if (item !== null || before !== undefined || !this.keys.has(name))
        setField(copy, name, this.original(item, inner, before));
    }
    return copy;
  }
}

function unlessSame(items: readonly unknown[], change: (item: unknown) => unknown): readonly unknown[] {
  const changed = items.map(change);
  return changed.every((item, i) => item === items[i]) ? items : changed;
}

function leafType(values: readonly unknown[]): DataType {
  let type = NOTHING;
  for (let i = 0; i < values.length && type.kind !== "opaque"; i++) type = widen(type, values[i]);
  return type.kind === "opaque" ? OBJECT : marked(type, values);
}
