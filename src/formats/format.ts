import type { OptionRules } from "../plan/arguments.js";

/** What every engine knows of a file format. It needs no Node module, so the core may import it. */
export interface Format {
  /** In lower case, without the point or `.gz`. */
  readonly extensions: readonly string[];
  /** Matches the first bytes, read as Latin-1 without NULs, of a file whose name does not tell its format. */
  readonly signature?: RegExp;
  readonly readOptions: OptionRules;
  /** Without a schema, whether partition columns of whole numbers or dates get those types, or stay text. */
  readonly typedPartitions: boolean;
}

/** The read options of every format. */
export const COMMON_OPTIONS: OptionRules = { rejects: "string" };

/** The read options of formats that spell their values as text. */
export const TEXT_OPTIONS: OptionRules = {
  ...COMMON_OPTIONS,
  encoding: "string",
  decimal: [".", ","],
  dateFormat: "string",
};
