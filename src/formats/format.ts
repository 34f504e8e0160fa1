import type { CsvReadOptions } from "../../types/options.js";
import type { OptionRules } from "../plan/arguments.js";
import type { Field, Row } from "../schema/data-type.js";
import type { Reading } from "./rows/reading.js";
import type { MemoryText } from "./text/memory.js";

/** The engine-independent description of a file format. It needs no Node module, so the core may import it. */
export interface Format {
  /** In lower case, without the point or `.gz`. */
  readonly extensions: readonly string[];
  /** Matches the first bytes, read as Latin-1 without NULs, of a file whose name does not tell its format. */
  readonly signature?: RegExp;
  readonly readOptions: OptionRules;
  /** Those beside `mode` and the others that every write takes. */
  readonly writeOptions: OptionRules;
  /** Whether a file stores its columns' types and compresses its own contents. */
  readonly binary?: true;
  /** Without a schema, whether partition columns of whole numbers or dates get those types, or stay text. */
  readonly typedPartitions: boolean;
}

/** How a format is read from memory, with no engine. */
export interface TextParser {
  /** The columns of a read without a schema. */
  describe(text: MemoryText, options: CsvReadOptions): Field[];
  rows(text: MemoryText, reading: Reading): Row[];
}

/** The read options of every format. */
export const COMMON_OPTIONS: OptionRules = { rejects: "any", timeZone: "string", fileColumn: "string" };

/** The read options of formats that spell their values as text. */
export const TEXT_OPTIONS: OptionRules = {
  ...COMMON_OPTIONS,
  encoding: "string",
  decimal: [".", ","],
  dateFormat: "string",
};

/** The write options of formats that spell their values as text. */
export const TEXT_WRITE_OPTIONS: OptionRules = { partitionBy: "names", compression: ["none", "gzip"] };
