import type { DatasetMembers } from "../../types/dataset/dataset.js";
import type { DatasetFactory, Engine } from "../../types/dataset/engine.js";
import { defaultBackend, memoryBackend } from "./backends.js";
import { createFactory } from "./engine.js";
import { createReader } from "./sources/reader.js";
import { createStreamReader } from "./streaming/reader.js";

// The interface shares its export with the value. Were it an alias of one in types/, users' declarations could not name it.
/**
 * Lazy, immutable rows of the type `T`, on any engine. Nothing runs until an action is awaited.
 *
 * @example
 * const newest = <T extends { id: string; at: Date }>(rows: Dataset<T>): Dataset<T> =>
 *   rows.orderBy(desc("at")).dropDuplicates(["id"]);
 */
export interface Dataset<out T> extends DatasetMembers<T> {
  /** Exists only for the compiler. As the first member, it keeps the message short where a row does not fit. */
  readonly "~row": T;
}

/**
 * Makes datasets in memory, which need no native module and can be read synchronously.
 *
 * @example
 * Dataset.from([{ sku: "nut", qty: 2 }]).explodeQuantity("qty").toArray();
 */
export const Dataset = /* @__PURE__ */ createFactory(memoryBackend) as unknown as DatasetFactory;

/**
 * Reads files with the default DuckDB engine, which opens on first use and never keeps the process alive.
 *
 * @example
 * await read.csv("orders/*.csv", Order).explodeQuantity("qty").write.parquet("units.parquet");
 */
export const read = /* @__PURE__ */ createReader(defaultBackend) as unknown as Engine["read"];

/**
 * Reads Kafka, or files as they arrive, in micro-batches in this process.
 *
 * @example
 * const events = readStream.json("incoming/", Event).withWatermark("at", "1 hour");
 */
export const readStream = /* @__PURE__ */ createStreamReader(defaultBackend) as unknown as Engine["readStream"];
