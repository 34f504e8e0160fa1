import { RowcastError } from "../../../errors/error.js";
import { csvFields, csvHead, requireSomeTable } from "../../../files/csv/table.js";
import { jsonShape } from "../../../files/json/infer.js";
import { nameKey } from "../../../files/text/names.js";
import { withPartitions } from "../../../files/text/partitions.js";
import type { FileSource } from "../../../plan/nodes.js";
import { commonType } from "../../../schema/common-type.js";
import { type Field, loosened } from "../../../schema/data-type.js";
import type { SparkField } from "../connect/messages.js";
import type { Query } from "../query.js";
import { fromSparkType, sparkTypeName } from "../spark-type.js";
import { filesRelation } from "../storage.js";
import { isWhole } from "./json.js";
import { textStart } from "./lines.js";
import { type ClusterFile, listSource, opensWhole } from "./listing.js";
import { parquetFiles } from "./parquet.js";

/** Up to this many bytes, the types of JSON are learnt here, exactly as on the other engines. */
const LEARNT_HERE = 8 << 20;

function fieldsOf(columns: readonly SparkField[], file: string): Field[] {
  return columns.map(({ name, dataType }) => {
    const type = fromSparkType(dataType);
    if (type) return { name, type };
    const message = `Column "${name}" of ${file} is ${sparkTypeName(dataType)}. Pass a schema that leaves it out.`;
    throw new RowcastError("TYPE_MISMATCH", message, { column: name, file });
  });
}

async function csvLists(files: readonly ClusterFile[], { options }: FileSource): Promise<Field[][]> {
  const lists: Field[][] = [];
  for (const file of files) {
    const head = await csvHead(file, options);
    if (head) lists.push(csvFields(head));
  }
  requireSomeTable(files, lists.length > 0, options);
  return lists;
}

async function jsonLists(query: Query, files: readonly ClusterFile[], { options }: FileSource): Promise<Field[][]> {
  const { signal } = query.run;
  if (files.every(opensWhole) && files.reduce((sum, file) => sum + file.size, 0) <= LEARNT_HERE) {
    return [(await jsonShape(files, options, signal)).fields()];
  }
  const { start, encoding } = await textStart(files[0], options.encoding);
  const marker = "rowcast_corrupt_record";
  const settings = { multiLine: String(isWhole(start)), encoding, columnNameOfCorruptRecord: marker };
  const columns = await query.session.schema(
    filesRelation(
      "json",
      files.map((file) => file.address),
      settings,
    ),
    signal,
  );
  return [
    fieldsOf(
      columns.filter(({ name }) => name !== marker),
      files[0].path,
    ),
  ];
}

/** The fields of files that are read without a schema: those of any file, by name, and then those of their folders. */
export async function describeFiles(query: Query, source: FileSource): Promise<readonly Field[]> {
  const files = await listSource(query, source.paths);
  const lists =
    source.format === "parquet"
      ? (await parquetFiles(query, files)).map(({ columns, files }) => fieldsOf(columns, files[0].path))
      : await (source.format === "csv" ? csvLists(files, source) : jsonLists(query, files, source));
  const merged = new Map<string, Field>();
  for (const { name, type } of lists.flat()) {
    const earlier = merged.get(nameKey(name)) ?? { name, type };
    merged.set(nameKey(name), { name: earlier.name, type: loosened(commonType(earlier.type, type) ?? earlier.type) });
  }
  return withPartitions([...merged.values()], files, source.format !== "csv");
}
