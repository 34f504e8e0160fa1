import type { Checked, CheckResult, IfResolved } from "../check.js";
import type { StructFields } from "../functions/results.js";
import type { SchemaOrType } from "../schema/fit.js";
import type { Normalized } from "../schema/normalize.js";
import type { HasPrivateFields, OptionalKeys } from "../schema/objects.js";
import type { ChangedByEngine, PlainData } from "../schema/plain.js";
import type { Field, OptionalField } from "../schema/row.js";
import type { Infer } from "../schema/schema.js";

/**
 * Where a dataset's rows live (memory, an engine, a stream), which decides its methods. A place is a higher-kinded
 * type, a function from a row type to a dataset type: it defines `dataset` in terms of `this["row"]`.
 */
export interface Place {
  readonly row: unknown;
  readonly dataset: unknown;
  /** The dataset type for class instances and `Buffer`s, until an engine turns them into plain data. */
  readonly instances: unknown;
  /** The place of the same rows under a schema. */
  readonly table: Place;
  /** The place of the same rows once they must be awaited. */
  readonly awaited: Place;
}

/** The dataset of `Row` in a place. */
export type DatasetAt<P extends Place, Row> = (P & { readonly row: Row })["dataset"];

/**
 * What the compiler knows of a dataset; neither property exists at run time. A step reads its row from `this` rather
 * than from the interface's type parameter, which keeps datasets covariant.
 */
export interface HasRow<Row, P extends Place = Place> {
  readonly "~row": Row;
  readonly "~place": P;
}

/** Marks the places of `Dataset.of`: their rows are the caller's objects, not those of a table. */
export type KeepsObjects = { readonly objects: true };

/** The type that values of `T` have once they are in a place. */
export type Stored<T, P> = P extends KeepsObjects ? T : Normalized<T>;

/**
 * After `Dataset.of`, a column that is inferred from the rows is absent if no row has it. This applies that rule to
 * `Names`.
 */
export type Unseen<F extends Field, Names, P> = P extends KeepsObjects
  ? F extends Field<Names>
    ? OptionalField<F["name"], F["value"]>
    : F
  : F;

/** The fields of a struct as columns. */
export type Spread<V, P> = Unseen<StructFields<V>, null extends V ? string : OptionalKeys<V>, P>;

/** The `this` of a step that copies rows. */
export type Copyable<Row, P extends Place> = Checked<HasRow<Row, P>, P extends KeepsObjects ? CanCopy<Row> : "ok">;
type CanCopy<Row> = Row extends unknown
  ? CheckResult<HasPrivateFields<Row> extends true ? "a row with private fields cannot be copied: map it first" : never>
  : never;

export type Synchronous = { readonly inMemory: true };

type EntersEngine = { readonly beforeEngine: true };

/** The dataset of rows that this process has made, or has passed on unchanged. */
export type InProcess<P extends Place, Row> = P extends Synchronous | KeepsObjects | { streaming: true }
  ? DatasetAt<P, Row>
  : IfResolved<
      ChangedByEngine<Row>,
      ChangedByEngine<Row> extends true ? (P & { readonly row: Row })["instances"] : DatasetAt<P["table"], Row>,
      DatasetAt<P["table"], Row>
    >;

/** The dataset of a closure's results, with a schema or without one. */
export type Mapped<P extends Place, Result, S> = S extends SchemaOrType
  ? DatasetAt<P["table"], Infer<S>>
  : InProcess<P, Stored<Result, P>>;

/** The result of a step that only filters or reorders rows. */
export type Chosen<Self> = IfResolved<
  Self,
  Self extends HasRow<infer Row, infer P extends Place & EntersEngine> ? DatasetAt<P, Row> : Self,
  Self
>;

/** Where two datasets are combined. Data in memory goes to the other side's engine, and objects in memory stay objects. */
export type CommonPlace<P extends Place, Other extends Place> = P extends Synchronous
  ? [P, Other] extends [KeepsObjects, Synchronous]
    ? P
    : Other
  : Other extends Synchronous | KeepsObjects
    ? P
    : Other;

/** The rows of one side, as they are in the common place. On an engine, objects become a table of plain data. */
export type Moved<Row, From, To> = To extends KeepsObjects | Synchronous
  ? Row
  : From extends KeepsObjects
    ? PlainData<Normalized<Row>>
    : From extends Synchronous | EntersEngine
      ? PlainData<Row>
      : Row;
