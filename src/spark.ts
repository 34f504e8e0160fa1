import type { SparkEngine } from "../types/index.js";
import { datasetOf } from "./dataset/dataset.js";
import { createEngine } from "./dataset/engine.js";
import { sourceDraft } from "./dataset/sources/rows.js";
import { createSql } from "./dataset/sources/sql.js";
import { SparkBackend } from "./engines/spark/backend.js";
import { checkedSparkOptions, type SparkOptions } from "./engines/spark/options.js";
import { tableNode } from "./engines/spark/read/catalog.js";
import type { Plan } from "./plan/nodes.js";

export type { SparkEngine, SparkOptions };

/**
 * Opens a session on a Spark Connect server. `url` is an `sc://` address, and defaults to `SPARK_REMOTE`.
 *
 * @example
 * const spark = await connect("sc://localhost:15002");
 * await spark.range(1_000_000).replicate(3).write.parquet("s3a://bucket/ids/");
 * await spark.close();
 */
export async function connect(url?: string, options?: SparkOptions): Promise<SparkEngine> {
  const backend = await SparkBackend.open(url ?? process.env.SPARK_REMOTE, checkedSparkOptions(options));
  const engine = createEngine(backend);
  const dataset = (plan: Plan): unknown => datasetOf(sourceDraft(backend, plan));
  return {
    ...engine,
    read: { ...engine.read, table: (name: string, schema: unknown) => dataset(tableNode(name, schema)) },
    sql: createSql(backend),
  } satisfies Record<keyof SparkEngine, unknown> & { read: Record<keyof SparkEngine["read"], unknown> } as SparkEngine;
}
