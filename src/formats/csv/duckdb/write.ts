import { createReadStream, createWriteStream } from "node:fs";
import { rename } from "node:fs/promises";
import { PassThrough } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { quoteName, quoteText } from "../../../engines/duckdb/quote.js";
import { copy, type DuckDBWriter } from "../../../engines/duckdb/write/copy.js";
import { localStore } from "../../../files/store/local.js";
import { storageFailure } from "../../../files/store/store.js";
import { FORMULA } from "../formula.js";
import { BYTE_ORDER_MARK, quoter, withoutFormula } from "../write.js";

export const csvWriter: DuckDBWriter = async (job) => {
  const { delimiter = ",", header = true, compression = "none", forSpreadsheet } = job.options;
  const cells = job.fields.map(({ name, type }) => {
    const text = job.text.text(quoteName(name), type);
    if (!forSpreadsheet || type.kind !== "string") return text;
    return `CASE WHEN regexp_matches(${text}, ${quoteText(FORMULA.source)}) THEN '''' || ${text} ELSE ${text} END`;
  });
  const names = job.fields.map(({ name }) => (forSpreadsheet ? withoutFormula(name) : name));
  // DuckDB writes only a delimiter of one byte. For another, each line is built here and written as one raw cell.
  const isAscii = delimiter < "\x80";
  const columns = isAscii
    ? cells.map((cell, i) => `${cell} AS ${quoteName(names[i])}`)
    : [`${joined(cells, delimiter)} AS ${quoteName(names.map(quoter(delimiter)).join(delimiter))}`];
  // A file for a spreadsheet is compressed when it gets its byte-order mark.
  const rows = await copy(job, columns, [
    "FORMAT csv",
    `HEADER ${header}`,
    `COMPRESSION ${quoteText(forSpreadsheet ? "none" : compression)}`,
    isAscii ? `DELIMITER ${quoteText(delimiter)}` : "QUOTE '', ESCAPE ''",
  ]);
  if (forSpreadsheet) await markAsUtf8(job.target, compression === "gzip");
  return rows;
};

/** The SQL of a line, quoted as `quoter` does it. */
function joined(cells: readonly string[], delimiter: string): string {
  const special = quoteText(`^$|["\\r\\n#${delimiter}]`);
  const quoted = (cell: string): string =>
    `CASE WHEN regexp_matches(${cell}, ${special}) THEN '"' || replace(${cell}, '"', '""') || '"' ELSE coalesce(${cell}, '') END`;
  return `concat_ws(${quoteText(delimiter)}, ${cells.map(quoted).join(", ")})`;
}

/** Puts a byte-order mark before a file, or each file of a folder. DuckDB cannot write one. */
async function markAsUtf8(path: string, gzip: boolean): Promise<void> {
  const names = (await localStore.stat(path))?.folder ? (await localStore.list(path)).map(({ name }) => name) : [""];
  for (const file of names.map((name) => localStore.join(path, name))) {
    const marked = gzip ? createGzip() : new PassThrough();
    marked.write(BYTE_ORDER_MARK);
    try {
      await pipeline(createReadStream(file), marked, createWriteStream(`${file}.marked`));
      await rename(`${file}.marked`, file);
    } catch (error) {
      throw storageFailure("write", file, error);
    }
  }
}
