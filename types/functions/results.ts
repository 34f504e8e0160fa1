// The result types that do not fit on a function's line of the table.
import type { IsLiteral } from "../check.js";
import type { ParseType } from "../schema/ddl.js";
import type { Field, FieldsNamed, KnownNames, RowOf } from "../schema/row.js";
import type {
  AsRead,
  Beside,
  DateText,
  DecimalText,
  ElementOf,
  EntryOf,
  KeyOf,
  KindOf,
  Nulled,
  NullOf,
  Numeric,
  Present,
  Scalar,
  Temporal,
  Widened,
} from "../schema/values.js";
import type { KindsOf, Operand, Unified, ValueOf } from "./operand.js";

/** A number computed from `V`: of the same numeric type, but no longer a literal or a brand. */
export type Computed<V> = unknown extends V ? unknown : [Present<V>] extends [never] ? number : Widened<Present<V>>;

/** Division and averages leave only decimals exact. */
export type Fraction<V> = unknown extends V ? unknown : Computed<V extends bigint ? number : V>;

/** A date plus or minus days is a date. */
export type Sum<Args extends unknown[]> =
  "date" extends KindsOf<Args[number]> ? DateText : Computed<Unified<Args[number]>>;

export type Integral<V> = unknown extends V
  ? unknown
  : "decimal" extends KindOf<V>
    ? number
    : "bigint" extends KindOf<V>
      ? bigint
      : number;

/** With a scale, `ceil` and `floor` give a decimal, but an inferred number stays one. */
export type Scaled<V, Scale> = [Scale] extends [never] ? Computed<V> : Exclude<Computed<V>, bigint> | DecimalText;

export type Concatenated<V> = unknown extends V
  ? unknown
  : "array" extends KindOf<V>
    ? ElementOf<V>[]
    : [KindOf<V>] extends ["binary"]
      ? [KindOf<V>] extends [never]
        ? string
        : Uint8Array
      : string;

/** Null only if every argument may be. */
export type FirstPresent<Args extends unknown[]> =
  Present<Unified<Args[number]>> | (true extends NeverNull<Args[number]> ? never : null);
type NeverNull<A> = A extends unknown ? ([NullOf<ValueOf<A>>] extends [never] ? true : false) : never;

/** The arguments at even positions, and those at odd ones. */
export type Evens<Args, Found = never> = Args extends [infer First, unknown, ...infer Rest]
  ? Evens<Rest, Found | First>
  : Found | (Args extends (infer Last)[] ? Last : never);
export type Odds<Args> = Args extends [unknown, ...infer Rest] ? Evens<Rest> : Evens<Args>;

/** The value of `when(c1, v1, c2, v2, ..., otherwise?)`. */
export type Branches<Args, Found = never> = Args extends [unknown, infer Value, ...infer Rest]
  ? Branches<Rest, Found | Value>
  : Unified<Found | (Args extends [infer Otherwise] ? Otherwise : null)>;

/** What has the fields that a name can reach: a struct, or the structs of an array. */
export type StructIn<V> = V extends readonly (infer Element)[] ? Present<Element> : V extends Scalar ? never : V;

/** A dictionary may lack any key. */
type FieldNamed<V, Name> = Name extends keyof StructIn<V>
  ? Nulled<StructIn<V>[Name]> | (Name extends KnownNames<StructIn<V>> ? never : null)
  : string extends keyof StructIn<V>
    ? Nulled<StructIn<V>[keyof StructIn<V>]> | null
    : unknown;

/** `x[key]` and `x.key`: an element, a map's value, a struct's field, or that field of each struct of an array. */
export type Item<V, Key> = unknown extends V
  ? unknown
  : "map" extends KindOf<V>
    ? EntryOf<V> | null
    : "struct" extends KindOf<V>
      ? FieldNamed<V, Key>
      : Key extends string
        ? (FieldNamed<V, Key> | NullOf<ElementOf<V>>)[]
        : ElementOf<V>;

type NameOf<A, Otherwise> = A extends { "~name": infer Name extends string }
  ? IsLiteral<Name> extends true
    ? Name
    : Otherwise
  : Otherwise;
type Ordinal = ["col1", "col2", "col3", "col4", "col5", "col6", "col7", "col8", "col9", ...string[]];
type OrdinalAt<I> = I extends keyof Ordinal ? Ordinal[I] & string : string;

