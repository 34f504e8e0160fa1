import type { Dataset } from "../../types/dataset/dataset.js";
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
// biome-ignore lint/suspicious/noRedeclare: the import is only a type, and this is only a value.
const Dataset = /* @__PURE__ */ createMemoryFactory(memoryBackend) as unknown as DatasetFactory;

// One export holds the interface and the value. Were the type an alias, users' declarations could not name it.
export { Dataset };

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
