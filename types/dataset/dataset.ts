import type { IfResolved } from "../check.js";
import type { SchemaOrType } from "../schema/fit.js";
import type { ChangedByEngine, PlainData } from "../schema/plain.js";
import type { Infer } from "../schema/schema.js";
import type { Actions } from "./actions.js";
import type { CombineSteps } from "./combine-steps.js";
import type { DatasetAt, HasRow, KeepsObjects, Place, Stored, Synchronous } from "./place.js";
import type { RowSteps } from "./steps.js";
import type { TableSteps } from "./table-steps.js";

export interface OnEngine extends Place {
  readonly dataset: Dataset<this["row"]>;
}

export interface InMemory extends OnEngine {
  readonly dataset: MemoryDataset<this["row"]>;
  readonly inMemory: true;
}

export interface ObjectsInMemory extends InMemory {
  readonly dataset: ObjectDataset<this["row"]>;
  readonly objects: true;
}

export interface AsyncObjects extends OnEngine {
  readonly dataset: AsyncObjectDataset<this["row"]>;
  readonly objects: true;
}

/** Rows that are still in this process, but that the next step which is not a closure takes through an engine. */
export interface BeforeEngine extends Place {
  readonly dataset: Dataset<PlainData<this["row"]>>;
  readonly beforeEngine: true;
}

/** The dataset of rows that this process has made, or has passed on unchanged. */
export type InProcess<P extends Place, Row> = P extends Synchronous | KeepsObjects | { streaming: true }
  ? DatasetAt<P, Row>
  : P extends OnEngine | BeforeEngine
    ? IfResolved<
        ChangedByEngine<Row>,
        ChangedByEngine<Row> extends true ? EngineInput<Row> : Dataset<Row>,
        Dataset<Row>
      >
    : DatasetAt<P, Row>;

/** The result of a step that only chooses rows. */
export type Chosen<Self> = IfResolved<
  Self,
  Self extends HasRow<infer Row, BeforeEngine> ? DatasetAt<BeforeEngine, Row> : Self,
  Self
>;

/** The place of rows that must be awaited. */
export type AsyncPlace<P> = P extends KeepsObjects ? AsyncObjects : OnEngine;

/** A schema makes a table of objects. */
type TablePlace<P extends Place> = P extends KeepsObjects ? (P extends Synchronous ? InMemory : OnEngine) : P;

/** The dataset of a closure's results, with a schema or without one. */
export type Mapped<P extends Place, Result, S> = S extends SchemaOrType
  ? DatasetAt<TablePlace<P>, Infer<S>>
  : InProcess<P, Stored<Result, P>>;

/**
 * Lazy, immutable rows of the type `T`, on any engine. Nothing runs until an action is awaited.
 *
 * @example
 * const newest = <T extends { id: string; at: Date }>(rows: Dataset<T>): Dataset<T> =>
 *   rows.orderBy(desc("at")).dropDuplicates(["id"]);
 */
export interface Dataset<out T> extends RowSteps<T>, TableSteps, CombineSteps, Actions<T> {
  /** Exists only for the compiler. As the first member, it keeps the message short where a row does not fit. */
  readonly "~row": T;
  readonly "~place": OnEngine;
}

/**
 * A dataset in this process, which can also be read synchronously: by `toArray()` or `for...of`.
 * @example
 * for (const ticket of Dataset.from(cart).explodeQuantity("qty")) console.log(ticket.sku);
 */
export interface MemoryDataset<out T> extends Dataset<T>, Iterable<T> {
  readonly "~place": InMemory;
  /**
   * All the rows, at once.
   * @example
   * const tickets = Dataset.from(cart).replicate(2).toArray();
   */
  toArray(): T[];
}

/**
 * The `MemoryDataset` that `Dataset.of` gives. The results of its closures keep their own types, optional fields included.
 * @example
 * const tickets: ObjectDataset<Line> = Dataset.of(cart).explodeQuantity("qty");
 */
export interface ObjectDataset<out T> extends MemoryDataset<T> {
  readonly "~place": ObjectsInMemory;
}

/**
 * An `ObjectDataset` whose rows must be awaited, since they come from an async source or from `mapAsync`.
 * @example
 * const orders: AsyncObjectDataset<Order> = Dataset.of(fetchPages);
 */
export interface AsyncObjectDataset<out T> extends Dataset<T> {
  readonly "~place": AsyncObjects;
}

/**
 * A dataset of class instances or `Buffer`s on DuckDB or Spark. Closures and actions see them as they are. Any other
 * step runs in the engine, and gives plain objects and `Uint8Array`s.
 * @example
 * const lines: EngineInput<Line> = read.csv("orders.csv", Order).map((order) => new Line(order));
 */
export interface EngineInput<out T> extends Dataset<T> {
  readonly "~place": BeforeEngine;
}
