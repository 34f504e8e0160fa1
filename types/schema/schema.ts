import type { Checked, CheckResult } from "../check.js";
import type { CaseConflicts } from "./columns.js";
import type { ParseDdl, ProblemIn, Read } from "./ddl.js";
import type { DateText, DecimalText } from "./values.js";

/**
 * The type of a column whose values are `Value`.
 * @example
 * const Quantity: ColumnType<number> = t.int;
 */
export interface ColumnType<out Value = unknown> {
  /** Exists only for the compiler. */
  readonly "~type": Value;
  /**
   * The same type, but null is allowed.
   * @example
   * schema({ note: t.string.nullable() });
   */
  nullable(): ColumnType<Value | null>;
}

/**
 * The columns of rows of the type `Row`. Data that enters under a schema is checked against it.
 * @example
 * const Order: Schema<{ sku: string; qty: number }> = schema({ sku: t.string, qty: t.int });
 */
export interface Schema<out Row = unknown> {
  /** Exists only for the compiler. */
  readonly "~row": Row;
}

/**
 * The row type of a schema, or the value type of a column type.
 * @example
 * type Order = Infer<typeof Order>;
 */
export type Infer<S extends Schema | ColumnType> =
  S extends Schema<infer Row> ? Row : S extends ColumnType<infer Value> ? Value : never;

type Shape = Record<string, ColumnType>;
type RowOfShape<S> = { -readonly [K in keyof S]: S[K] extends ColumnType<infer Value> ? Value : never } & {};

/** A conditional type here keeps the alias out of hovers. */
type Declared<S> = S extends string
  ? ParseDdl<S> extends Read<infer Row>
    ? Row
    : Record<string, unknown>
  : RowOfShape<S>;

type IsDeclaration<S> = CheckResult<S extends string ? ProblemIn<ParseDdl<S>> : CaseConflicts<keyof S>>;

export type SchemaFunction = <S extends Shape | string>(columns: Checked<S, IsDeclaration<S>>) => Schema<Declared<S>>;

export interface TypeBuilders {
  /** STRING. @example t.string */
  readonly string: ColumnType<string>;
  /** BOOLEAN. @example t.boolean */
  readonly boolean: ColumnType<boolean>;
  /** BINARY. @example t.binary */
  readonly binary: ColumnType<Uint8Array>;
  /** INT, of 32 bits. @example t.int */
  readonly int: ColumnType<number>;
  /** BIGINT as a number. A value past 2^53 is an error, never rounded. @example t.long */
  readonly long: ColumnType<number>;
  /** BIGINT, exactly. @example t.bigint */
  readonly bigint: ColumnType<bigint>;
  /** DOUBLE. @example t.double */
  readonly double: ColumnType<number>;
  /** A JavaScript number, as inference gives: a DOUBLE that prints as `2` and serves as an integer. @example t.number */
  readonly number: ColumnType<number>;
  /** DATE, as `YYYY-MM-DD`, so that no time zone can shift it. @example t.date */
  readonly date: ColumnType<DateText>;
  /** TIMESTAMP, in UTC. @example t.timestamp */
  readonly timestamp: ColumnType<Date>;
  /** DECIMAL, as exact text. @example t.decimal(10, 2) */
  decimal(precision: number, scale?: number): ColumnType<DecimalText>;
  /** A STRING that must be one of these. @example t.enum(["new", "paid"]) */
  enum<const Value extends string>(values: readonly Value[]): ColumnType<Value>;
  /** ARRAY. @example t.array(t.int) */
  array<Element>(element: ColumnType<Element>): ColumnType<Element[]>;
  /** MAP. @example t.map(t.string, t.int) */
  map<Key, Value>(key: ColumnType<Key>, value: ColumnType<Value>): ColumnType<Map<Key, Value>>;
  /** STRUCT. @example t.struct({ city: t.string }) */
  struct<S extends Shape>(fields: Checked<S, IsDeclaration<S>>): ColumnType<Declared<S>>;
}

/** The part of a Standard Schema (Zod, Valibot, ArkType) that is needed to infer its output type. */
export type StandardSchema<Output = unknown> = {
  readonly "~standard": { readonly types?: { readonly output: Output } | undefined };
};
