import type * as types from "../../types/index.js";
import { defaultBackend, memoryBackend } from "./backends.js";
import { createFactory } from "./engine.js";
import { createReader } from "./reader.js";
import { createStreamReader } from "./stream-reader.js";

/**
 * A lazy, immutable table of rows of type `T`, on any engine.
 *
 * @example
 * const newest = <T extends { id: string; at: Date }>(rows: Dataset<T>): Dataset<T> =>
 *   rows.orderBy(desc("at")).dropDuplicates(["id"]);
 */
export type Dataset<T> = types.Dataset<T>;

/**
 * Makes datasets in memory, which need no native module and can be read synchronously.
 *
 * @example
 * Dataset.from([{ sku: "nut", qty: 2 }]).explodeQuantity("qty").toArray();
 */
export const Dataset = /* @__PURE__ */ createFactory(memoryBackend) as unknown as types.DatasetFactory;

/**
 * Reads files with the default DuckDB engine, which opens on first use and never keeps the process alive.
 *
 * @example
 * await read.csv("orders/*.csv", Order).explodeQuantity("qty").write.parquet("units.parquet");
 */
export const read = /* @__PURE__ */ createReader(defaultBackend) as unknown as types.Engine["read"];

/**
 * Reads Kafka, or files as they arrive, in micro-batches in this process.
 *
 * @example
 * const events = readStream.json("incoming/", Event).withWatermark("at", "1 hour");
 */
export const readStream = /* @__PURE__ */ createStreamReader(defaultBackend) as unknown as types.Engine["readStream"];
