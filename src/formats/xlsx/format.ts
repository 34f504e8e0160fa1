import { RowcastError } from "../../errors/error.js";
import { COMMON_OPTIONS, type Format } from "../format.js";

export const xlsx: Format = {
  extensions: ["xlsx"],
  signature: /^PK\p{Cc}/u,
  readOptions: {
    ...COMMON_OPTIONS,
    sheet: "any",
    header: "boolean",
    skip: "count",
    nullValue: "string",
    decimal: [".", ","],
    dateFormat: "string",
  },
  writeOptions: { sheet: "string", header: "boolean" },
  typedPartitions: true,
};

export function notOnSpark(): never {
  const fix =
    "Read one with the default engine and combine the datasets, or write one from Dataset.from(await rows.collect()).";
  throw new RowcastError("UNSUPPORTED", `Spark neither reads nor writes workbooks. ${fix}`);
}
