import { type Format, TEXT_OPTIONS } from "../format.js";

export const json: Format = {
  extensions: ["json", "jsonl", "ndjson"],
  signature: /^[\xef\xbb\xbf\xfe\xff\s]*(?:\{|\[\s*[{\]])/,
  readOptions: TEXT_OPTIONS,
  typedPartitions: true,
};
