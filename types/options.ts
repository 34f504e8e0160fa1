/**
 * How far an action has come.
 * @example
 * await orders.count({ onProgress: ({ rows }) => console.log(rows) });
 */
export interface Progress {
  /** The rows handled so far. */
  rows: number;
  /** From 0 to 1, where the engine knows the total. */
  fraction?: number;
}

/**
 * What every awaited action takes.
 * @example
 * await orders.collect({ signal: AbortSignal.timeout(5000) });
 */
export interface ActionOptions {
  /** Stops the action. An aborted write leaves the old output as it was. */
  signal?: AbortSignal | undefined;
  /** Called now and then while the action runs, in place of the progress bar. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

/**
 * Options of `show` and `showString`.
 * @example
 * await orders.show(5, { truncate: false });
 */
export interface ShowOptions extends ActionOptions {
  /** The widest cell: `true` (the default) is 20 characters, `false` is no limit. */
  truncate?: boolean | number | undefined;
}

/**
 * Options of `explain` and `explainString`.
 * @example
 * await orders.explain({ analyze: true });
 */
export interface ExplainOptions extends ActionOptions {
  /** Runs the plan, and shows the rows into and out of each step. */
  analyze?: boolean | undefined;
}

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

/** What a write does when its path exists. */
export type WriteMode = "error" | "overwrite" | "append" | "ignore";

/** Parquet takes all four; CSV and JSON take `"none"` and `"gzip"`. */
export type Compression = "none" | "gzip" | "snappy" | "zstd";

/**
 * Options of `write.parquet` and `write.json`.
 * @example
 * await orders.write.parquet("out/", { mode: "overwrite", partitionBy: ["day"] });
 */
export interface WriteOptions<Names = readonly string[]> extends ActionOptions {
  /** The default is `"error"`. */
  mode?: WriteMode | undefined;
  /** Columns whose values become `name=value` folders. */
  partitionBy?: Names | undefined;
  compression?: Compression | undefined;
  /** Lets a job overwrite its own input although that erases columns which its schema left out. */
  dropUndeclared?: boolean | undefined;
}

/**
 * Options of `write.csv`.
 * @example
 * await orders.write.csv("orders.csv", { forSpreadsheet: true });
 */
export interface CsvWriteOptions<Names = readonly string[]> extends WriteOptions<Names> {
  /** Adds a byte-order mark, and quotes text that a spreadsheet would run as a formula. */
  forSpreadsheet?: boolean | undefined;
  /** Whether the first line names the columns. The default is `true`. */
  header?: boolean | undefined;
  /** What stands between two cells. */
  delimiter?: string | undefined;
}

/**
 * What a write resolves to.
 * @example
 * const { rows } = await orders.write.parquet("orders.parquet");
 */
export interface WriteResult {
  /** The number of rows written. */
  rows: number;
}
