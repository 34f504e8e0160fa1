/**
 * Options of `read.parquet`.
 * @example
 * read.parquet("orders/", Order, { rejects: "bad.jsonl" });
 */
export interface ParquetReadOptions {
  /** A file that gets one JSON line per bad row. Without it, the first bad row stops the job. */
  rejects?: string | undefined;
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
  /** What stands between two cells. */
  delimiter?: string | undefined;
  /** The text that stands for null, besides an empty cell. */
  nullValue?: string | undefined;
  /** The number of lines above the header. */
  skip?: number | undefined;
}
