import type { ActionOptions } from "./actions.js";

/** What a write does when its path exists. `"overwritePartitions"` replaces only the partitions that the job writes. */
export type WriteMode = "error" | "overwrite" | "overwritePartitions" | "append" | "ignore";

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
export interface CsvWriteOptions<Names = readonly string[]> extends WriteOptions<Names>, CsvTextOptions {}

/**
 * Options of `toCsv` and `toCsvStream`.
 * @example
 * await toCsv(orders, { delimiter: ";", forSpreadsheet: true });
 */
export interface CsvTextOptions extends ActionOptions {
  /** Adds a byte-order mark, and quotes text that a spreadsheet would run as a formula. */
  forSpreadsheet?: boolean | undefined;
  /** Whether the first line names the columns. The default is `true`. */
  header?: boolean | undefined;
  /** The separator between cells. */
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
