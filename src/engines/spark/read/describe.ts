import { unionByName } from "../../../formats/rows/names.js";
import { withPartitions } from "../../../formats/rows/partitions.js";
import { FORMATS } from "../../../formats/table.js";
import type { FileSource } from "../../../plan/nodes.js";
import { commonType } from "../../../schema/common-type.js";
import { type Field, loosened } from "../../../schema/data-type.js";
import type { Query } from "../query.js";
import { listSource } from "./listing.js";
import { READERS } from "./readers.js";

/** The fields of files that are read without a schema: those of any file, by name, and then those of their folders. */
export async function describeFiles(query: Query, source: FileSource): Promise<readonly Field[]> {
  const files = await listSource(query, source.paths);
  const found = await READERS[source.format].describe(query, files, source);
  const merged = unionByName(found, ({ name, type }, other) => ({ name, type: commonType(type, other.type) ?? type }));
  const fields = merged.map((field) => ({ ...field, type: loosened(field.type) }));
  return withPartitions(fields, files, FORMATS[source.format].typedPartitions);
}
