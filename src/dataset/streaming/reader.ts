import type { CsvReadOptions } from "../../../types/options.js";
import type { FolderOptions, KafkaSourceOptions } from "../../../types/stream/options.js";
import type { Backend } from "../../engines/backend.js";
import type { FileFormat } from "../../plan/nodes.js";
import { fieldsOf } from "../../schema/declare.js";
import { readOptions } from "../sources/inputs.js";
import { READ_OPTIONS } from "../sources/reader.js";
import { StreamDataset } from "./dataset.js";
import { capOf, kafkaSource, pathOf } from "./options.js";

export { closeStreams } from "./writer.js";

export function createStreamReader(
  backend: Backend,
): Record<Exclude<FileFormat, "xlsx"> | "kafka", (...args: never[]) => unknown> {
  const reading =
    (format: FileFormat) =>
    (folder: unknown, schema: unknown, given?: FolderOptions<CsvReadOptions>): unknown => {
      const step = `readStream.${format}`;
      const { maxFilesPerTrigger, rejects, ...options } = readOptions(
        given,
        { ...READ_OPTIONS[format], maxFilesPerTrigger: "any" },
        step,
      ) as FolderOptions<CsvReadOptions>;
      const path = pathOf(folder, `The folder of ${step}`);
      const cap = capOf(maxFilesPerTrigger, "maxFilesPerTrigger");
      return StreamDataset.from(backend, {
        kind: "folder",
        format,
        path,
        fields: fieldsOf(schema),
        options,
        cap,
        rejects,
      });
    };
  return {
    kafka: (options: KafkaSourceOptions, schema: unknown) =>
      StreamDataset.from(backend, kafkaSource(options, fieldsOf(schema))),
    csv: reading("csv"),
    json: reading("json"),
    parquet: reading("parquet"),
  };
}
