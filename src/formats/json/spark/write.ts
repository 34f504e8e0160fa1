import type { SparkWriter } from "../../../engines/spark/write/writer.js";
import { JSON_OPTIONS, withTextKeys } from "../../spellings/spark/write.js";

export const jsonWriter: SparkWriter = (_, { compression = "none" }, sql) => ({
  options: { compression, ...JSON_OPTIONS },
  value: (value, { type }) => withTextKeys(value, type, sql),
});
