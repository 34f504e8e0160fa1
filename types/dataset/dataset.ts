import type { Place } from "../plan/place.js";
import type { PlainData } from "../schema/plain.js";
import type { Actions } from "./actions.js";
import type { CombineSteps } from "./combine-steps.js";
import type { RowSteps } from "./steps.js";
import type { TableSteps } from "./table-steps.js";

/**
 * The `Place` of a `Dataset`. Places appear in declarations that the compiler writes.
 * @example
 * type Totals = GroupedDataset<Order, "sku", OnEngine>;
 */
export interface OnEngine extends Place {
  readonly dataset: Dataset<this["row"]>;
  readonly instances: EngineInput<this["row"]>;
  readonly table: OnEngine;
  readonly awaited: OnEngine;
}

/** The place of a `MemoryDataset`. @example type Where = MemoryDataset<Order>["~place"]; */
export interface InMemory extends OnEngine {
  readonly dataset: MemoryDataset<this["row"]>;
  readonly table: InMemory;
  readonly inMemory: true;
}

/** The place of an `ObjectDataset`. @example type Where = ObjectDataset<Line>["~place"]; */
export interface ObjectsInMemory extends InMemory {
  readonly dataset: ObjectDataset<this["row"]>;
  readonly awaited: AsyncObjects;
  readonly objects: true;
}

/** The place of an `AsyncObjectDataset`. @example type Where = AsyncObjectDataset<Line>["~place"]; */
export interface AsyncObjects extends OnEngine {
  readonly dataset: AsyncObjectDataset<this["row"]>;
  readonly awaited: AsyncObjects;
  readonly objects: true;
}

/** The place of an `EngineInput`. @example type Where = EngineInput<Line>["~place"]; */
export interface BeforeEngine extends Place {
  readonly instances: EngineInput<this["row"]>;
  readonly table: OnEngine;
  readonly awaited: OnEngine;
  readonly dataset: Dataset<PlainData<this["row"]>>;
  readonly beforeEngine: true;
}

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
