import { COMMON_OPTIONS, type Format } from "../format.js";

export const parquet: Format = {
  extensions: ["parquet"],
  signature: /^PAR1/,
  readOptions: COMMON_OPTIONS,
  writeOptions: { partitionBy: "names", compression: ["none", "gzip", "snappy", "zstd"] },
  binary: true,
  typedPartitions: true,
};
