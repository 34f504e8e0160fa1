import {
  childTypes,
  containsKind,
  type DataType,
  type DecimalType,
  decimalType,
  type Field,
  type Layout,
  MAX_PRECISION,
  type Row,
  type StructType,
} from "./data-type.js";

// A decimal is text in JavaScript, so rows without a schema show it only by its spelling: every value has the same
// number of places. Such a column stays a string, and is marked so that it is never put in text order.

const DECIMAL = /^(?:-(?=.*[1-9]))?(?:0|([1-9]\d*))(?:\.(\d+))?$/;

/** The types of the arrays that actions have returned, which tell their decimals and dates from plain text. */
const collected = new WeakMap<readonly unknown[], Layout>();

export function rememberDecimals<Rows extends readonly unknown[]>(rows: Rows, layout: Layout): Rows {
  const { fields, scalar } = layout;
  if (fields.some(isTextual)) collected.set(rows, { fields: fields.filter(isTextual), scalar });
  return rows;
}

/** The columns that had decimals or dates when an action returned this array. */
export function collectedLayout(rows: readonly unknown[]): Layout | undefined {
  return collected.get(rows);
}

/** Whether the column has a type that JavaScript holds as text. */
export function isTextual({ type }: Field): boolean {
  return containsKind(type, "decimal") || containsKind(type, "date");
}

export type TextOrigin = (text: string) => DataType | undefined;

function typeOf({ fields, scalar }: Layout): DataType {
  return scalar ? fields[0].type : { kind: "struct", fields, nullable: false };
}

/**
 * The layout of the first `count` rows with its decimal text marked, or the same layout if there is none.
 * `earlier` is what this gave for the rows before them. `origin` gives the type that a text had in a closure's input.
 */
export function withDecimalText(
  layout: Layout,
  rows: readonly unknown[],
  count = rows.length,
  earlier?: Layout,
  origin?: TextOrigin,
): Layout {
  const before = earlier ?? collected.get(rows);
  const known = before && typeOf(before);
  if (!known && !origin && !layout.scalar && !layout.fields.some((field) => mayBeDecimal(field, rows[0] as Row)))
    return layout;
  const type = typeOf(layout);
  const result = marked(type, count < rows.length ? rows.slice(0, count) : rows, known, origin);
  if (result === type) return layout;
  return {
    ...layout,
    fields: layout.scalar ? [{ name: "value", type: result }] : (result as StructType).fields,
  };
}

/** Most tables are ruled out by their first row. */
function mayBeDecimal({ name, type }: Field, first: Row | undefined): boolean {
  if (type.kind !== "string") return containsKind(type, "string");
  const value = first?.[name];
  return typeof value !== "string" || value.includes(".");
}

/** The type of some values with its decimal text marked. `known` is the type that they had when they were collected, or that earlier ones had. */
export function marked(type: DataType, values: Iterable<unknown>, known?: DataType, origin?: TextOrigin): DataType {
  if (type.kind === "string") {
    const had = known && known.kind !== "null" ? known : type.decimal ? type : origin?.(firstText(values));
    if (had?.kind === "string" && !had.decimal) return type;
    const decimal = decimalOf(values, had?.kind === "string" ? had.decimal : had?.kind === "decimal" ? had : undefined);
    return decimal ? { ...type, decimal } : type;
  }
  if (type.kind === "array") {
    const items = inner(values, (list: unknown[]) => list);
    const element = marked(type.element, items, known?.kind === "array" ? known.element : undefined, origin);
    return element === type.element ? type : { ...type, element };
  }
  if (type.kind === "map") {
    const items = inner(values, (map: Map<unknown, unknown>) => map.values());
    const value = marked(type.value, items, known?.kind === "map" ? known.value : undefined, origin);
    return value === type.value ? type : { ...type, value };
  }
  if (type.kind !== "struct") return type;
  const fields = type.fields.map((field) => {
    const before = known?.kind === "struct" ? known.fields.find(({ name }) => name === field.name)?.type : undefined;
    const items = inner(values, (row: Row) => [row[field.name]]);
    const result = marked(field.type, items, before, origin);
    return result === field.type ? field : { name: field.name, type: result };
  });
  return fields.every((field, i) => field === type.fields[i]) ? type : { ...type, fields };
}

/** Whether the text could be a value of a marked column. Digits alone can only if the layout has a column marked so. */
export function mayBeMarked(text: string, { fields }: Layout): boolean {
  const hasWhole = (type: DataType): boolean =>
    type.kind === "string" ? type.decimal?.scale === 0 : childTypes(type).some(hasWhole);
  return DECIMAL.test(text) && (text.includes(".") || fields.some(({ type }) => hasWhole(type)));
}

/** The type of decimal text that also holds the constant, or undefined if that has other places. */
export function withConstant(type: DataType, constant: unknown): DataType | undefined {
  if (type.kind !== "string" || !type.decimal || typeof constant !== "string") return undefined;
  const decimal = decimalOf([constant], type.decimal);
  return decimal && { kind: "string", nullable: false, decimal };
}

function firstText(values: Iterable<unknown>): string {
  for (const value of values) if (typeof value === "string") return value;
  return "";
}

/** Lazy, since the first value of a column usually shows that it is plain text. */
function inner(values: Iterable<unknown>, parts: (value: never) => Iterable<unknown>): Iterable<unknown> {
  return {
    *[Symbol.iterator]() {
      for (const value of values) if (value !== null && value !== undefined) yield* parts(value as never);
    },
  };
}

/** The narrowest decimal that spells all the values, and those of `known`. Without that, digits alone are no decimal. */
function decimalOf(values: Iterable<unknown>, known: DecimalType | undefined): DecimalType | undefined {
  let scale = known?.scale;
  let precision = known?.precision ?? 1;
  for (const value of values) {
    if (typeof value !== "string") continue;
    const match = DECIMAL.exec(value);
    if (!match) return undefined;
    const [, whole = "", fraction = ""] = match;
    if (scale === undefined ? fraction === "" : fraction.length !== scale) return undefined;
    scale = fraction.length;
    precision = Math.max(precision, whole.length + scale);
  }
  return scale === undefined || precision > MAX_PRECISION ? undefined : decimalType(precision, scale);
}