export type FieldNames<Args extends unknown[]> = { [I in keyof Args]: NameOf<Args[I], OrdinalAt<I>> };

export type StructOf<Args extends unknown[]> = RowOf<
  { [I in keyof Args]: Field<NameOf<Args[I], OrdinalAt<I>>, ValueOf<Args[I]>> }[number]
>;

export type NamedStruct<Args, Found extends Field = never> = Args extends [infer Name, infer Value, ...infer Rest]
  ? NamedStruct<Rest, Found | (Name extends string ? Field<Name, ValueOf<Value>> : Field<string>)>
  : Args extends []
    ? RowOf<Found>
    : Record<string, unknown>;

export type Zipped<Args extends unknown[]> = RowOf<
  {
    [I in keyof Args]: Field<NameOf<Args[I], I extends string ? I : string>, ElementOf<ValueOf<Args[I]>> | null>;
  }[number]
>;

/** Parsed JSON may lack any part. */
export type FromJson<Target> = Lacking<Target extends { "~row": infer Row } ? Row : CastTo<Target>>;
export type Lacking<V> =
  | null
  | (V extends (infer E)[]
      ? Lacking<E>[]
      : V extends Map<infer K, infer E>
        ? Map<Widened<K>, Lacking<E>>
        : V extends Scalar
          ? Widened<V>
          : unknown extends V
            ? unknown
            : { [K in keyof V]: Lacking<V[K]> });

/** What `explode` gives. `Outer` is `null` for the outer forms. */
export type Exploded<V, Outer = never> =
  "map" extends KindOf<V>
    ? [Field<"key", KeyOf<V> | Outer>, Field<"value", EntryOf<V> | Outer>]
    : [Field<"col", ElementOf<V> | Outer>];
export type Positioned<V, Outer = never> = [Field<"pos", number | Outer>, ...Exploded<V, Outer>];

/** The fields of an array's structs. Their order is not known, so this is an array rather than a tuple. */
export type Inlined<V, Outer = never> = StructFields<ElementOf<V> | Outer>[];

/** The fields of a struct as columns. They may be null if the struct may be. */
export type StructFields<V> = unknown extends V
  ? Field<string>
  : OrNull<FieldsNamed<Present<V>, keyof Present<V>>, NullOf<V>>;
type OrNull<F extends Field, Null> = F extends unknown ? Field<F["name"], AsRead<F["value"]> | Null> : never;

/** The elements that two arrays share are null only if those of both may be. */
export type Shared<A, B> = Present<Beside<A, B>> | (NullOf<A> & NullOf<B>);

export type Appended<V, Added> = Unified<Operand<ElementOf<V>, never> | Added>;

/** The elements of an array that has been compared with a value, and so converted to their common type. */
export type Searched<V, Needle> =
  KindOf<Appended<V, Needle>> extends KindOf<ElementOf<V>>
    ? ElementOf<V>
    : Present<Appended<V, Needle>> | NullOf<ElementOf<V>>;

export type CastTo<Target> = Target extends { "~type": infer V }
  ? Present<V>
  : Target extends string
    ? ParseType<Target> extends { value: infer V }
      ? V
      : unknown
    : unknown;

/** `lag` and `lead` give their default, or null, past the end of the window. */
export type Shifted<Args extends unknown[], Default = Args extends { 2: infer Given } ? Given : null> =
  KindsOf<Args[0]> extends Numeric | Temporal
    ? Widened<ValueOf<Args[0]>> | NullOf<ValueOf<Default>>
    : Unified<Args[0] | Default>;

/** `aggregate` gives what its last lambda gives, or else its accumulator. */
export type Folded<Args extends unknown[]> = Args extends { 3: infer Finished }
  ? ValueOf<Finished>
  : Unified<Args[1] | Args[2]>;

/** The parameters of the lambda that follows the arguments `Earlier`. */
export type LambdaParameters<
  Name,
  Earlier extends unknown[],
  E = ElementOf<ValueOf<Earlier[0]>>,
> = Name extends "zip_with"
  ? [E | null, ElementOf<ValueOf<Earlier[1]>> | null]
  : Name extends "aggregate"
    ? [Earlier extends { 2: unknown } ? Folded<Earlier> : Widened<ValueOf<Earlier[1]>>, E]
    : [E, Name extends "array_sort" ? E : number];
