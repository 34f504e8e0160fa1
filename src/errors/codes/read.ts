/** Reading files */
export interface ReadCode {
  /** Cause: no file matches a path. Fix: correct the path or glob. */
  FILE_NOT_FOUND: true;
  /** Cause: a file is empty, cut short, damaged, unreadable or in another format. Fix: export it again, or use the reader for its format. */
  INVALID_FILE: true;
  /** Cause: a file's bytes are not text in the encoding that was detected or given. Fix: pass the `encoding` option. */
  INVALID_ENCODING: true;
  /** Cause: a file lacks a declared column. Fix: correct the schema, or pass `header`, `delimiter` or `skip`. */
  MISSING_COLUMN: true;
  /** Cause: a row has too many or too few cells, a broken quote, or is not a JSON object. Fix: correct it, or read with `rejects`. */
  MALFORMED_ROW: true;
  /** Cause: a date, a number or the delimiter can be read in two ways, and the file does not show which. Fix: pass `dateFormat`, `decimal` or `delimiter`. */
  AMBIGUOUS_INPUT: true;
}
