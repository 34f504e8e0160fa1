import type { Dataset } from "./dataset/dataset.js";
import type { Reader } from "./dataset/reader.js";
import type { EngineSources } from "./dataset/sources.js";
import type { Schema } from "./schema/schema.js";
import type { StreamReader } from "./stream/index.js";

/**
 * Where datasets run: DuckDB or Spark.
 * @example
 * const load = (engine: Engine) => engine.read.csv("orders.csv", Order);
 */
export interface Engine extends EngineSources {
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

/**
 * An engine that runs queries in its own dialect of SQL, as DuckDB and Spark do.
 * @example
 * const duck: SqlEngine = await open();
 */
export interface SqlEngine extends Engine {
  /**
   * The result of a query, checked against the schema. Parameters are bound, by name (`:name`) or by position (`?`).
   * A parameter that is a dataset serves as a table.
   * @example
   * engine.sql("SELECT * FROM :orders WHERE qty > :least", Order, { orders, least: 2 });
   */
  sql<Row>(
    query: string,
    schema: Schema<Row>,
    parameters?: Readonly<Record<string, unknown>> | readonly unknown[],
  ): Dataset<Row>;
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
export interface SparkEngine extends SqlEngine {
  readonly read: SparkReader;
}
