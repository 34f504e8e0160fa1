import { quoteText } from "../../../engines/duckdb/quote.js";
import { fileList, inParallel, partitionSql, type ReachableFile } from "../../../engines/duckdb/read/files.js";
import { allOf, type NativeColumn, type NativeRows } from "../../../engines/duckdb/read/guard.js";
import type { DecodedRow } from "../../../engines/duckdb/read/mixed.js";
import type { DuckDBReader } from "../../../engines/duckdb/read/reader.js";
import { utf8Copy } from "../../../engines/duckdb/read/recode.js";
import { type NativeRead, scanText, type TextPart } from "../../../engines/duckdb/read/text.js";
import type { Session } from "../../../engines/duckdb/session.js";
import { isTemporal } from "../../../schema/common-type.js";
import { childTypes, containsKind, type DataType, MAX_NESTING, structType } from "../../../schema/data-type.js";
import { Fault } from "../../rows/fault.js";
import { partitionValue } from "../../rows/partitions.js";
import type { Reading } from "../../rows/reading.js";
import { zoneOf } from "../../spellings/dates.js";
import { readsIsoDates } from "../../spellings/duckdb/dates.js";
import { nativeValue } from "../../spellings/duckdb/read.js";
import { endOf, endsInLongLine } from "../../text/bytes.js";
import { TextFile } from "../../text/file.js";
import { splitText } from "../../text/splitter.js";
import { jsonSource } from "../decoder.js";
import { jsonPieces, jsonRows, jsonShape } from "../file.js";
import { LONG_NUMBER, parseExactly } from "../parse.js";
import { JsonSplitter } from "../split.js";
import { isUsualSql, type UsualRow, usualRow } from "./fast-path.js";
import { members, memberTest, valueSql } from "./values.js";

/** Each level of an unusual row is parsed again, so deep types would be no faster than in JavaScript. */
const MAX_DEPTH = 4;
const SAMPLED_ROWS = 200;

/** A file that DuckDB may read: JSON Lines or one array, in UTF-8 with no byte-order mark. */
interface PlainFile {
  readonly file: ReachableFile;
  readonly array: boolean;
  readonly gzip: boolean;
}

export const jsonReader: DuckDBReader = {
  describe: async (files, { run }, { options }) => (await jsonShape(files, options, run.signal)).columns(),
  async scan(files, reading, session, source) {
    const readable = hasNativeForm(structType(reading.fields), reading, 0);
    const filled = files.filter(({ size }) => size > 0);
    // Only the first file is sampled, so that they can share a SELECT.
    const sample = readable && filled.length > 0 ? await firstRows(filled[0], reading) : undefined;
    const forms = new Map<string, UsualRow>();
    const usualIn = (inFolders: readonly boolean[]): UsualRow => {
      const zoned = zoneOf(reading.options) !== undefined;
      const form = forms.get(inFolders.join()) ?? usualRow(structType(reading.fields), sample ?? [], zoned, inFolders);
      forms.set(inFolders.join(), form);
      return form;
    };
    const part = async (file: ReachableFile): Promise<TextPart> => {
      const eligible = sample && !reading.fields.some((field) => partitionValue(file, field) instanceof Fault);
      const plain = eligible && (await plainFile(file, reading, session));
      const native = plain ? nativeRead(plain, usualIn, reading) : undefined;
      return { file, native, rows: () => jsonRows(file, reading) };
    };
    return scanText(await inParallel(filled, part, reading.signal), source, reading, session);
  },
};

function hasNativeForm(type: DataType, reading: Reading, depth: number): boolean {
  if (type.kind !== "array" && type.kind !== "struct")
    return nativeValue(type) !== undefined && (!isTemporal(type) || readsIsoDates(reading.options.dateFormat));
  if (type.kind === "struct" && (type.fields.length === 0 || type.fields.some(({ name }) => !/^[^\0]+$/.test(name))))
    return false;
  return depth < MAX_DEPTH && childTypes(type).every((child) => hasNativeForm(child, reading, depth + 1));
}

