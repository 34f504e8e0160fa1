/**
 * Options of `read.parquet`.
 * @example
 * read.parquet("orders/", Order, { rejects: "bad.jsonl" });
 */
export interface ParquetReadOptions {
  /** A file that gets one JSON line per bad row, or a callback. Without it, the first bad row stops the job. */
  rejects?: string | ((reject: Reject) => void) | undefined;
  /** The zone of times that name none, such as `"Europe/Berlin"`. The default is UTC. */
  timeZone?: string | undefined;
  /** The name of a further column, which holds the path of each row's file. */
  fileColumn?: string | undefined;
}

/**
 * Options of `read.json`.
 * @example
 * read.json("orders.jsonl", Order, { dateFormat: "dd/MM/yyyy" });
 */
export interface JsonReadOptions extends ParquetReadOptions {
  /** The text encoding, such as `"utf-16le"` or `"windows-1252"`. */
  encoding?: string | undefined;
  /** The decimal mark of numbers written as text. */
  decimal?: "." | "," | undefined;
  /** A Spark date pattern, such as `"dd/MM/yyyy"`. */
  dateFormat?: string | undefined;
}

/**
 * Options of `read.csv`. Each overrides what is otherwise detected.
 * @example
 * read.csv("orders.csv", Order, { delimiter: ";", decimal: "," });
 */
export interface CsvReadOptions extends JsonReadOptions {
  /** Whether the first line names the columns. The default is `true`. */
  header?: boolean | undefined;
  /** The separator between cells. */
  delimiter?: string | undefined;
  /** The text that stands for null, besides an empty cell. */
  nullValue?: string | undefined;
  /** The number of lines above the header. */
  skip?: number | undefined;
}

/**
 * A bad row, as the `rejects` callback gets it and the `rejects` file holds it.
 * @example
 * const bad: Reject[] = [];
 * const keep = (reject: Reject) => void bad.push(reject);
 */
export interface Reject {
  /** The file's path. A source that has none is named in angle brackets, such as `<stream>`. */
  readonly file: string;
  /** The line on which the row starts, from 1. Where there are no lines, the row's number. */
  readonly line: number;
  /** The first bad column, or a path such as `items[2].qty`. It is null if the row as a whole is broken. */
  readonly column: string | null;
  /** The bad value, or the text of a broken row. */
  readonly value: unknown;
  /** What is wrong, and the option that resolves it. */
  readonly reason: string;
}
