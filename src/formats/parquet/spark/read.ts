import { projection, type Relation, type SparkField } from "../../../engines/spark/connect/messages.js";
import type { Query } from "../../../engines/spark/query.js";
import type { Group } from "../../../engines/spark/read/checked.js";
import { Nesting } from "../../../engines/spark/read/conversion.js";
import { absent, TypedSource } from "../../../engines/spark/read/from-typed.js";
import { byId, folderValues, grouped } from "../../../engines/spark/read/grouping.js";
import type { ClusterFile } from "../../../engines/spark/read/listing.js";
import { describedFields, type SparkReader } from "../../../engines/spark/read/reader.js";
import { recordJson, typedFault } from "../../../engines/spark/read/typed-rows.js";
import { filesRelation } from "../../../engines/spark/storage.js";
import { identifier } from "../../../engines/spark/syntax.js";
import type { RowcastError } from "../../../errors/error.js";
import { type Field, structType } from "../../../schema/data-type.js";
import { missingColumn } from "../../rows/names.js";
import type { Reading } from "../../rows/reading.js";
import { DATE_YEARS, INT96_YEARS } from "../limits.js";
import { mergeColumns } from "../merge.js";
import { explainFailure } from "./failures.js";
import { withUntypedNulls } from "./nulls.js";

/** Parquet files whose columns Spark can merge by name. */
interface ParquetFiles {
  readonly files: readonly ClusterFile[];
  readonly relation: Relation;
  readonly columns: readonly SparkField[];
}

/** Bisects a set of files until each subset agrees on its types, as when a column grew from INT to BIGINT. */
async function mergeable(query: Query, files: readonly ClusterFile[]): Promise<ParquetFiles[]> {
  const addresses = files.map((file) => file.address);
  const relation = filesRelation("parquet", addresses, { mergeSchema: "true" });
  try {
    const columns = await query.session.schema(relation, query.run.signal);
    return [{ files, columns, relation }];
  } catch (error) {
    if (files.length === 1 || (error as RowcastError).code !== "SCHEMA_MISMATCH")
      throw await explainFailure(error, files);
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
  { fields, declared, options }: Reading,
): Promise<Group> {
  const { sql } = query.builder.renderer;
  const [{ path }] = files;
  // Spark does not report which timestamps are INT96. One that overflowed falls before INT96's first year.
  const source = new TypedSource(new Nesting(sql), path, [INT96_YEARS[0], DATE_YEARS[1]], options.timeZone);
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
  // Spark renames its metadata column if a file has a column of that name.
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
      const rows = folders.attach(`SELECT *, TRUE AS well_formed FROM ${query.table(projection(relation, items))}`);
      return { parts, sql: located ? `SELECT *, ${record} AS record FROM (${rows})` : rows };
    },
    explain: async ({ file, line, record }) => ({ file: find(file).file.path, line, fault: faultOf(record as string) }),
  };
}

/** The same files, with the null type wherever they hold only nulls. Finding that out takes a pass over them. */
async function untyped(query: Query, files: ParquetFiles): Promise<ParquetFiles> {
  return { ...files, columns: await withUntypedNulls(query, files.relation, files.columns) };
}

export const parquetReader: SparkReader = {
  async describe(query, files) {
    const sets = await parquetFiles(query, files);
    const fields = ({ columns, files }: ParquetFiles): Field[] => describedFields(columns, files[0].path);
    let conflict = false;
    const merged = mergeColumns(sets.flatMap(fields), () => {
      conflict = true;
    });
    if (!conflict) return merged;
    const probed = await Promise.all(sets.map((set) => untyped(query, set)));
    return mergeColumns([...probed, ...sets].flatMap(fields));
  },

  async groups(query, files, reading) {
    query.diagnoses.push(async (error) => {
      const explained = await explainFailure(error, files);
      if (explained !== error) throw explained;
    });
    const bind = (set: ParquetFiles): Promise<Group> =>
      group(query, set, reading).catch(async (error: RowcastError) => {
        if (error.code !== "TYPE_MISMATCH") throw error;
        return group(query, await untyped(query, set), reading);
      });
    return Promise.all((await parquetFiles(query, files)).map(bind));
  },
};
