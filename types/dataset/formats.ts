// The functions that make a dataset in memory of text or bytes.

import type { CsvReadOptions, JsonReadOptions } from "../options.js";
import type { Schema } from "../schema/schema.js";
import type { RejectsOption } from "./closure-steps.js";
import type { Dataset, MemoryDataset } from "./dataset.js";
import type { ReadRow, ReadSchema } from "./reader.js";

type Bytes = Uint8Array | ArrayBuffer;

/** There are no files here, to name or to write rejects to. */
type InMemoryOptions<Options> = Omit<Options, "fileColumn" | "rejects"> & RejectsOption;

export type ParseCsvFunction = <S extends ReadSchema = undefined>(
  csv: string | Bytes,
  schema?: S,
  options?: InMemoryOptions<CsvReadOptions>,
) => MemoryDataset<ReadRow<S, string | null>>;

export type ParseJsonFunction = <S extends ReadSchema = undefined>(
  json: string | Bytes,
  schema?: S,
  options?: InMemoryOptions<JsonReadOptions>,
) => MemoryDataset<ReadRow<S, unknown>>;

export type FromArrowFunction = <S extends Schema | undefined = undefined>(
  bytes: Bytes,
  schema?: S,
) => Dataset<ReadRow<S, unknown>>;
