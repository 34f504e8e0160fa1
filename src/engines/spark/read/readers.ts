import { csvReader } from "../../../formats/csv/spark/read.js";
import { jsonReader } from "../../../formats/json/spark/read.js";
import type { FileFormat } from "../../../plan/nodes.js";
import { parquetFiles, parquetGroups } from "./parquet.js";
import { describedFields, type SparkReader } from "./reader.js";

export const READERS: Readonly<Record<FileFormat, SparkReader>> = {
  csv: csvReader,
  json: jsonReader,
  parquet: {
    describe: async (query, files) =>
      (await parquetFiles(query, files)).flatMap(({ columns, files }) => describedFields(columns, files[0].path)),
    groups: parquetGroups,
  },
};
