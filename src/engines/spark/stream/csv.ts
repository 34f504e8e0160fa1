import { cellText, isBlank, withoutReturn, writtenCells } from "../../../formats/csv/spark/records.js";
import { textReader } from "../../../formats/json/values.js";
import { absent, Fault } from "../../../formats/rows/fault.js";
import { nameKey } from "../../../formats/rows/names.js";
import { Conventions } from "../../../formats/spellings/conventions.js";
import type { FolderSource } from "../../streams.js";
import { sparkDialect } from "../dialect.js";
import type { Query } from "../query.js";
import type { Part } from "../read/conversion.js";
import { text } from "../syntax.js";
import { badFileRow, folderText, textsOf } from "./files.js";
import { faultOf, type ReadMode, type Records, textSource } from "./records.js";

/**
 * Binds each file's header by name. A stream cannot number lines with a window, nor look at a file before it is read,
 * so each file is taken whole, and its dialect is that of the options.
 */
export function csvRecords(query: Query, source: FolderSource, mode: ReadMode): Records {
  const { fields, options } = source;
  const { delimiter = ",", nullValue, header = true, skip = 0 } = options;
  const { sql } = query.builder.renderer;
  const syntax = { delimiter, nullValue, backslash: false, padded: false, guarded: false };
  const separator = `\\Q${delimiter}\\E`;
  const cell = String.raw`(?: ?"(?:[^"]++|"")*+")?(?:(?!${separator})[^\n])*+`;
  const body = `regexp_replace(text, ${text(String.raw`\A(?:[^\n]*+\n){${skip}}`)}, '')`;
  const cut = `regexp_extract_all(${body}, ${text(String.raw`\G(${cell}(?:${separator}${cell})*+)(?:\n|\z)`)}, 1)`;
  const valid = `if(is_valid_utf8(text), true, ${sql.fail("INVALID_ENCODING", "{} is not UTF-8.", ["file"])})`;
  const files = `SELECT file, ${cut} AS records FROM (${textsOf(query, source, mode, true)}) WHERE ${sparkDialect.noPushdown(`text != '' AND ${valid}`)}`;

  const name = sql.lambda(1, (written) => `coalesce(lower(trim(${cellText(written, syntax)})), '')`);
  const names = header
    ? `transform(${sql.once(withoutReturn("records[0]"), (line) => writtenCells(line, syntax))}, ${name})`
    : "NULL";
  const positions = fields.map((field, i) => {
    if (!header) return `${i + 1} AS p${i}`;
    const missingColumn = sql.fail(
      "MISSING_COLUMN",
      `{} has no column "${field.name}". Correct the schema, or pass the delimiter, skip or header option.`,
      ["file"],
      field.name,
    );
    const inFolderName = `contains(lower(file), ${text(`/${nameKey(field.name)}=`)})`;
    return `int(coalesce(nullif(array_position(names, ${text(nameKey(field.name))}), 0), if(${inFolderName}, NULL, ${missingColumn}))) AS p${i}`;
  });
  // A null for each line break inside a record makes a position in the array a line of the file.
  const padded = sql.lambda(
    1,
    (record) =>
      `concat(array(${record}), array_repeat(string(NULL), length(${record}) - length(replace(${record}, '\\n'))))`,
  );
  const width = header ? "size(names)" : fields.length;
  const bound = `SELECT file, ${positions}, ${width} AS width, flatten(transform(records, ${padded})) AS lines FROM (SELECT *, ${names} AS names FROM (${files}))`;
  const kept = `file, width, ${fields.map((_, i) => `p${i}`)}`;
  const lines = `SELECT ${kept}, position + ${skip + 1} AS line, ${withoutReturn("written")} AS record
    FROM (SELECT ${kept}, posexplode(lines) AS (position, written) FROM (${bound}))
    WHERE ${sparkDialect.noPushdown(`written IS NOT NULL AND position >= ${Number(header)}`)}`;
  const texts = fields.map(
    (field, i) => `if(p${i} IS NULL, ${folderText(field)}, ${cellText(`get(cells, p${i} - 1)`, syntax)}) AS t${i}`,
  );
  const wellFormed =
    "coalesce(size(cells) >= width AND array_join(slice(cells, width + 1, size(cells)), '') = '', false)";

  const reader = textSource(query, { ...options, ambiguousPoint: delimiter === ";" });
  return {
    sql: `SELECT *, ${texts}, ${wellFormed} AND record != '' AS well_formed FROM (SELECT *, ${writtenCells("record", syntax)} AS cells FROM (${lines}))`,
    parts: fields.map(({ type }, i): Part => [reader.cell(type), () => `t${i}`]),
    blank: isBlank("record", syntax),
    diagnostics: ["file", "line", "record", "well_formed", ...fields.map((_, i) => `t${i}`)],
    explain([file, line, record, isWellFormed, ...cells]) {
      if (isWellFormed !== "true")
        return badFileRow(
          file,
          line,
          new Fault("MALFORMED_ROW", record, "The row has a broken quote, or not one cell for each column."),
        );
      const rules = { conventions: new Conventions({ ...options, delimiter }, "alone"), declared: true };
      const faults = fields.map(({ name, type }, i) => {
        const value = cells[i] === null ? absent(type) : textReader(type, rules)(cells[i]);
        return value instanceof Fault ? value.within(name) : undefined;
      });
      return badFileRow(file, line, faultOf(faults.find(Boolean), record as string));
    },
  };
}
