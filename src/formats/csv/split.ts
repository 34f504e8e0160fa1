import { Fault } from "../rows/fault.js";
import { limitError, MAX_COLUMNS } from "../text/limits.js";
import { countLines, lineEnd } from "../text/lines.js";
import type { Splitter } from "../text/splitter.js";

export interface CsvSyntax {
  readonly delimiter: string;
  /** A quote inside quotes is `\"`, as Spark writes it, and not `""`. */
  readonly backslash?: boolean;
  /** A space follows each delimiter, and is no part of the cell. */
  readonly padded?: boolean;
  readonly nullValue?: string | undefined;
}

export interface CsvRecord {
  readonly line: number;
  /** An unquoted cell is null if it is empty, and `undefined` if it is the `nullValue`. */
  readonly cells: readonly (string | null | undefined)[];
  /** The record as it was written. */
  readonly text: string;
  /** Set if a quote is broken. */
  readonly fault?: Fault | undefined;
}

interface Parsed extends CsvRecord {
  readonly next: number;
  readonly lines: number;
}

const [QUOTE, SPACE, LF, CR] = ['"', " ", "\n", "\r"].map((char) => char.charCodeAt(0));
const QUOTE_OR_ESCAPE = /["\\]/g;

/**
 * Cuts CSV into records: RFC 4180, with any line ends. A quote inside an unquoted cell is text.
 * A broken quote spoils its record only to the end of the line on which it opened.
 */
export class CsvSplitter implements Splitter<CsvRecord> {
  line = 1;
  private backslash: boolean;

  constructor(
    private readonly path: string,
    private readonly syntax: CsvSyntax,
    /** Lines before this one are skipped without parsing. */
    private readonly firstLine = 1,
    /**
     * Given the table's width, the splitter switches to backslash escapes at a record that is well formed only with
     * them.
     */
    private readonly width?: number,
  ) {
    this.backslash = syntax.backslash ?? false;
  }

  split(text: string, final: boolean, records: CsvRecord[], most = Number.POSITIVE_INFINITY): number {
    let at = 0;
    for (; this.line < this.firstLine && at < text.length; this.line++) {
      const end = lineEnd(text, at, final);
      if (!end) return at;
      at = end[1];
    }
    while (at < text.length && records.length < most) {
      let record = this.record(text, at, final, this.backslash);
      if (record && !this.backslash && this.width && !this.isWellFormed(record) && record.text.includes('\\"')) {
        const escaped = this.record(text, at, final, true);
        this.backslash = escaped !== undefined && this.isWellFormed(escaped);
        if (!escaped || this.backslash) record = escaped;
      }
      if (!record) break;
      records.push(record);
      this.line += record.lines;
      at = record.next;
    }
    return at;
  }

  private isWellFormed({ fault, cells }: CsvRecord): boolean {
    return !fault && cells.length === this.width;
  }

  /** Undefined if the record may continue. */
  private record(text: string, start: number, final: boolean, backslash: boolean): Parsed | undefined {
    const { delimiter, padded, nullValue } = this.syntax;
    const separator = delimiter.charCodeAt(0);
    const cells: (string | null | undefined)[] = [];
    let quoted = false;
    let problem: string | undefined;
    let at = start;
    for (;;) {
      if (padded) while (text.charCodeAt(at) === SPACE) at++;
      const first = text.charCodeAt(at);
      // One space may stand before an opening quote, and any number after a closing one, as DuckDB has it.
      const open = first === SPACE && separator !== SPACE && text.charCodeAt(at + 1) === QUOTE ? at + 1 : at;
      if (text.charCodeAt(open) === QUOTE) {
        quoted = true;
        const close = backslash ? escapedClose(text, open) : doubledClose(text, open);
        if (close < 0 && !final) return undefined;
        at = close + 1;
        if (separator !== SPACE) while (text.charCodeAt(at) === SPACE) at++;
        if (!final && at + delimiter.length > text.length) return undefined;
        const after = text.charCodeAt(at);
        if (close < 0 || !(at === text.length || after === LF || after === CR || text.startsWith(delimiter, at))) {
          problem = close < 0 ? "opens a quote that is never closed" : "has text after its closing quote";
          at = open;
          break;
        }
        cells.push(unescaped(text.slice(open + 1, close), backslash));
      } else {
        const from = at;
        for (; at < text.length; at++) {
          const code = text.charCodeAt(at);
          if (code === LF || code === CR) break;
          if (code === separator && (delimiter.length === 1 || text.startsWith(delimiter, at))) break;
        }
        const cell = at === from ? null : text.slice(from, at);
        cells.push(cell === nullValue ? undefined : cell);
      }
      if (!text.startsWith(delimiter, at)) break;
      at += delimiter.length;
      if (cells.length >= MAX_COLUMNS)
        throw limitError(this.path, this.line, `The row has more than the limit of ${MAX_COLUMNS} cells.`);
    }
    const end = text.charCodeAt(at) === LF ? [at, at + 1] : lineEnd(text, at, final);
    if (!end) return undefined;
    const written = text.slice(start, end[0]);
    const reason = problem && `Cell ${cells.length + 1} ${problem}. Inside quotes, a quote is written twice.`;
    const fault = reason ? new Fault("MALFORMED_ROW", written, reason) : undefined;
    return { line: this.line, cells, text: written, fault, next: end[1], lines: quoted ? 1 + countLines(written) : 1 };
  }
}

function doubledClose(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}

function escapedClose(text: string, open: number): number {
  QUOTE_OR_ESCAPE.lastIndex = open + 1;
  for (let found = QUOTE_OR_ESCAPE.exec(text); found; found = QUOTE_OR_ESCAPE.exec(text)) {
    if (found[0] === '"') return found.index;
    QUOTE_OR_ESCAPE.lastIndex++;
  }
  return -1;
}

function unescaped(inside: string, backslash: boolean): string {
  if (backslash) return inside.replace(/\\(["\\])/g, "$1");
  return inside.includes('"') ? inside.replaceAll('""', '"') : inside;
}

/** How many of a record's cells hold more than spaces. Old programs end a file with Ctrl-Z. */
export function filledCells({ cells, fault }: CsvRecord): number {
  return cells.filter((cell) => cell === undefined || (cell?.trim() && cell !== "\x1a")).length + (fault ? 1 : 0);
}
