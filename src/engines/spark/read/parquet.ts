import type { RowcastError } from "../../../errors/error.js";
import { missingColumn } from "../../../formats/rows/names.js";
import type { Reading } from "../../../formats/rows/reading.js";
import { structType } from "../../../schema/data-type.js";
import { projection, type Relation, type SparkField } from "../connect/messages.js";
import type { Query } from "../query.js";
import { filesRelation } from "../storage.js";
import { identifier } from "../syntax.js";
import type { Group } from "./checked.js";
import { Nesting } from "./conversion.js";
import { absent, TypedSource } from "./from-typed.js";
import { byId, folderValues, grouped } from "./grouping.js";
import type { ClusterFile } from "./listing.js";
import { recordJson, typedFault } from "./typed-rows.js";

/** Parquet files whose columns Spark can merge by name. */
export interface ParquetFiles {
  readonly files: readonly ClusterFile[];
  readonly relation: Relation;
  readonly columns: readonly SparkField[];
}

/** Halves a set of files until each part agrees on its types, as when a column grew from INT to BIGINT. */
async function mergeable(query: Query, files: readonly ClusterFile[]): Promise<ParquetFiles[]> {
  const addresses = files.map((file) => file.address);
  const relation = filesRelation("parquet", addresses, { mergeSchema: "true" });
  try {
    const columns = await query.session.schema(relation, query.run.signal);
    return [{ files, columns, relation }];
  } catch (error) {
    if (files.length === 1 || (error as RowcastError).code !== "SCHEMA_MISMATCH") throw error;
    const half = files.length >> 1;
    return [...(await mergeable(query, files.slice(0, half))), ...(await mergeable(query, files.slice(half)))];
  }
}

export async function parquetFiles(query: Query, files: readonly ClusterFile[]): Promise<ParquetFiles[]> {
  const alike = grouped(
    files.map((file) => ({ file })),
    () => "",
  );
  return (
    await Promise.all(
      alike.map((members) =>
        mergeable(
          query,
          members.map(({ file }) => file),
        ),
      ),
    )
  ).flat();
}

async function group(
  query: Query,
  { files, relation, columns }: ParquetFiles,
  { fields, declared }: Reading,
): Promise<Group> {
  const { sql } = query.builder.renderer;
  const [{ path }] = files;
  const source = new TypedSource(new Nesting(sql), path);
  const stored = fields.map((field) => source.part(columns, field));
  const folders = await folderValues(
    query,
    files,
    fields.filter((_, i) => !stored[i]),
  );
  const parts = fields.map((field, i) => {
    const part = stored[i] ?? folders.part(field);
    if (part || field.type.nullable || !declared) return part ?? absent(field.type);
    const names = columns.map(({ name }) => name);
    throw missingColumn(path, field.name, names, "Correct the schema, or declare the column .nullable().");
  });
  // Spark moves its own column out of the way of a file's.
  let metadata = "_metadata";
  while (columns.some(({ name }) => name.toLowerCase() === metadata)) metadata = `_${metadata}`;
  const record = recordJson(
    sql.struct(
      structType(fields),
      parts.map(([, pick]) => pick("parts")),
    ),
  );
  const find = byId(files.map((file) => ({ file })));
  const faultOf = typedFault(fields);
  return {
    unit: "row",
    async rows(located) {
      const items = [
        `struct(${columns.map(({ name }) => identifier(name))}) AS parts`,
        `${metadata}.file_path AS file`,
      ];
      if (located) items.push(`${metadata}.row_index + 1 AS line`);
      const rows = folders.attach(`SELECT *, TRUE AS sound FROM ${query.table(projection(relation, items))}`);
      return { parts, sql: located ? `SELECT *, ${record} AS record FROM (${rows})` : rows };
    },
    explain: async ({ file, line, record }) => ({ file: find(file).file.path, line, fault: faultOf(record as string) }),
  };
}

export async function parquetGroups(query: Query, files: readonly ClusterFile[], reading: Reading): Promise<Group[]> {
  return Promise.all((await parquetFiles(query, files)).map((found) => group(query, found, reading)));
}
