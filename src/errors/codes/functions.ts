/** Functions */
export interface FunctionCode {
  /** Cause: a result does not fit its type, or a long is past 2^53. Fix: cast to a wider type, or declare `t.bigint`. */
  OVERFLOW: true;
  /** Cause: a division or remainder by zero. Fix: use `tryDivide`, or guard with `when`. */
  DIVIDE_BY_ZERO: true;
  /** Cause: a value cannot be cast or parsed to the type asked for. Fix: correct it, or use `tryCast`. */
  INVALID_CAST: true;
  /** Cause: an array position is out of bounds, or is 0 where positions count from 1. Fix: use `get` or `tryElementAt`. */
  INVALID_INDEX: true;
}
