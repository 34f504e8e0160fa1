// DuckDB and Spark store data, not classes. A row that has been through one is a plain object, and bytes are a `Uint8Array`.
import type { IfResolved } from "../check.js";
import type { IsInstance } from "./objects.js";
import type { Atom, Callable, Scalar } from "./values.js";

/** Whether an engine would give back something other than a `T`. */
export type ChangedByEngine<T> = true extends IsInstance<T> | HoldsBuffer<T> ? true : false;

/** The type of a row that has been through an engine. A type that this does not change keeps its name. */
export type PlainData<T> = IfResolved<ChangedByEngine<T>, ChangedByEngine<T> extends true ? PlainValue<T> : T, T>;

type PlainValue<V> = unknown extends V
  ? V
  : V extends Uint8Array
    ? Uint8Array
    : V extends Atom
      ? V
      : V extends ReadonlyMap<infer K, infer E>
        ? Map<PlainValue<K>, PlainValue<E>>
        : V extends Scalar
          ? { [I in keyof V]: PlainValue<V[I]> }
          : { [K in keyof V as unknown extends V[K] ? K : V[K] extends Callable ? never : K]: PlainValue<V[K]> };

/** Includes `true` for a subclass of `Uint8Array`. The depth is bounded, since a type may contain itself. */
type HoldsBuffer<V, Depth extends 0[] = []> = unknown extends V
  ? false
  : V extends Uint8Array
    ? keyof V extends keyof Uint8Array
      ? false
      : true
    : V extends Atom
      ? false
      : Depth["length"] extends 5
        ? false
        : HoldsBuffer<V extends readonly (infer E)[] | ReadonlyMap<unknown, infer E> ? E : V[keyof V], [...Depth, 0]>;
