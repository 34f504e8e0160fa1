import {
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

/** The types of the arrays that actions have returned, which tell a decimal without places from plain digits. */
const collected = new WeakMap<readonly unknown[], DataType>();

export function rememberDecimals<Rows extends readonly unknown[]>(rows: Rows, layout: Layout): Rows {
  if (layout.fields.some(({ type }) => containsKind(type, "decimal"))) collected.set(rows, typeOf(layout));
  return rows;
}

function typeOf({ fields, scalar }: Layout): DataType {
  return scalar ? fields[0].type : { kind: "struct", fields, nullable: false };
}

/**
 * The layout of the first `count` rows with its decimal text marked, or the same layout if there is none.
 * `earlier` is what this gave for the rows before them. A column whose first value `isPlain` is left unmarked.
 */
export function withDecimalText(
  layout: Layout,
  rows: readonly unknown[],
  count = rows.length,
  earlier?: Layout,
  isPlain?: (text: string) => boolean,
): Layout {
  const known = earlier ? typeOf(earlier) : collected.get(rows);
  if (!known && !layout.scalar && !layout.fields.some((field) => mayBeDecimal(field, rows[0] as Row))) return layout;
  const type = typeOf(layout);
  const result = marked(type, count < rows.length ? rows.slice(0, count) : rows, known, isPlain);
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
export function marked(
  type: DataType,
  values: Iterable<unknown>,
  known?: DataType,
  isPlain?: (text: string) => boolean,
): DataType {
  if (type.kind === "string") {
    if (known?.kind === "string" && !known.decimal) return type;
    const decimal = decimalOf(
      values,
      known?.kind === "string" ? known.decimal : known?.kind === "decimal" ? known : undefined,
    );
    const isNew = !type.decimal && (!known || known.kind === "null");
    return decimal && !(isNew && isPlain?.(firstText(values))) ? { ...type, decimal } : type;
  }
  if (type.kind === "array") {
    const items = inner(values, (list: unknown[]) => list);
    const element = marked(type.element, items, known?.kind === "array" ? known.element : undefined, isPlain);
    return element === type.element ? type : { ...type, element };
  }
  if (type.kind === "map") {
    const items = inner(values, (map: Map<unknown, unknown>) => map.values());
    const value = marked(type.value, items, known?.kind === "map" ? known.value : undefined, isPlain);
    return value === type.value ? type : { ...type, value };
  }
  if (type.kind !== "struct") return type;
  const fields = type.fields.map((field) => {
    const before = known?.kind === "struct" ? known.fields.find(({ name }) => name === field.name)?.type : undefined;
    const items = inner(values, (row: Row) => [row[field.name]]);
    const result = marked(field.type, items, before, isPlain);
    return result === field.type ? field : { name: field.name, type: result };
  });
  return fields.every((field, i) => field === type.fields[i]) ? type : { ...type, fields };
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
