import type { Dataset } from "../../src/dataset/defaults.js";
import type { Actions } from "./actions.js";
import type { Place } from "./place.js";
import type { RowSteps } from "./steps.js";
import type { TableSteps } from "./table-steps.js";

export interface OnEngine extends Place {
  readonly dataset: Dataset<this["row"]>;
}

export interface InMemory extends OnEngine {
  readonly dataset: MemoryDataset<this["row"]>;
  readonly inMemory: true;
}

/** All that a `Dataset<T>` has. */
export interface DatasetMembers<out T> extends RowSteps<T>, TableSteps, Actions<T> {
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
