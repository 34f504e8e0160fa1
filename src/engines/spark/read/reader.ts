import { RowcastError } from "../../../errors/error.js";
import type { Reading } from "../../../formats/rows/reading.js";
import type { FileSource } from "../../../plan/nodes.js";
import type { Field } from "../../../schema/data-type.js";
import type { SparkField } from "../connect/messages.js";
import type { Query } from "../query.js";
import { fromSparkType, sparkTypeName } from "../spark-type.js";
import type { Group } from "./checked.js";
import type { ClusterFile } from "./listing.js";

/** How Spark reads one format. */
export interface SparkReader {
  /** The columns of the files, without those of their folders. A name may come more than once. */
  describe(query: Query, files: readonly ClusterFile[], source: FileSource): Promise<readonly Field[]>;
  groups(query: Query, files: readonly ClusterFile[], reading: Reading): Promise<Group[]>;
}

/** The fields of the columns that Spark found in a file. */
export function describedFields(columns: readonly SparkField[], file: string): Field[] {
  return columns.map(({ name, dataType }) => {
    const type = fromSparkType(dataType);
    if (type) return { name, type };
    const message = `Column "${name}" of ${file} is ${sparkTypeName(dataType)}. Pass a schema that leaves it out.`;
    throw new RowcastError("TYPE_MISMATCH", message, { column: name, file });
  });
}
