import { COMMON_OPTIONS, type Format } from "../format.js";

export const parquet: Format = {
  extensions: ["parquet"],
  signature: /^PAR1/,
  readOptions: COMMON_OPTIONS,
  typedPartitions: true,
};
