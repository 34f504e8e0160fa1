import type { Query } from "../../../engines/spark/query.js";
import type { Group } from "../../../engines/spark/read/checked.js";
import { Nesting } from "../../../engines/spark/read/conversion.js";
import { jsonObject, TextSource } from "../../../engines/spark/read/from-text.js";
import { byId, folderValues, grouped } from "../../../engines/spark/read/grouping.js";
import {
  beyondSpark,
  linesOf,
  NOT_UTF8,
  spellingsOf,
  type TextForm,
  textStart,
  unsupported,
  wholeTexts,
} from "../../../engines/spark/read/lines.js";
import { type ClusterFile, opensWhole } from "../../../engines/spark/read/listing.js";
import { replaced } from "../../../engines/spark/read/patterns.js";
import { describedFields, type SparkReader } from "../../../engines/spark/read/reader.js";
import { filesRelation } from "../../../engines/spark/storage.js";
import { text } from "../../../engines/spark/syntax.js";
import type { FileSource } from "../../../plan/nodes.js";
import type { Field } from "../../../schema/data-type.js";
import { type BadRow, badRowError, Fault } from "../../rows/fault.js";
import type { Reading } from "../../rows/reading.js";
import { Conventions } from "../../spellings/conventions.js";
import type { Spellings } from "../../spellings/spark/read.js";
import { jsonSource } from "../decoder.js";
import { jsonPieces, jsonShape } from "../file.js";
import { type JsonPiece, JsonSplitter, startsSpread } from "../split.js";

interface JsonFile {
  readonly file: ClusterFile;
  readonly form: TextForm;
  /** It is one array, or one object over several lines, rather than JSON Lines. */
  readonly whole: boolean;
  readonly spellings: Spellings;
}

const SAMPLED = 200;
/** Up to this many bytes, types are inferred in this process, exactly as on the other engines. */
const INFERRED_HERE = 8 << 20;
/** Comment lines and the opening of a Markdown code block, above the JSON. Java reads this pattern too. */
const PREAMBLE = /^(?:\s*(?:\/\/|```)[^\r\n]*[\r\n])+/;

async function inspect(file: ClusterFile, reading: Reading): Promise<JsonFile> {
  const { start, ...form } = await textStart(file, reading.options.encoding);
  const pieces: JsonPiece[] = [];
  const splitter = new JsonSplitter(file.path);
  splitter.split(start.padEnd(4096 * 2), false, pieces);
  const conventions = new Conventions(reading.options, "unread");
  const { decode } = jsonSource(file, reading, () => pieces, conventions);
  for (const piece of pieces.slice(0, SAMPLED)) decode(piece);
  return { file, form, whole: startsSpread(start), spellings: spellingsOf(conventions) };
}

/** In an array Spark knows only a row's position. Its line is found here, where this process can open the file. */
function arrayPieces(reading: Reading): (file: ClusterFile) => Promise<JsonPiece[]> {
  let last: { file: ClusterFile; pieces: JsonPiece[] } | undefined;
  return async (file) => {
    if (last?.file === file) return last.pieces;
    const pieces: JsonPiece[][] = [];
    if (opensWhole(file)) for await (const some of jsonPieces(file, reading.options)) pieces.push(some);
    last = { file, pieces: pieces.flat() };
    return last.pieces;
  };
}

async function group(query: Query, members: readonly JsonFile[], reading: Reading): Promise<Group> {
  const { fields, declared, options } = reading;
  const [{ form, whole, spellings }] = members;
  const files = members.map(({ file }) => file);
  const source = new TextSource(new Nesting(query.builder.renderer.sql), spellings, declared);
  const folders = await folderValues(query, files, fields);
  const parts = fields.map((field) => folders.part(field) ?? source.member(field));

  function values(located: boolean): string {
    if (!whole) {
      const lines = `SELECT *, text AS record FROM (${linesOf(query, files, form, located)})`;
      return `SELECT *, ${source.parseJson("record")} AS json FROM (${lines})`;
    }
    const texts = wholeTexts(query, files, form, "it is one JSON value. Write it as JSON Lines");
    const around = `${PREAMBLE.source}|\\n\`\`\`\\s*\\z`;
    const bare = `SELECT file, ${replaced("text", around, "")} AS text FROM (${texts})`;
    // Text after the value would be ignored, were it not inside brackets of our own.
    const outer = `SELECT file, ${source.parseJson("text")} AS value FROM (${bare})`;
    const elements = `coalesce(try_cast(value AS ARRAY<VARIANT>), array(value))`;
    return `SELECT file, position + 1L AS line, json, to_json(json) AS record FROM (SELECT file, posexplode(${elements}) AS (position, json) FROM (${outer}))`;
  }

  const find = byId(members);
  const piecesOf = arrayPieces(reading);
  return {
    unit: "line",
    async rows(located) {
      const objects = `SELECT *, ${jsonObject("json")} AS parts FROM (${values(located)})`;
      const blank = whole ? "false" : `coalesce(record RLIKE ${text("^\\s*($|//|```)")}, false)`;
      return { parts, blank, sql: folders.attach(`SELECT *, parts IS NOT NULL AS well_formed FROM (${objects})`) };
    },
    async explain({ file: id, line, record }) {
      const { file } = find(id);
      const conventions = new Conventions({ ...options, decimal: spellings.decimal }, "alone");
      const { decode } = jsonSource(file, reading, () => [], conventions);
      const located = ({ line, text }: JsonPiece): BadRow => {
        const result = decode({ line, text });
        return { file: file.path, line, fault: result instanceof Fault ? result : beyondSpark(text) };
      };
      if (!whole)
        return record === null ? { file: file.path, line, fault: NOT_UTF8 } : located({ line, text: record.trimEnd() });
      const pieces = await piecesOf(file);
      if (record !== null) return located(pieces[line - 1] ?? { line, text: record });
      const broken = pieces.find((piece) => decode(piece) instanceof Fault);
      if (broken) throw badRowError(located(broken));
      throw unsupported(
        file,
        "is neither JSON Lines nor one strictly valid JSON value, which is what Spark reads. Correct it, or convert it with the default engine.",
      );
    },
  };
}

async function groups(query: Query, files: readonly ClusterFile[], reading: Reading): Promise<Group[]> {
  const inspected: JsonFile[] = [];
  for (const file of files) inspected.push(await inspect(file, reading));
  const alike = grouped(inspected, ({ form, whole, spellings }) => [form, whole, spellings]);
  return Promise.all(alike.map((members) => group(query, members, reading)));
}

async function describe(query: Query, files: readonly ClusterFile[], { options }: FileSource): Promise<Field[]> {
  const { signal } = query.run;
  if (files.every(opensWhole) && files.reduce((sum, file) => sum + file.size, 0) <= INFERRED_HERE)
    return (await jsonShape(files, options, signal)).fields();
  const { start, encoding } = await textStart(files[0], options.encoding);
  const marker = "rowcast_corrupt_record";
  const settings = { multiLine: String(startsSpread(start)), encoding, columnNameOfCorruptRecord: marker };
  const addresses = files.map((file) => file.address);
  const columns = await query.session.schema(filesRelation("json", addresses, settings), signal);
  const real = columns.filter(({ name }) => name !== marker);
  return describedFields(real, files[0].path);
}

export const jsonReader: SparkReader = { describe, groups };
