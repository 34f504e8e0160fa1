import { type Format, TEXT_OPTIONS } from "../format.js";

export const csv: Format = {
  extensions: ["csv", "tsv"],
  readOptions: { ...TEXT_OPTIONS, header: "boolean", delimiter: "string", nullValue: "string", skip: "count" },
  typedPartitions: false,
};
