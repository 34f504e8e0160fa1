/** Writing files, and S3 */
export interface WriteCode {
  /** Cause: the output exists and `mode` is `"error"`. Fix: choose another path, or `mode: "overwrite"`, `"append"` or `"ignore"`. */
  OUTPUT_EXISTS: true;
  /** Cause: an overwrite would erase files that are not a dataset's. Fix: move them, or choose another folder. */
  FOREIGN_FILES: true;
  /** Cause: an overwrite of the job's own input would erase columns that its schema left out. Fix: declare them, or pass `dropUndeclared: true`. */
  UNDECLARED_COLUMNS: true;
  /** Cause: another writer holds or has changed the path. Fix: run the job again when that writer is done. */
  WRITE_CONFLICT: true;
  /** Cause: the disk or S3 refused an operation (no space, no permission, no connection). Fix: remove the cause that the message names. */
  STORAGE_FAILED: true;
}
