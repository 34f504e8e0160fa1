import type { IfResolved } from "../check.js";

/** A DECIMAL value: exact, so it is text. */
export type DecimalText = `${number}`;

/** A DATE value, as `YYYY-MM-DD`. */
export type DateText = `${number}-${number}-${number}`;

export type Missing = null | undefined;
export type Callable = (...args: never[]) => unknown;

/** Values that have no fields of their own. */
export type Atom = string | number | bigint | boolean | symbol | Missing | Date | Uint8Array | Callable;

/** Values that are not records. A dataset of them has one column, `value`. */
export type Scalar = Atom | readonly unknown[] | ReadonlyMap<unknown, unknown>;

/** `null` if a value may be missing, else `never`. */
export type NullOf<V> = unknown extends V ? null : V extends Missing ? null : never;

export type Nulled<V> = V extends undefined ? null : V;

/** As `Nulled`, but a type parameter stays itself. */
export type AsRead<V> = IfResolved<V, Nulled<V>, V>;

/** A value without null. `unknown` stays itself. */
export type Present<V> = V extends Missing ? never : V;

export type ElementOf<V> = V extends readonly (infer E)[] ? AsRead<E> : IfUnknown<V>;
export type KeyOf<V> = V extends ReadonlyMap<infer K, unknown> ? K : IfUnknown<V>;
export type EntryOf<V> = V extends ReadonlyMap<unknown, infer E> ? AsRead<E> : IfUnknown<V>;
type IfUnknown<V> = unknown extends V ? unknown : never;

/** The kinds of value that rules distinguish. INT, BIGINT and DOUBLE are all "number", as they are to TypeScript. */
export type Kind = keyof KindNames;

type KindNames = {
  text: "text";
  number: "a number";
  bigint: "a bigint";
  decimal: "a decimal";
  boolean: "a boolean";
  date: "a date";
  timestamp: "a timestamp";
  binary: "binary";
  array: "an array";
  map: "a map";
  struct: "a struct";
};

export type Numeric = "number" | "bigint" | "decimal";
export type Temporal = "date" | "timestamp";

/** The kinds a value may have. Null and `unknown` have none, so they fit anything. */
export type KindOf<V> = unknown extends V
  ? never
  : V extends string
    ? TextKind<V>
    : V extends number
      ? "number"
      : V extends Missing
        ? never
        : V extends boolean
          ? "boolean"
          : V extends bigint
            ? "bigint"
            : ObjectKind<V>;

type TextKind<V> = string extends V ? "text" : DecimalText extends V ? "decimal" : DateText extends V ? "date" : "text";

type ObjectKind<V> = V extends readonly unknown[]
  ? "array"
  : V extends Date
    ? "timestamp"
    : V extends Uint8Array
      ? "binary"
      : V extends ReadonlyMap<unknown, unknown>
        ? "map"
        : "struct";

/** A value's kind in words, as in "is a number". Of a mixed value, the kinds that are not `Allowed`. */
export type KindName<V, Allowed = never> = [KindOf<V>] extends [never]
  ? "null"
  : KindNames[Exclude<KindOf<V>, Allowed>];

/** The kinds that a rule wants, in words. */
export type ExpectedKind<K extends Kind> = [K] extends ["array" | "map"]
  ? "array" | "map" extends K
    ? "an array or map"
    : KindNames[K]
  : [K] extends [Numeric]
    ? "a number"
    : [K] extends [Temporal | "text"]
      ? "date" extends K
        ? "a date or timestamp"
        : KindNames[K]
      : "text" | "array" extends K
        ? "text or an array"
        : "text" extends K
          ? "text"
          : "number" | "date" extends K
            ? "a number or date"
            : KindNames[K];

/** The plain type of a value: what is left of a literal or branded type once the value has been changed. */
export type Widened<V> = V extends string
  ? { text: string; decimal: DecimalText; date: DateText }[TextKind<V>]
  : V extends number
    ? number
    : V extends boolean
      ? boolean
      : V extends bigint
        ? bigint
        : V extends undefined
          ? null
          : V;

/** Kinds that Spark converts into each other implicitly. */
type Family<K> = K extends Numeric ? Numeric : K extends Temporal ? Temporal : K;

/** Whether two values can be compared, or stand in one column. */
export type Compatible<A, B> = [KindOf<A>] extends [never]
  ? true
  : [KindOf<B>] extends [never]
    ? true
    : [KindOf<A> & Family<KindOf<B>>] extends [never]
      ? false
      : false extends CompatibleInside<Present<A>, Present<B>, KindOf<A>>
        ? false
        : true;

type CompatibleInside<A, B, K> = [A] extends [B]
  ? K extends "struct"
    ? SameNames<A, B>
    : true
  : K extends "array"
    ? Compatible<ElementOf<A>, ElementOf<B>>
    : K extends "map"
      ? Compatible<KeyOf<A>, KeyOf<B>> | Compatible<EntryOf<A>, EntryOf<B>>
      : K extends "struct"
        ? SameNames<A, B> | { [N in keyof A & keyof B]: Compatible<A[N], B[N]> }[keyof A & keyof B]
        : true;

type SameNames<A, B> = [keyof A, keyof B] extends [keyof B, keyof A] ? true : false;

/** The type of a column that holds values of any of these types. */
export type Common<V> =
  "timestamp" extends KindOf<V>
    ? Date | NullOf<V>
    : "decimal" extends KindOf<V>
      ? Exclude<V, bigint>
      : [KindOf<V>] extends [never]
        ? V
        : [KindOf<V>] extends ["array"]
          ? CommonArray<Present<V>> | NullOf<V>
          : V;

type Simple = Exclude<Kind, "array" | "map" | "struct">;

/** A column's type after coercion to another's, as of a date to a timestamp. Its nullability is kept. */
export type Beside<Own, Other> = KindOf<Other> extends KindOf<Own> & Simple ? Own : Common<Own | Present<Other>>;

type CommonArray<V, Whole = V> = V extends unknown ? ([Whole] extends [V] ? V : Common<ElementOf<Whole>>[]) : never;
