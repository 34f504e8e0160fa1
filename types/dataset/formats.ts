// The functions that make a dataset in memory of text or bytes.
import type { CsvReadOptions, JsonReadOptions } from "../options.js";
import type { Schema } from "../schema/schema.js";
import type { MemoryDataset } from "./dataset.js";
import type { ReadRow, ReadSchema } from "./reader.js";

type Bytes = Uint8Array | ArrayBuffer;

export type ParseCsvFunction = <S extends ReadSchema = undefined>(
  csv: string | Bytes,
  schema?: S,
  options?: Omit<CsvReadOptions, "fileColumn">,
) => MemoryDataset<ReadRow<S, string | null>>;

export type ParseJsonFunction = <S extends ReadSchema = undefined>(
  json: string | Bytes,
  schema?: S,
  options?: Omit<JsonReadOptions, "fileColumn">,
) => MemoryDataset<ReadRow<S, unknown>>;

export type FromArrowFunction = <S extends Schema | undefined = undefined>(
  bytes: Bytes,
  schema?: S,
) => MemoryDataset<ReadRow<S, unknown>>;
