import type { SparkWriter } from "../../../engines/spark/write/writer.js";

export const parquetWriter: SparkWriter = (_, { compression = "snappy" }) => ({
  options: { compression },
  value: (value) => value,
});
