import { csvReader } from "../../../formats/csv/spark/read.js";
import { jsonReader } from "../../../formats/json/spark/read.js";
import { parquetReader } from "../../../formats/parquet/spark/read.js";
import { notOnSpark } from "../../../formats/xlsx/format.js";
import type { FileFormat } from "../../../plan/nodes.js";
import type { SparkReader } from "./reader.js";

export const READERS: Readonly<Record<FileFormat, SparkReader>> = {
  csv: csvReader,
  json: jsonReader,
  parquet: parquetReader,
  xlsx: { describe: notOnSpark, groups: notOnSpark },
};
