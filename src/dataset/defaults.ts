import type { Dataset as DatasetInterface } from "../../types/dataset/dataset.js";
import type { DatasetFactory, Engine } from "../../types/index.js";
import { defaultBackend, memoryBackend } from "./backends.js";
import { createMemoryFactory } from "./engine.js";
import { createReader } from "./sources/reader.js";
import { createStreamReader } from "./streaming/reader.js";

/**
 * Makes datasets in memory, which need no native module and can be read synchronously.
 *
 * @example
 * Dataset.from([{ sku: "nut", qty: 2 }]).explodeQuantity("qty").toArray();
 */
export const Dataset = /* @__PURE__ */ createMemoryFactory(memoryBackend) as unknown as DatasetFactory;

// The build exports the interface itself in place of this alias: see scripts/build/declarations.ts.
export type Dataset<T> = DatasetInterface<T>;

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
