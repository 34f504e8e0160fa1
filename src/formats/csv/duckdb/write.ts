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
import { BYTE_ORDER_MARK, withoutFormula } from "../write.js";

export const csvWriter: DuckDBWriter = async (job) => {
  const { delimiter = ",", header = true, compression = "none", forSpreadsheet } = job.options;
  const columns = job.fields.map(({ name, type }) => {
    const text = job.text.text(quoteName(name), type);
    if (!forSpreadsheet) return `${text} AS ${quoteName(name)}`;
    const guarded = `CASE WHEN regexp_matches(${text}, ${quoteText(FORMULA.source)}) THEN '''' || ${text} ELSE ${text} END`;
    return `${type.kind === "string" ? guarded : text} AS ${quoteName(withoutFormula(name))}`;
  });
  // A file for a spreadsheet is compressed when it gets its byte-order mark.
  const rows = await copy(job, columns, [
    "FORMAT csv",
    `HEADER ${header}`,
    `COMPRESSION ${quoteText(forSpreadsheet ? "none" : compression)}`,
    `DELIMITER ${quoteText(delimiter)}`,
  ]);
  if (forSpreadsheet) await markAsUtf8(job.target, compression === "gzip");
  return rows;
};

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
