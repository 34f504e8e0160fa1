/** Schemas, plans and actions */
export interface CoreCode {
  /** Cause: a step names a column or struct field that the rows do not have. Fix: use a name that the message lists. */
  UNKNOWN_COLUMN: true;
  /** Cause: two columns would share a name, or differ only by case. Fix: rename or drop one, or use `as`, `pos`, `key`, `value` or `index`. */
  DUPLICATE_COLUMN: true;
  /** Cause: a SQL expression calls a function that rowcast lacks. Fix: use one from docs/functions.md, or a closure. */
  UNKNOWN_FUNCTION: true;
  /** Cause: a step or function got a column of the wrong type. Fix: pass another column, or `cast` it. */
  TYPE_MISMATCH: true;
  /** Cause: two datasets, or an append and its folder, have different columns. Fix: select, rename or cast until they agree. */
  SCHEMA_MISMATCH: true;
  /** Cause: a SQL expression or DDL string does not parse. Fix: correct the text at the position that the message gives. */
  SYNTAX_ERROR: true;
  /** Cause: a generator, aggregate or window function stands where it cannot, or a predicate was lost to `&&` or `||`. Fix: follow the message. */
  INVALID_EXPRESSION: true;
  /** Cause: an argument or option has a value that the call does not take. Fix: pass one that the message names. */
  INVALID_ARGUMENT: true;
  /** Cause: a value does not fit its column's type. Fix: correct the value or the schema, or read with `rejects`. */
  INVALID_VALUE: true;
  /** Cause: a non-null column holds a null. Fix: declare it `.nullable()`, correct the data, or read with `rejects`. */
  NULL_VALUE: true;
  /** Cause: a count of copies is null, negative or a fraction. Fix: correct it; `invalid: "drop"` skips null and negative counts. */
  INVALID_COUNT: true;
  /** Cause: the result cannot be held in one array. Fix: use `take`, `count`, iteration or `write`. */
  TOO_MANY_ROWS: true;
  /** Cause: `first` or `reduce` ran on no rows. Fix: use `take(1)`, or check `count()`. */
  EMPTY_DATASET: true;
  /** Cause: a value that no column type describes must be compared or handed to an engine. Fix: drop the column, or map it to plain data. */
  OPAQUE_VALUE: true;
  /** Cause: input is longer or more deeply nested than a stated limit. Fix: split or flatten it. */
  LIMIT_EXCEEDED: true;
  /** Cause: this engine cannot give Spark's result for the request. Fix: see docs/spark-differences.md, or use a closure. */
  UNSUPPORTED: true;
  /** Cause: the action's `signal` was aborted. Fix: none is needed; a write leaves the old data. */
  ABORTED: true;
  /** Cause: a dataset was used after its engine's `close()`. Fix: close the engine last. */
  ENGINE_CLOSED: true;
  /** Cause: an engine failed for a reason that has no code of its own. Fix: read the message and `cause`. */
  ENGINE_FAILED: true;
  /** Cause: an optional package is not installed. Fix: run the command in the message. */
  MISSING_DEPENDENCY: true;
}
