/** Reading files */
export interface ReadCode {
  /** Cause: no file matches a path. Fix: correct the path or glob. */
  FILE_NOT_FOUND: true;
}
