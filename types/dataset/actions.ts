import type { XlsxWriteOptions } from "../options/xlsx.js";
import type {
  ActionOptions,
  CsvWriteOptions,
  ExplainOptions,
  ShowOptions,
  WriteOptions,
  WriteResult,
} from "../options.js";
import type { HasRow, Moved, Place } from "../plan/place.js";
import type { EachColumn, Name } from "../schema/columns.js";
import type { AsRecord } from "../schema/row.js";
import type { Schema } from "../schema/schema.js";

/**
 * Writes a dataset to files. A write is staged and then swapped in, so a failed one loses nothing.
 * @example
 * await orders.write.parquet("orders.parquet", { mode: "overwrite" });
 */
export interface Writer<out T = unknown> {
  /** Exists only for the compiler. */
  readonly "~written": T;
  /**
   * Writes Parquet: one file if the path ends in `.parquet`, else a folder of parts.
   * @example
   * await orders.write.parquet("out/", { partitionBy: ["day"] });
   */
  parquet<Row, const Names extends readonly Name<Row>[]>(
    this: { "~written": Row },
    path: string,
    options?: WriteOptions<EachColumn<Row, Names>>,
  ): Promise<WriteResult>;
  /**
   * Writes CSV: one file if the path ends in `.csv` or `.tsv`, else a folder of parts.
   * @example
   * await orders.write.csv("orders.csv", { forSpreadsheet: true });
   */
  csv<Row, const Names extends readonly Name<Row>[]>(
    this: { "~written": Row },
    path: string,
    options?: CsvWriteOptions<EachColumn<Row, Names>>,
  ): Promise<WriteResult>;
  /**
   * Writes JSON Lines: one file if the path ends in `.json`, `.jsonl` or `.ndjson`, else a folder of parts.
   * @example
   * await orders.write.json("orders.jsonl.gz");
   */
  json<Row, const Names extends readonly Name<Row>[]>(
    this: { "~written": Row },
    path: string,
    options?: WriteOptions<EachColumn<Row, Names>>,
  ): Promise<WriteResult>;
  /**
   * Writes a workbook of one sheet. Text stays text, whatever it looks like. Not on Spark.
   * @example
   * await orders.write.xlsx("orders.xlsx", { sheet: "Orders" });
   */
  xlsx(path: string, options?: XlsxWriteOptions): Promise<WriteResult>;
}

/** The actions, which run a dataset's plan. `for await` reads the rows as they come. */
export interface Actions<out T> extends AsyncIterable<T> {
  /**
   * All the rows.
   * @example
   * const rows = await orders.collect();
   */
  collect(options?: ActionOptions): Promise<T[]>;
  /**
   * The number of rows.
   * @example
   * const lines = await orders.count();
   */
  count(options?: ActionOptions): Promise<number>;
  /**
   * Whether there is no row. At most one is computed.
   * @example
   * if (await orders.isEmpty()) return;
   */
  isEmpty(options?: ActionOptions): Promise<boolean>;
  /**
   * The rows in arrays of `size`, of which the last may be shorter. They are computed as they are asked for.
   * @example
   * for await (const batch of orders.batches(1000)) await insert(batch);
   */
  batches(size: number, options?: ActionOptions): AsyncIterable<T[]>;
  /**
   * The names of the columns, in order.
   * @example
   * const header = await orders.columns();
   */
  columns(options?: ActionOptions): Promise<string[]>;
  /**
   * The columns and their types, as a schema that any read takes.
   * @example
   * const more = read.csv("more.csv", await orders.schema());
   */
  schema<Row, P extends Place>(
    this: HasRow<Row, P>,
    options?: ActionOptions,
  ): Promise<Schema<AsRecord<Moved<Row, P, Place>>>>;
  /**
   * The first rows. The rest are not computed.
   * @example
   * const sample = await orders.take(5);
   */
  take(count: number, options?: ActionOptions): Promise<T[]>;
  /**
   * The first row. It is an error if there is none.
   * @example
   * const newest = await orders.orderBy(desc("at")).first();
   */
  first(options?: ActionOptions): Promise<T>;
  /**
   * Calls a function with each row, in this process.
   * @example
   * await orders.foreach((order) => console.log(order.sku));
   */
  foreach(visit: (row: T) => unknown, options?: ActionOptions): Promise<void>;
  /**
   * Folds the rows into one, in this process. It is an error if there are none.
   * @example
   * const units = await orders.map((order) => order.qty).reduce((a, b) => a + b);
   */
  reduce<Row>(
    this: { "~row": Row },
    combine: (left: Row, right: Row) => NoInfer<Row>,
    options?: ActionOptions,
  ): Promise<Row>;
  /**
   * Prints the first rows, 20 by default, as Spark does.
   * @example
   * await orders.show(5, { truncate: false });
   */
  show(count?: number, options?: ShowOptions): Promise<void>;
  /**
   * What `show` prints.
   * @example
   * const table = await orders.showString();
   */
  showString(count?: number, options?: ShowOptions): Promise<string>;
  /**
   * Prints the columns and their types as a tree.
   * @example
   * await orders.printSchema();
   */
  printSchema(options?: ActionOptions): Promise<void>;
  /**
   * What `printSchema` prints.
   * @example
   * const tree = await orders.schemaString();
   */
  schemaString(options?: ActionOptions): Promise<string>;
  /**
   * Prints the plan.
   * @example
   * await orders.explodeQuantity("qty").explain({ analyze: true });
   */
  explain(options?: ExplainOptions): Promise<void>;
  /**
   * What `explain` prints.
   * @example
   * const plan = await orders.explainString();
   */
  explainString(options?: ExplainOptions): Promise<string>;
  /**
   * Writes the rows to files.
   * @example
   * await orders.write.parquet("orders.parquet");
   */
  readonly write: Writer<T>;
}
