/** rowcast/testing */
export interface TestingCode {
  /** Cause: `assertDatasetEqual` found other rows than it expected. Fix: see the missing and extra rows in the message. */
  ROWS_DIFFER: true;
}
