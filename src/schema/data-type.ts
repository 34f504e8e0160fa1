interface KindTraits {
  readonly family: "integral" | "floating" | "container" | "other";
  /** Values are JavaScript primitives, so `===` and a Set compare them. */
  readonly primitive: boolean;
  /** The most digits before the point that a value has, where the kind alone fixes it. */
  readonly digits?: number;
}

/**
 * Every kind of column type. A `switch` over kinds names them all, or says with `satisfies` which ones its default
 * serves, so that a new row here makes the compiler list each place that must handle it.
 */
const TRAITS = {
  string: { family: "other", primitive: true },
  boolean: { family: "other", primitive: true, digits: 1 },
  binary: { family: "other", primitive: false },
  int: { family: "integral", primitive: true, digits: 10 },
  long: { family: "integral", primitive: true, digits: 16 },
  bigint: { family: "integral", primitive: true, digits: 19 },
  double: { family: "floating", primitive: true },
  /** An inferred JavaScript number: stored as a DOUBLE, but printed and converted as a JavaScript user expects. */
  number: { family: "floating", primitive: true },
  decimal: { family: "other", primitive: true },
  date: { family: "other", primitive: true },
  timestamp: { family: "other", primitive: false },
  array: { family: "container", primitive: false },
  map: { family: "container", primitive: false },
  struct: { family: "container", primitive: false },
  /** Only nulls have been seen, so it fits any type. */
  null: { family: "other", primitive: true },
  /** No column type describes the values. It exists only in memory. */
  opaque: { family: "other", primitive: false },
} as const satisfies Record<string, KindTraits>;

export type Kind = keyof typeof TRAITS;
export const KINDS: Readonly<Record<Kind, KindTraits>> = TRAITS;

type Family<Name> = { [K in Kind]: (typeof TRAITS)[K]["family"] extends Name ? K : never }[Kind];
export type IntegralKind = Family<"integral">;
export type FloatingKind = Family<"floating">;
export type NumericKind = IntegralKind | FloatingKind | "decimal";
export type ContainerKind = Family<"container">;
export type ScalarKind = Exclude<Kind, ContainerKind>;
/** The kinds that no schema declares. */
export type UntypedKind = "null" | "opaque";
/** The kinds that take no parameters. */
export type SimpleKind = Exclude<ScalarKind, "string" | "decimal">;

/**
 * `nullable` drives the checks where data enters, and `printSchema`. Engines must not rely on it:
 * a type that was inferred from a sample may still meet a null.
 */
interface Base<Kind> {
  readonly kind: Kind;
  readonly nullable: boolean;
}
export interface StringType extends Base<"string"> {
  /** The allowed values of an enum. */
  readonly values?: readonly string[];
  /** Every value is spelled as this decimal, so they are ordered as numbers. Only inference sets it. */
  readonly decimal?: DecimalType;
  /** It was inferred from mixed JSON, so a read takes an array or object too, as its text. */
  readonly anyJson?: boolean;
}
export interface DecimalType extends Base<"decimal"> {
  readonly precision: number;
  readonly scale: number;
}
export interface ArrayType extends Base<"array"> {
  readonly element: DataType;
}
export interface MapType extends Base<"map"> {
  readonly key: DataType;
  readonly value: DataType;
}
export interface StructType extends Base<"struct"> {
  readonly fields: readonly Field[];
}
export type DataType = Base<SimpleKind> | StringType | DecimalType | ArrayType | MapType | StructType;

export interface Field {
  readonly name: string;
  readonly type: DataType;
}

/** The shape of a dataset's rows. With `scalar`, there is one field, `value`, and a row is that bare value. */
export interface Layout {
  readonly fields: readonly Field[];
  readonly scalar: boolean;
}

export type Row = Record<string, unknown>;

export const MAX_PRECISION = 38;
export const MAX_INT = 2147483647;
/** How deep a type or value may nest. */
export const MAX_NESTING = 64;

export const STRING: DataType = { kind: "string", nullable: false };
export const BOOLEAN: DataType = { kind: "boolean", nullable: false };
export const BINARY: DataType = { kind: "binary", nullable: false };
export const INT: DataType = { kind: "int", nullable: false };
export const LONG: DataType = { kind: "long", nullable: false };
export const BIGINT: DataType = { kind: "bigint", nullable: false };
export const DOUBLE: DataType = { kind: "double", nullable: false };
export const NUMBER: DataType = { kind: "number", nullable: false };
export const DATE: DataType = { kind: "date", nullable: false };
export const TIMESTAMP: DataType = { kind: "timestamp", nullable: false };
export const NULL: DataType = { kind: "null", nullable: true };
export const OPAQUE: DataType = { kind: "opaque", nullable: true };

export function decimalType(precision: number, scale: number): DecimalType {
  return { kind: "decimal", precision, scale, nullable: false };
}
export function arrayType(element: DataType): ArrayType {
  return { kind: "array", element, nullable: false };
}
export function mapType(key: DataType, value: DataType): MapType {
  return { kind: "map", key, value, nullable: false };
}
export function structType(fields: readonly Field[]): StructType {
  return { kind: "struct", fields, nullable: false };
}

export function withNullable<T extends DataType>(type: T, nullable = true): T {
  return type.nullable === nullable || type.kind === "null" ? type : { ...type, nullable };
}

/** The type with every level nullable and no enum: what can be assumed of unchecked data. */
export function loosened(type: DataType): DataType {
  switch (type.kind) {
    case "array":
      return withNullable(arrayType(loosened(type.element)));
    case "map":
      return withNullable(mapType(type.key, loosened(type.value)));
    case "struct":
      return withNullable(structType(type.fields.map(({ name, type }) => ({ name, type: loosened(type) }))));
    default:
      return withNullable(type.kind === "string" && !type.anyJson ? STRING : type);
  }
}

export function isIntegral({ kind }: DataType): boolean {
  return KINDS[kind].family === "integral";
}
export function isFloating({ kind }: DataType): boolean {
  return KINDS[kind].family === "floating";
}
export function isNumeric(type: DataType): boolean {
  return isIntegral(type) || isFloating(type) || type.kind === "decimal";
}

export function childTypes(type: DataType): readonly DataType[] {
  if (type.kind === "array") return [type.element];
  if (type.kind === "map") return [type.key, type.value];
  return type.kind === "struct" ? type.fields.map((field) => field.type) : [];
}

export function containsKind(type: DataType, kind: Kind): boolean {
  return type.kind === kind || childTypes(type).some((child) => containsKind(child, kind));
}

/** Whether values of both types are held the same way. Nullability and enums do not count. */
export function sameType(a: DataType, b: DataType): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind) return false;
  if (a.kind === "decimal") return a.precision === (b as DecimalType).precision && a.scale === (b as DecimalType).scale;
  const [left, right] = [childTypes(a), childTypes(b)];
  if (left.length !== right.length) return false;
  if (a.kind === "struct" && a.fields.some(({ name }, i) => name !== (b as StructType).fields[i].name)) return false;
  return left.every((child, i) => sameType(child, right[i]));
}

/** The type as messages name it. This is not SQL: struct field names are not quoted. */
export function typeName(type: DataType): string {
  if (type.kind === "decimal") return `decimal(${type.precision},${type.scale})`;
  if (type.kind === "struct") return `struct<${type.fields.map((f) => `${f.name}: ${typeName(f.type)}`).join(", ")}>`;
  const children = childTypes(type);
  return children.length > 0 ? `${type.kind}<${children.map(typeName).join(", ")}>` : type.kind;
}
