import type { IsUnion, Settled } from "../check.js";
import type { Atom, Callable, Scalar } from "./values.js";

/**
 * The row type that values of `T` have inside a dataset, where null is the only missing value: optional and
 * `undefined` fields become nullable. A type that has none keeps its name.
 * @example
 * type Row = Normalized<{ id: string; note?: string }>; // { id: string; note: string | null }
 */
export type Normalized<T> = Settled<IsLoose<T>, Tightened<T>, T>;

type Tightened<T> = true extends IsLoose<T> ? Rebuilt<Exclude<T, Scalar>> | TightenedScalar<Extract<T, Scalar>> : T;

type TightenedScalar<T> = T extends undefined
  ? null
  : true extends IsLoose<T>
    ? T extends ReadonlyMap<infer K, infer V>
      ? Map<K, Tightened<V>>
      : T extends (infer E)[]
        ? Tightened<E>[]
        : T extends readonly (infer E)[]
          ? readonly Tightened<E>[]
          : T
    : T;

/** An array literal of unlike rows is a union to TypeScript and one table to us. A tagged union stays a union. */
type Rebuilt<T> = [T] extends [never]
  ? never
  : IsRagged<T> extends true
    ? Merged<T, AnyKey<T>>
    : T extends unknown
      ? { [K in keyof T]-?: Tightened<T[K]> }
      : never;

type Merged<T, Keys extends PropertyKey> = { [K in Keys]: Tightened<Pooled<FieldOf<T, K>>> } & {};
type AnyKey<T> = T extends unknown ? keyof T : never;
type FieldOf<T, K> = T extends unknown ? (K extends keyof T ? T[K] : null) : never;

/** `[]` beside `[1]` has the type `never[]`. */
type Pooled<V> = [Exclude<V, never[] | null | undefined>] extends [never] ? V : Exclude<V, never[]>;

type IsRagged<T> = true extends IsUnion<T> ? ([Tag<T, keyof T>] extends [never] ? true : false) : false;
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
type IsLoose<T, Depth extends 0[] = []> = unknown extends T
  ? false
  : [T] extends [Atom]
    ? undefined extends T
      ? true
      : false
    : Depth["length"] extends 5
      ? false
      : IsRagged<Exclude<T, Scalar>> | IsLooseInside<T, [...Depth, 0]>;

type IsLooseInside<T, Depth extends 0[]> = T extends Atom | ReadonlySet<unknown>
  ? IsLoose<Extract<T, undefined>>
  : T extends readonly (infer E)[] | ReadonlyMap<unknown, infer E>
    ? IsLoose<E, Depth>
    : IsLooseField<T, keyof T, Depth>;

type IsLooseField<T, K extends keyof T, Depth extends 0[]> = K extends unknown
  ? T[K] extends Callable
    ? false
    : IsLoose<T[K], Depth>
  : never;
