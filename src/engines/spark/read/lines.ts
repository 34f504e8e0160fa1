import { RowcastError } from "../../../errors/error.js";
import { Fault } from "../../../formats/rows/fault.js";
import { type Conventions, resolution } from "../../../formats/spellings/conventions.js";
import type { Spellings } from "../../../formats/spellings/spark/read.js";
import { TextFile } from "../../../formats/text/file.js";
import type { Query } from "../query.js";
import { textRelation } from "../storage.js";
import { text } from "../syntax.js";
import { type ClusterFile, isSmall, SMALL_FILE } from "./listing.js";

/** How a file's bytes become lines. */
export interface TextForm {
  readonly encoding: string;
  /** Lines end in a lone carriage return, as on old Macs. */
  readonly returns: boolean;
}

/** Node's names for encodings whose Java namesakes lack Windows' additions. */
const JAVA_NAMES: Readonly<Record<string, string>> = {
  shift_jis: "windows-31j",
  "euc-kr": "ms949",
  macintosh: "MacRoman",
};
const ENOUGH = 32 << 10;

export function unsupported(file: ClusterFile, problem: string): RowcastError {
  return new RowcastError("UNSUPPORTED", `${file.path} ${problem}`, { file: file.path });
}

/** The form of a file, and the first of its text. */
export async function textStart(file: ClusterFile, option: string | undefined): Promise<TextForm & { start: string }> {
  const source = new TextFile(file, option);
  let start = "";
  // Only the end of its first line tells whether a JSON object goes on.
  let inFirstObject: boolean | undefined;
  for await (const chunk of source.chunks()) {
    start += chunk;
    inFirstObject = (inFirstObject ?? chunk[0] === "{") && !/[\r\n]/.test(chunk);
    if (start.length >= (inFirstObject ? SMALL_FILE : ENOUGH)) break;
  }
  if (source.gzip !== (!file.remote && file.path.endsWith(".gz")) && file.size > 0) {
    throw unsupported(file, "is gzip or is named .gz, but not both. Spark goes by the name: rename it.");
  }
  const unquoted = start.replace(/"[^"]*"/g, "");
  return { encoding: source.encoding, returns: unquoted.includes("\r") && !unquoted.includes("\n"), start };
}

/** Bytes that are not UTF-8 become null. In another encoding they stop the job. */
function decoded(value: string, encoding: string): string {
  if (encoding === "utf-8") return `try_validate_utf8(${value})`;
  return `decode(CAST(${value} AS BINARY), ${text(JAVA_NAMES[encoding] ?? encoding)})`;
}

/** A SELECT of `file` and of `text`, the whole content. */
export function wholeTexts(query: Query, files: readonly ClusterFile[], { encoding }: TextForm, why: string): string {
  const large = files.find((file) => !isSmall(file));
  if (large) throw unsupported(large, `is too large for Spark to read whole, as it must since ${why}.`);
  const table = query.table(textRelation(files, { wholetext: "true" }));
  return `SELECT file, regexp_replace(${decoded("value", encoding)}, '^\\ufeff', '') AS text FROM ${table}`;
}

/** A SELECT of `file` and `text` for each line, which keeps a closing carriage return; if `numbered`, also of `line`. */
export function linesOf(query: Query, files: readonly ClusterFile[], form: TextForm, numbered: boolean): string {
  const lineSep = form.returns ? "\r" : "\n";
  if (form.encoding.startsWith("utf-16")) {
    const texts = wholeTexts(query, files, form, "it is in UTF-16. Save it as UTF-8");
    const lines = `posexplode(split(regexp_replace(text, ${text(`${lineSep}\\z`)}, ''), ${text(lineSep)}, -1)) AS (position, text)`;
    return `SELECT file, text, position + 1L AS line FROM (SELECT file, ${lines} FROM (${texts}))`;
  }
  const table = query.table(textRelation(files, { lineSep }));
  const columns = `file, ${decoded("value", form.encoding)} AS text`;
  if (!numbered) return `SELECT ${columns} FROM ${table}`;
  const placed = `SELECT ${columns}, block, monotonically_increasing_id() AS id FROM ${table}`;
  return `SELECT file, text, CAST(row_number() OVER (PARTITION BY file ORDER BY block, id) AS BIGINT) AS line FROM (${placed})`;
}

/** The formats from the options, or else those on which all the values sampled in `conventions` agree. */
export function spellingsOf({ options, columns }: Conventions): Spellings {
  const mark = resolution(columns, "mark");
  const order = resolution(columns, "order");
  const ambiguousPoint = options.delimiter === ";" || columns.some(({ seen }) => seen.comma);
  const decimal = options.decimal ?? (mark === "comma" ? "," : undefined);
  const formatted = columns.some((column) => column.formatted);
  const currencies = new Set(columns.flatMap(({ currency }) => currency ?? []));
  // A point is the default, and is recorded only where it resolves an ambiguity, so that more files can be read
  // together.
  const settled = mark === "point" && (ambiguousPoint || formatted);
  return {
    decimal: decimal ?? (settled ? "." : undefined),
    ambiguousPoint,
    dateFormat: options.dateFormat,
    timeZone: options.timeZone,
    order: order === "dayFirst" || order === "monthFirst" ? order : undefined,
    serial: resolution(columns, "form") === "serial",
    formatted,
    currency: currencies.size === 1 ? [...currencies][0] : undefined,
  };
}

export const NOT_UTF8 = new Fault("INVALID_ENCODING", null, "The text is not UTF-8. Pass the encoding option.");

/** The fault for a row that the other engines can read but Spark cannot. */
export function beyondSpark(record: string): Fault {
  const plain = "plain numbers, ISO dates, strict JSON, and the spellings that a file's first rows show";
  const fix =
    "Pass the decimal or dateFormat option, read the column as t.string, or convert the file with the default engine.";
  return new Fault("UNSUPPORTED", record, `The row has a spelling that Spark does not read. It reads ${plain}. ${fix}`);
}
