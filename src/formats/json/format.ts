import { type Format, TEXT_OPTIONS, TEXT_WRITE_OPTIONS } from "../format.js";

export const json: Format = {
  extensions: ["json", "jsonl", "ndjson"],
  signature: /^[\xef\xbb\xbf\xfe\xff\s]*(?:\{|\[\s*[{\]])/,
  readOptions: TEXT_OPTIONS,
  writeOptions: TEXT_WRITE_OPTIONS,
  typedPartitions: true,
};
