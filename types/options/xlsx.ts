import type { CsvReadOptions } from "./read.js";
import type { WriteOptions } from "./write.js";

/**
 * Options of `read.xlsx`. `decimal` and `dateFormat` apply to cells that hold text.
 * @example
 * read.xlsx("orders.xlsx", Order, { sheet: "March", nullValue: "#N/A" });
 */
export interface XlsxReadOptions extends Omit<CsvReadOptions, "delimiter" | "encoding"> {
  /** The sheet's name, or its position from 0. The default is the first sheet that is not hidden. */
  sheet?: string | number | undefined;
}

/**
 * Options of `write.xlsx`.
 * @example
 * await orders.write.xlsx("orders.xlsx", { sheet: "Orders" });
 */
export interface XlsxWriteOptions extends Omit<WriteOptions, "partitionBy" | "compression"> {
  /** The sheet's name. The default is `"Sheet1"`. */
  sheet?: string | undefined;
  /** Whether the first row names the columns. The default is `true`. */
  header?: boolean | undefined;
}
