import type { OptionRules } from "../../plan/arguments.js";
import { type Format, TEXT_OPTIONS, TEXT_WRITE_OPTIONS } from "../format.js";

/** The write options that shape the text itself. */
export const CSV_TEXT_OPTIONS: OptionRules = { forSpreadsheet: "boolean", header: "boolean", delimiter: "string" };

export const csv: Format = {
  extensions: ["csv", "tsv"],
  readOptions: { ...TEXT_OPTIONS, header: "boolean", delimiter: "string", nullValue: "string", skip: "count" },
  writeOptions: { ...TEXT_WRITE_OPTIONS, ...CSV_TEXT_OPTIONS },
  typedPartitions: false,
};
