/** Steps */
export interface StepCode {
  /** Cause: a row fails `expect`, or a key repeats under `expectUnique` or on the "one" side of a join. Fix: correct the row that the message shows, or filter or deduplicate first. */
  EXPECTATION_FAILED: true;
  /** Cause: a bound of `explodeRange` is null. Fix: fill it, or skip such rows with `invalid: "drop"`. */
  INVALID_RANGE: true;
}
