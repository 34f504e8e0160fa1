import type { Chosen } from "../plan/place.js";
import type { ClosureSteps } from "./closure-steps.js";
import type { GenerateSteps } from "./generate-steps.js";
import type { ShapeSteps } from "./shape-steps.js";

/** The steps that datasets and streams share. Each returns the same kind of dataset as `this`. */
export interface RowSteps<out T> extends ClosureSteps<T>, ShapeSteps, GenerateSteps {
  /**
   * Keeps one of each set of equal rows.
   * @example
   * events.distinct();
   */
  distinct<Self>(this: Self): Chosen<Self>;
}
