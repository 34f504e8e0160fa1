// Row types are rebuilt from a union of fields at every step. A mapped type over the previous row would be simpler,
// but those stack up, and the compiler gives up (TS2589) somewhere past fifty steps.
import type { ByResolution, IfResolved, IsLiteral, IsUnion, LiteralsOf, Resolution } from "../check.js";
import type { AsRead, Scalar } from "./values.js";

export type Field<Name = PropertyKey, Value = unknown> = { name: Name; value: Value };

/** A field that a row may lack. */
export type OptionalField<Name, Value> = { name: Name; value: Value | undefined; optional: true };

/** A field that is optional if `Row` may lack the key `K`. It does not look at the value, which may be a type parameter. */
export type FieldLike<Row, K, Name, Value> = [AsRecord<Row>] extends [Record<K & PropertyKey, unknown>]
  ? Field<Name, Value>
  : OptionalField<Name, Value>;

/** The column `K` as the row holds it, under the name `Name`. */
export type StoredField<Row, K, Name> = FieldLike<Row, K & KnownNames<AsRecord<Row>>, Name, StoredAt<Row, K>>;

/** The field that one name gives. A name of a union type is only one of its members, so each is optional. */
export type NamedField<Name, Value, Whole = Name> = Name extends string
  ? [Whole] extends [Name]
    ? Field<Name, Value>
    : OptionalField<Name, Value>
  : never;

/** The names that a list certainly holds: not those of a union type, nor those of an array of unknown length. */
export type CertainNames<Names, Found = never> = Names extends readonly [infer First, ...infer Rest]
  ? CertainNames<Rest, true extends IsUnion<First> ? Found : Found | First>
  : Found;

/** The names that a list may or may not hold. */
export type UncertainNames<Names extends readonly unknown[]> = Exclude<LiteralsOf<Names[number]>, CertainNames<Names>>;

/** The row as steps see it: a scalar is a record with one column, `value`. */
export type AsRecord<Row, Whole = Row> = Row extends Scalar
  ? { value: Whole }
  : Row extends object
    ? Row
    : Record<string, unknown>;

/** The declared names. An *open* row, such as a file's without a schema, may have any others too. */
export type KnownNames<Row> = string extends keyof Row
  ? keyof { [K in keyof Row as string extends K ? never : K]: 0 } & keyof Row
  : keyof Row;

export type FieldsNamed<Row, K extends keyof Row, Removed = never> = K extends Removed ? never : Field<K, Row[K]>;

/**
 * The fields of a record, except those named. An alias of fields must be a conditional type, not a union:
 * a union remembers its alias's arguments, and would so chain each row to the one before.
 */
export type FieldsOf<Row, Removed = never> = string extends keyof Row
  ? FieldsNamed<Row, KnownNames<Row>, Removed> | Field<string, Row[string & keyof Row]>
  : Row extends Record<keyof Row, unknown>
    ? FieldsNamed<Row, keyof Row, Removed>
    : DeclaredFields<Row, keyof Row, Removed>;

type DeclaredFields<Row, K extends keyof Row, Removed> = K extends Removed
  ? never
  : Record<never, never> extends Pick<Row, K>
    ? OptionalField<K, Row[K]>
    : Field<K, Row[K]>;

type Indexed<F extends Field> = { [Each in F as Each["name"]]: Each["value"] };
type Flat<Row extends AnyRecord, K extends PropertyKey> = { [N in K]: Row[N] } & {};
type AnyRecord = Record<PropertyKey, unknown>;
type Plain<Row> = { [N in keyof Row]: Row[N] } & {};

/** The record with these fields. The outer mapped type makes later steps cheap, and hovers plain. */
export type RowOf<F extends Field> = string extends F["name"]
  ? Plain<Indexed<F>>
  : [F] extends [{ name: unknown; optional?: false }]
    ? Flat<Indexed<F> & AnyRecord, F["name"]>
    : WithOptional<Indexed<F> & AnyRecord, F["name"], Extract<F, { optional: true }>["name"]>;

type WithOptional<Row extends AnyRecord, Names extends PropertyKey, Optional extends PropertyKey> = Plain<
  Flat<Row, Exclude<Names, Optional>> & { [N in Optional]?: Exclude<Row[N], undefined> }
>;

/** The row without the columns `Removed`, and with the fields `Added` set. */
export type Edited<Row, Removed, Added extends Field, Whole = Row> = Row extends unknown
  ? OmitIfGeneric<
      Row,
      Removed,
      RowOf<
        FieldsOf<AsRecord<Row, Whole>, Removed | Added["name"]> | Added | IndexFieldIfDynamic<Removed | Added["name"]>
      >
    >
  : never;

/**
 * `Exact`. Inside a generic helper it also serves as an `Omit<T, Gone>`, if it is the branch of a type that distributes
 * over the row: the compiler tries such a type both as its branch and as its result for the constraint.
 */
export type OmitIfGeneric<Row, Removed, Exact> = ({ pending: Omit<Row, Removed & PropertyKey> } & {
  [resolved: string]: Exact;
})[Resolution<Row>];

/** A name that is not a literal gives the row an index signature. */
export type IndexFieldIfDynamic<Name> = Name extends string
  ? IsLiteral<Name> extends true
    ? never
    : Field<string>
  : never;

/** The row with narrower types for some columns. Inside a generic helper it is still a `T`. */
export type Narrowed<Row, Changed extends Field> = IfResolved<Row, NarrowedKnown<Row, Changed>, Row & Indexed<Changed>>;
type NarrowedKnown<Row, Changed extends Field> = [Changed] extends [never]
  ? Row
  : [Row] extends [Scalar]
    ? Changed["value"]
    : Edited<Row, Changed["name"], Changed>;

/**
 * The row with these fields set. Inside a generic helper, a step that only appends gives `T & {...}`, so that its
 * result still serves as a `Dataset<T>`.
 */
export type Extended<Row, Added extends Field> = ByResolution<
  Appending<Row, Added["name"]>,
  Edited<Row, Added["name"], Added>,
  Row & Indexed<Added>
>;
type Appending<Row, Names, Whole = Row> = Row extends Scalar
  ? "resolved"
  : [Names & keyof Row] extends [never]
    ? Resolution<Whole>
    : "resolved";

/** The row with one column set. A name that is not a literal may have replaced any column that it matches. */
export type WithColumn<Row, K extends string, Value> = K extends unknown
  ? IsLiteral<K> extends true
    ? Extended<Row, Field<K, Value>>
    : WithDynamicColumn<AsRecord<Row>, K, Value>
  : never;

type WithDynamicColumn<Row, K, Value> = Row extends unknown
  ? RowOf<
      FieldsOf<Row, K> | MaybeReplaced<FieldsNamed<Row, Extract<KnownNames<Row>, K>>, Value> | Field<string, unknown>
    >
  : never;
type MaybeReplaced<F extends Field, Value> = F extends unknown ? Field<F["name"], F["value"] | Value> : never;

/** The value of a column as an expression reads it: null where it is absent or `undefined`. */
export type ValueAt<Row, K> = AsRead<StoredAt<Row, K>>;

/** The value of a column as the row holds it. A member of a union that lacks the column has null there. */
export type StoredAt<Row, K> = ValueIn<AsRecord<Row>, K>;
type ValueIn<Row, K> = Row extends unknown ? (K extends keyof Row ? Row[K] : string extends K ? unknown : null) : never;
