import { isUtf8 } from "node:buffer";
import { MAX_DECODED } from "../../../engines/duckdb/read/mixed.js";
import { LONG_LINE, openBytes } from "../../text/bytes.js";
import type { CsvFile } from "../file.js";
import { type CsvRecord, CsvSplitter } from "../split.js";
import type { CsvTable } from "../table.js";

export interface LocatedRecord {
  readonly record: CsvRecord;
  /** Its index among the records that have the table's width. */
  readonly position: number | undefined;
}

const SLICE = 64 * 1024;
const [QUOTE, LF, CR] = ['"', "\n", "\r"].map((char) => char.charCodeAt(0));

/**
 * Finds the records at the positions, and those of another width, without cutting the rest into cells. Undefined unless
 * the file is strict RFC 4180 in UTF-8 with `count` records of the right width, since only then does DuckDB's numbering
 * match. `firstLine` is the number of the line with which the file starts, as a copy may omit the lines above the
 * header.
 */
export async function locateRecords(
  table: CsvTable & CsvFile,
  firstLine: number,
  positions: ReadonlySet<number>,
  count: number,
  signal: AbortSignal | undefined,
): Promise<LocatedRecord[] | undefined> {
  // Counting cells is most of the work, and is needed only if DuckDB has skipped a record.
  for (const countsCells of [false, true]) {
    const scanner = new RecordScanner(table, firstLine, positions, countsCells);
    if (!(await scanFile(table, scanner, signal))) return undefined;
    if (scanner.count === count) return scanner.found;
  }
  return undefined;
}

async function scanFile(
  table: CsvTable & CsvFile,
  scanner: RecordScanner,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const { start, chunks } = await openBytes(table.file);
  let skipped = start.toString("latin1", 0, 3) === "\xef\xbb\xbf" ? 3 : 0;
  let rest: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of chunks) {
    signal?.throwIfAborted();
    // Small strings are cheaper to allocate and to collect.
    for (let at = skipped; rest && at < chunk.length; at += SLICE)
      rest = scanner.scan(Buffer.concat([rest, chunk.subarray(at, at + SLICE)]));
    if (!rest || scanner.found.length > MAX_DECODED) return false;
    skipped = 0;
  }
  return (
    rest.length === 0 || scanner.scan(Buffer.concat([rest, Buffer.from(scanner.crlf ? "\r\n" : "\n")]))?.length === 0
  );
}

class RecordScanner {
  readonly found: LocatedRecord[] = [];
  count = 0;
  crlf: boolean | undefined;
  private readonly wanted: number[];

  constructor(
    private readonly table: CsvTable,
    private line: number,
    positions: ReadonlySet<number>,
    private readonly countsCells: boolean,
  ) {
    this.wanted = [...positions].sort((a, b) => b - a);
  }

  /** Returns the unfinished record at the end of the bytes, or undefined if they are not strict CSV in UTF-8. */
  scan(bytes: Buffer): Buffer | undefined {
    const lines = bytes.subarray(0, bytes.lastIndexOf(LF) + 1);
    if (!isUtf8(lines)) return undefined;
    // Only ASCII matters here, and Latin-1 costs far less to decode.
    const text = lines.toString("latin1");
    const open = this.countsCells || text.includes('"') ? this.byCharacter(text) : this.byLine(text);
    const rest = open === undefined ? undefined : bytes.subarray(lines.length - open.length);
    return rest && rest.length <= LONG_LINE ? rest : undefined;
  }

  private byLine(text: string): string | undefined {
    if (text.includes("\r") && /\r(?!\n)/.test(text)) return undefined;
    let start = 0;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", start)) {
      if (!this.add(text, start, at, 0)) return undefined;
      this.line++;
      start = at + 1;
    }
    return text.slice(start);
  }

  private byCharacter(text: string): string | undefined {
    const separator = this.table.delimiter.charCodeAt(0);
    let [start, cells, lines] = [0, 1, 1];
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === separator) cells++;
      else if (code > QUOTE) continue;
      else if (code === QUOTE) {
        const before = text.charCodeAt(at - 1);
        if (at > start && before !== separator && before !== QUOTE) return undefined;
        for (at++; at < text.length && text.charCodeAt(at) !== QUOTE; at++) {
          const inside = text.charCodeAt(at);
          if (inside === LF || (inside === CR && text.charCodeAt(at + 1) !== LF)) lines++;
        }
        if (at + 1 >= text.length) break;
        const after = text.charCodeAt(at + 1);
        if (after !== separator && after !== QUOTE && after !== LF && after !== CR) return undefined;
      } else if (code === LF) {
        if (!this.add(text, start, at, cells)) return undefined;
        this.line += lines;
        start = at + 1;
        cells = 1;
        lines = 1;
      } else if (code === CR && text.charCodeAt(at + 1) !== LF) return undefined;
    }
    return text.slice(start);
  }

  private add(text: string, start: number, lineFeed: number, cells: number): boolean {
    const crlf = text.charCodeAt(lineFeed - 1) === CR;
    this.crlf ??= crlf;
    if (crlf !== this.crlf) return false;
    const end = lineFeed - Number(crlf);
    const { table, line } = this;
    if (line < table.dataLine || end === start) return true;
    const position = !this.countsCells || cells === table.width ? this.count++ : undefined;
    if (position !== undefined) {
      if (position !== this.wanted[this.wanted.length - 1]) return true;
      this.wanted.pop();
    }
    const written = Buffer.from(text.slice(start, end), "latin1").toString();
    // The JavaScript reader may turn to backslash escapes at such a record.
    if (written.includes('\\"')) return false;
    const records: CsvRecord[] = [];
    new CsvSplitter(table.file.path, table).split(written, true, records);
    this.found.push({ record: { ...records[0], line }, position });
    return true;
  }
}
