import type { IfResolved, IsUnion } from "../check.js";
import type { AnyKey, Padded } from "./objects.js";
import type { Atom, Callable, Scalar } from "./values.js";

/**
 * The row type that values of `T` have inside a dataset, where null is the only missing value: optional and
 * `undefined` fields become nullable. A type that has none keeps its name.
 * @example
 * type Row = Normalized<{ id: string; note?: string }>; // { id: string; note: string | null }
 */
export type Normalized<T> = IfResolved<NeedsNormalizing<T>, NormalizedValue<T>, T>;

type NormalizedValue<T> =
  true extends NeedsNormalizing<T> ? Rebuilt<Exclude<T, Scalar>> | NormalizedScalar<Extract<T, Scalar>> : T;

type NormalizedScalar<T> = T extends undefined
  ? null
  : true extends NeedsNormalizing<T>
    ? T extends ReadonlyMap<infer K, infer V>
      ? Map<K, NormalizedValue<V>>
      : T extends (infer E)[]
        ? NormalizedValue<E>[]
        : T extends readonly (infer E)[]
          ? readonly NormalizedValue<E>[]
          : T
    : T;

/**
 * TypeScript types an array literal of differing rows as a union, which is merged here into one row type. A tagged
 * union stays a union, and each member admits the null keys that it is given for the fields of the others.
 */
type Rebuilt<T> = [T] extends [never]
  ? never
  : IsUntaggedUnion<T> extends true
    ? Merged<T, AnyKey<T>>
    : Padded<Members<T>, null>;
type Members<T> = T extends unknown ? { [K in keyof T]-?: NormalizedValue<T[K]> } : never;

type Merged<T, Keys extends PropertyKey> = { [K in Keys]: NormalizedValue<WithoutEmptyArray<FieldOf<T, K>>> } & {};
type FieldOf<T, K> = T extends unknown ? (K extends keyof T ? T[K] : null) : never;

/** `[]` beside `[1]` has the type `never[]`. */
type WithoutEmptyArray<V> = [Exclude<V, never[] | null | undefined>] extends [never] ? V : Exclude<V, never[]>;

type IsUntaggedUnion<T> = true extends IsUnion<T> ? ([Tag<T, keyof T>] extends [never] ? true : false) : false;
type NeedsPadding<T> = [AnyKey<T>] extends [keyof T] ? IsUntaggedUnion<T> : true;
type Tag<T, K extends keyof T> = K extends unknown
  ? [T[K]] extends [string | number]
    ? string extends T[K]
      ? never
      : number extends T[K]
        ? never
        : K
    : never
  : never;

/** Includes `true` if anything needs rebuilding. The depth is bounded, since a type may contain itself. */
type NeedsNormalizing<T, Depth extends 0[] = []> = unknown extends T
  ? false
  : [T] extends [Atom]
    ? undefined extends T
      ? true
      : false
    : Depth["length"] extends 5
      ? false
      : NeedsPadding<Exclude<T, Scalar>> | NeedsNormalizingInside<T, [...Depth, 0]>;

type NeedsNormalizingInside<T, Depth extends 0[]> = T extends Atom | ReadonlySet<unknown>
  ? NeedsNormalizing<Extract<T, undefined>>
  : T extends readonly (infer E)[] | ReadonlyMap<unknown, infer E>
    ? NeedsNormalizing<E, Depth>
    : NeedsNormalizingField<T, keyof T, Depth>;

type NeedsNormalizingField<T, K extends keyof T, Depth extends 0[]> = K extends unknown
  ? T[K] extends Callable
    ? false
    : NeedsNormalizing<T[K], Depth>
  : never;
