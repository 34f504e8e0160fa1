import { isUtf8 } from "node:buffer";
import { MOST_DECODED } from "../../../engines/duckdb/read/mixed.js";
import { LONG_LINE, openBytes } from "../../text/bytes.js";
import type { CsvFile } from "../file.js";
import { type CsvRecord, CsvSplitter } from "../split.js";
import type { CsvTable } from "../table.js";

export interface LocatedRecord {
  readonly record: CsvRecord;
  /** Its index among the records that have the table's width. */
  readonly position: number | undefined;
}

const [QUOTE, LF, CR] = ['"', "\n", "\r"].map((char) => char.charCodeAt(0));

/**
 * Finds the records at the positions, and those of another width, without cutting the rest into cells. Undefined unless
 * the file is strict RFC 4180 in UTF-8 with `count` records of the right width, since only then is it sure that DuckDB
 * numbered the same ones. `firstLine` is the number of the line with which the file starts, as a copy may lack the top.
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
  // Only ASCII matters here, so the bytes are scanned as Latin-1, which costs far less than decoding them.
  let rest: string | undefined;
  for await (const chunk of (await openBytes(table.file)).chunks) {
    signal?.throwIfAborted();
    const text = chunk.toString("latin1");
    rest = scanner.scan(rest === undefined ? text.replace(/^\xef\xbb\xbf/, "") : rest + text);
    if (rest === undefined || rest.length > LONG_LINE || scanner.found.length > MOST_DECODED) return false;
  }
  return !rest || scanner.scan(rest + (scanner.crlf ? "\r\n" : "\n")) === "";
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

  /** Gives the unfinished record at the end of the text, or undefined if the text is not strict or not UTF-8. */
  scan(text: string): string | undefined {
    // A chunk may end between CR and LF, or inside a character.
    const lines = text.slice(0, text.lastIndexOf("\n") + 1);
    if (!isUtf8(Buffer.from(lines, "latin1"))) return undefined;
    const rest = this.countsCells || lines.includes('"') ? this.byCharacter(lines) : this.byLine(lines);
    return rest === undefined ? undefined : rest + text.slice(lines.length);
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
