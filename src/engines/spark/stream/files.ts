import { RowcastError } from "../../../errors/error.js";
import { rowDecoder } from "../../../formats/json/decoder.js";
import { badRowError, type Fault } from "../../../formats/rows/fault.js";
import { nameFinder } from "../../../formats/rows/names.js";
import { rejectLine } from "../../../formats/rows/rejects.js";
import { Conventions } from "../../../formats/spellings/conventions.js";
import { childTypes, type Field, structType } from "../../../schema/data-type.js";
import type { FolderSource } from "../../streams.js";
import { projection, type Relation } from "../connect/messages.js";
import type { Query } from "../query.js";
import { Nesting, type Part } from "../read/conversion.js";
import { TypedSource } from "../read/from-typed.js";
import { NOT_UTF8 } from "../read/lines.js";
import { recordJson, typedFault } from "../read/typed-rows.js";
import { fromSparkType } from "../spark-type.js";
import { clusterPath } from "../storage.js";
import { identifier, schemaSql, text, typeSql } from "../syntax.js";
import { type BadRecord, faultOf, jsonObjects, type ReadMode, type Records, textSource } from "./records.js";

function folderRelation(
  { path, cap }: FolderSource,
  { trigger, replay }: ReadMode,
  format: string,
  options: object,
  schema?: string,
): Relation {
  const limit = trigger !== undefined && Number.isFinite(cap) && { maxFilesPerTrigger: String(cap) };
  // Spark would otherwise ignore files that are a week older than the newest.
  const all = { recursiveFileLookup: "true", maxFileAge: "36500d", ...limit, ...options };
  return {
    read: {
      dataSource: { format, schema, paths: replay?.paths ?? [clusterPath(path)], options: all },
      isStreaming: trigger !== undefined,
    },
  };
}

/** A SELECT of `file` and `text`: each line, or each whole file. */
export function textsOf(query: Query, source: FolderSource, mode: ReadMode, whole: boolean): string {
  if (!/^utf-?8$/i.test(source.options.encoding ?? "utf-8"))
    throw new RowcastError(
      "UNSUPPORTED",
      "A stream on Spark reads only UTF-8. Convert the files, or run it in this process.",
    );
  const relation = folderRelation(source, mode, "text", whole ? { wholetext: "true" } : { lineSep: "\n" });
  const table = query.table(projection(relation, ["value", "_metadata.file_path AS file"]));
  return `SELECT file, if(startswith(value, '\\ufeff'), substring(value, 2), value) AS text FROM ${table}`;
}

/** The text that a `name=value` folder above `file` gives a field, or null. */
export function folderText({ name }: Field): string {
  const decoded = (value: string): string => `try_url_decode(replace(${value}, '+', '%2B'))`;
  const pattern = `(?i)/\\Q${name.replaceAll("\\E", "\\E\\\\E\\Q")}\\E=([^/]*)/`;
  const written = `try_element_at(regexp_extract_all(${decoded("file")}, ${text(pattern)}, 1), -1)`;
  return `if(contains(file, '='), nullif(${decoded(written)}, '__HIVE_DEFAULT_PARTITION__'), NULL)`;
}

export function badFileRow(
  id: string | null,
  line: string | null,
  fault: Fault,
  unit: "line" | "row" = "line",
): BadRecord {
  const address = decodeURIComponent(id as string);
  const bad = { file: address.replace(/^file:(\/\/)?/, ""), line: Number(line), fault };
  return {
    error: () => badRowError(bad, unit),
    line: () => rejectLine(bad),
    lookIn: line === null ? address : undefined,
  };
}

export function jsonRecords(query: Query, source: FolderSource, mode: ReadMode): Records {
  const { fields, options } = source;
  const reader = textSource(query, options);
  const texts = textsOf(query, source, mode, mode.located === true);
  const lines = mode.located
    ? `SELECT file, position + 1 AS line, text FROM (SELECT file, posexplode(split(text, '\\n')) AS (position, text) FROM (${texts}))`
    : `SELECT file, CAST(NULL AS INT) AS line, text FROM (${texts})`;
  const parts = fields.map((field): Part => {
    const [conversion, pick] = reader.member(field);
    return [conversion, (object) => `coalesce(${pick(object)}, CAST(${folderText(field)} AS VARIANT))`];
  });
  return {
    sql: jsonObjects(reader, `SELECT file, line, try_validate_utf8(text) AS record FROM (${lines})`),
    parts,
    blank: `coalesce(record RLIKE ${text("^\\s*$")}, false)`,
    diagnostics: ["file", "line", "record", ...fields.map(folderText)],
    explain([file, line, record, ...folders]) {
      if (record === null) return badFileRow(file, line, NOT_UTF8);
      const rules = { conventions: new Conventions(options, "alone"), declared: true };
      const decode = rowDecoder(
        fields,
        rules,
        folders.map((value) => value ?? undefined),
      );
      return badFileRow(file, line, faultOf(decode(record.trimEnd()), record));
    },
  };
}

export async function parquetRecords(query: Query, source: FolderSource, mode: ReadMode): Promise<Records> {
  const { session, run, builder } = query;
  // A stream must name its columns' stored types beforehand: those of a file that is there, else the declared ones.
  const found = await session.schema(folderRelation(source, {}, "parquet", {}), run.signal).catch(() => []);
  const find = nameFinder(found.map(({ name }) => name));
  const stored = source.fields.map((field): Field => {
    const column = found[find(field.name)[0]];
    return column ? { name: column.name, type: fromSparkType(column.dataType) ?? field.type } : field;
  });
  const relation = folderRelation(source, mode, "parquet", {}, schemaSql(stored));
  const columns = await session.schema(relation, run.signal);
  const typed = new TypedSource(new Nesting(builder.renderer.sql), source.path);
  const parts = source.fields.map((field, i): Part => {
    const [conversion, pick] = typed.part(columns, field) as Part;
    const { type } = stored[i];
    const inFolderName = (row: string): string =>
      `coalesce(${pick(row)}, try_cast(${folderText(field)} AS ${typeSql(type)}))`;
    return [conversion, childTypes(type).length > 0 ? pick : inFolderName];
  });
  const items = [
    `struct(${stored.map(({ name }) => identifier(name))}) AS parts`,
    "_metadata.file_path AS file",
    "_metadata.row_index + 1 AS line",
  ];
  const values = parts.map(([, pick]) => pick("parts"));
  const fault = typedFault(source.fields);
  return {
    sql: `SELECT *, TRUE AS well_formed FROM ${query.table(projection(relation, items))}`,
    parts,
    diagnostics: ["file", "line", recordJson(builder.renderer.sql.struct(structType(source.fields), values))],
    explain: ([file, line, record]) => badFileRow(file, line, fault(record as string), "row"),
  };
}
