import type { Dataset } from "../../src/dataset/defaults.js";
import type { Checked, Else, Verdict } from "../check.js";
import type { CsvReadOptions, JsonReadOptions, ParquetReadOptions } from "../options.js";
import type { Repeated } from "../plan/columns.js";
import type { Field, RowOf } from "../plan/row.js";
import type { Entered, Entering, Fits, Layout } from "../schema/fit.js";
import type { Normalized } from "../schema/normalize.js";
import type { Schema } from "../schema/schema.js";
import type { StreamReader } from "../stream/index.js";
import type { InMemory, OnEngine } from "./dataset.js";
import type { At, Place } from "./place.js";

type Cell<Tuple extends readonly unknown[], I> = Tuple extends unknown
  ? I extends keyof Tuple
    ? Tuple[I]
    : Tuple[number]
  : never;

type TupleRow<Tuple extends readonly unknown[], Columns> =
  Columns extends Schema<infer Row>
    ? Row
    : Columns extends readonly string[]
      ? RowOf<{ [I in keyof Columns]: Field<Columns[I], Normalized<Cell<Tuple, I>>> }[number]>
      : never;

type AreNames<Tuple extends readonly unknown[], Columns> = Verdict<
  Columns extends readonly string[]
    ? Else<
        Repeated<Columns, "choose another name">,
        number extends Tuple["length"] | Columns["length"]
          ? never
          : Tuple["length"] extends Columns["length"]
            ? never
            : `each row needs one value for each of the ${Columns["length"]} names`
      >
    : never
>;

/** The ways to make a dataset of values in this process. */
interface Sources<P extends Place> {
  /**
   * A dataset of objects or scalars. With a schema the rows are checked, and only its columns are kept.
   * @example
   * Dataset.from([{ sku: "A", qty: 2 }]);
   */
  from<T, S extends Layout | undefined = undefined>(
    rows: Entering<Iterable<T>, T, S>,
    schema?: Checked<S, Fits<T, S>>,
  ): At<P, Entered<T, S>>;

  /**
   * A dataset of arrays whose values stand in the order of the columns, as in Spark's `createDataFrame`.
   * @example
   * Dataset.fromTuples([["A", 2], ["B", 1]], ["sku", "qty"]);
   */
  fromTuples<Tuple extends readonly unknown[] | [], const Columns extends readonly string[] | Schema>(
    rows: Iterable<Tuple>,
    columns: Checked<Columns, AreNames<Tuple, Columns>>,
  ): At<P, TupleRow<Tuple, Columns>>;

  /**
   * The numbers from 0 up to, but not including, `count`, in a column named `id`.
   * @example
   * Dataset.range(3);
   */
  range(count: number): At<P, { id: number }>;
}

export interface DatasetFactory extends Sources<InMemory> {}

type Paths = string | readonly string[];

/**
 * Reads files. A path is a file, a folder, a glob or an `s3://` address. Columns bind by name.
 * @example
 * const orders = read.csv("orders/*.csv", Order);
 */
export interface Reader {
  /**
   * Reads CSV. Without a schema every value is text.
   * @example
   * read.csv("orders.csv", Order, { rejects: "bad.jsonl" });
   */
  csv<S extends Schema | undefined = undefined>(
    paths: Paths,
    schema?: S,
    options?: CsvReadOptions,
  ): Dataset<Entered<Record<string, string | null>, S>>;
  /**
   * Reads JSON Lines, or one JSON array.
   * @example
   * read.json("events.jsonl", Event);
   */
  json<S extends Schema | undefined = undefined>(
    paths: Paths,
    schema?: S,
    options?: JsonReadOptions,
  ): Dataset<Entered<Record<string, unknown>, S>>;
  /**
   * Reads Parquet, with the columns of `name=value` folders.
   * @example
   * read.parquet("s3://lake/orders/", Order);
   */
  parquet<S extends Schema | undefined = undefined>(
    paths: Paths,
    schema?: S,
    options?: ParquetReadOptions,
  ): Dataset<Entered<Record<string, unknown>, S>>;
}

/**
 * Where datasets run: DuckDB or Spark.
 * @example
 * const load = (engine: Engine) => engine.read.csv("orders.csv", Order);
 */
export interface Engine extends Sources<OnEngine> {
  /**
   * Reads files.
   * @example
   * engine.read.parquet("orders/", Order);
   */
  readonly read: Reader;
  /**
   * Reads Kafka, or files as they arrive.
   * @example
   * engine.readStream.json("incoming/", Event);
   */
  readonly readStream: StreamReader;
  /**
   * Releases the engine. Its datasets cannot run afterwards.
   * @example
   * await engine.close();
   */
  close(): Promise<void>;
}

interface SparkReader extends Reader {
  /**
   * Reads a table of the cluster's catalog, checked against the schema.
   * @example
   * spark.read.table("sales.orders", Order);
   */
  table<Row>(name: string, schema: Schema<Row>): Dataset<Row>;
}

/**
 * A session on a Spark cluster.
 * @example
 * const spark: SparkEngine = await connect("sc://localhost:15002");
 */
export interface SparkEngine extends Engine {
  readonly read: SparkReader;
  /**
   * The result of a query, checked against the schema. Parameters are bound, by name (`:name`) or by position (`?`).
   * @example
   * spark.sql("SELECT * FROM orders WHERE qty > :least", Order, { least: 2 });
   */
  sql<Row>(
    query: string,
    schema: Schema<Row>,
    parameters?: Readonly<Record<string, unknown>> | readonly unknown[],
  ): Dataset<Row>;
}