async function plainFile(file: ReachableFile, { options }: Reading, session: Session): Promise<PlainFile | undefined> {
  const text = new TextFile(file, options.encoding);
  for await (const head of text.chunks()) {
    const array = /^[ \t\r\n]*\[/.test(head);
    if (!array && head[0] !== "{") return undefined;
    if (text.encoding === "utf-8" && !text.marked) return { file, array, gzip: text.gzip };
    const copy = await utf8Copy(file, options.encoding, 1, session);
    return copy && { file: copy, array, gzip: false };
  }
  return undefined;
}

async function firstRows(file: ReachableFile, { options }: Reading): Promise<unknown[]> {
  for await (const pieces of jsonPieces(file, options)) {
    const rows = pieces.slice(0, SAMPLED_ROWS).map(({ text }) => parseExactly(text));
    return rows.filter((row) => row instanceof Map);
  }
  return [];
}

function nativeRead(
  { file, array, gzip }: PlainFile,
  usualIn: (inFolders: readonly boolean[]) => UsualRow,
  reading: Reading,
): NativeRead {
  const { fields, options, signal } = reading;
  const zone = zoneOf(options);
  const inFolders = fields.map((field) => partitionValue(file, field) !== undefined);
  const usual = usualIn(inFolders);
  const settings = `compression = '${gzip ? "gzip" : "uncompressed"}', hive_partitioning = false`;
  const tests = [
    "starts_with(json, '{')",
    `(strlen(json) <= ${2 * MAX_NESTING} OR NOT (contains(json, '[') OR json LIKE '{%{%') OR ` +
      `strlen(json) - strlen(replace(replace(json, '[', ''), '{', '')) <= ${MAX_NESTING} OR ` +
      String.raw`NOT regexp_matches(json, '([\[{][^\]}]*){${MAX_NESTING}}'))`,
  ];
  // DuckDB parses a fraction as a double, which keeps 15 digits.
  if (containsKind(structType(fields), "decimal")) tests.push(`NOT regexp_matches(json, '${LONG_NUMBER.source}')`);

  const rows = (files: readonly ReachableFile[], lenient = false): NativeRows => {
    const objects = array
      ? `read_json_objects(${fileList(files)}, format = 'array', ${settings})`
      : `read_ndjson_objects(${fileList(files)}, ignore_errors = ${lenient}, ${settings})`;
    const sorted = `SELECT json, file_index, ${isUsualSql("json", usual)} AS usual FROM ${objects}`;
    const parsed = `CASE WHEN usual THEN json_transform(json, ${quoteText(usual.structure)}) END AS parsed`;
    const others = `CASE WHEN NOT usual THEN ${members("json", fields)} END AS members`;
    const values = usual.fields("parsed");
    const columns = fields.map((field, i): NativeColumn => {
      const raw = `struct_extract_at(members, ${i + 1})`;
      if (inFolders[i]) return { value: partitionSql(files, field, "file_index"), test: () => `${raw} IS NULL` };
      return {
        value: `CASE WHEN usual THEN ${values[i]} ELSE ${valueSql(raw, field.type, 0, zone)} END`,
        test: (value) => memberTest("json", raw, field, 0, zone, value),
      };
    });
    return {
      from: `SELECT CAST(json AS VARCHAR) AS json, file_index, usual, ${parsed}, ${others} FROM (${sorted})`,
      columns,
      rowTest: (columnTests) => `CASE WHEN usual THEN TRUE ELSE ${allOf([...tests, columnTests])} END`,
    };
  };
  return {
    file,
    key: `${array} ${settings} ${inFolders.join()}`,
    endsWell: async () =>
      array
        ? /\][ \t\r\n]*$/.test((await endOf(file, gzip, signal)).toString("latin1"))
        : !(await endsInLongLine(file, gzip, signal)),
    rows,
    lenientRows: () => rows([file], true),
    decode: (positions, count) => decodeAt(file, reading, positions, count),
  };
}

async function decodeAt(
  file: ReachableFile,
  reading: Reading,
  positions: ReadonlySet<number>,
  count: number,
): Promise<DecodedRow[] | undefined> {
  const text = new TextFile(file, undefined);
  // Only at a lone CR does JavaScript cut a row that DuckDB does not. Without one, equal counts mean the same rows.
  let strict = true;
  async function* chunks(): AsyncGenerator<string> {
    for await (const chunk of text.chunks()) {
      strict &&= text.encoding === "utf-8" && !(chunk.includes("\r") && /\r(?!\n)/.test(chunk));
      yield chunk;
    }
  }
  const { pieces, decode, conventions } = jsonSource(file, reading, () =>
    splitText(file.path, chunks(), new JsonSplitter(file.path)),
  );
  const decoded: DecodedRow[] = [];
  let position = 0;
  for await (const some of pieces()) {
    reading.signal?.throwIfAborted();
    for (const piece of some) {
      if (positions.has(position)) decoded.push({ line: piece.line, position, result: decode(piece) });
      position++;
    }
    if (!strict || conventions.pending.size > 0) return undefined;
  }
  return position === count ? decoded : undefined;
}
