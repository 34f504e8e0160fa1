import type { CsvReadOptions } from "../../../types/options.js";
import { RowcastError } from "../../errors/error.js";
import { badRowError } from "../rows/fault.js";
import { countLines } from "../text/lines.js";
import { declaredHeader, likelyHeader, namesIn } from "./header.js";
import { type CsvRecord, CsvSplitter, type CsvSyntax, filledCells } from "./split.js";

/** The start of a file's text. */
export interface Sample {
  readonly path: string;
  readonly text: string;
  /** The file ends where the text does. */
  readonly complete: boolean;
}

export interface CsvDialect extends CsvSyntax {
  /** The header's cells as they are written. Without a header, an empty name for each cell of the first row. */
  readonly names: readonly string[];
  /** The line after the header, or the first line of data. */
  readonly dataLine: number;
  /** The table stands in a Markdown code block. */
  readonly fenced: boolean;
  /** The first records below the header. */
  readonly records: readonly CsvRecord[];
}

interface Candidate {
  readonly delimiter: string;
  readonly records: readonly CsvRecord[];
  readonly index: number;
  /** Compared lexicographically; higher is better. */
  readonly score: readonly number[];
}

// If no candidate splits the first row, the file has one column, and the first of these is its delimiter.
const COMMA_FIRST = [",", ";", "\t", "|"];
const TAB_FIRST = ["\t", ",", ";", "|"];
const SAMPLED_RECORDS = 200;

/**
 * Finds the delimiter, the header and the way quotes are escaped. `declared` holds the names that the header should have.
 * Undefined if the file holds no table.
 */
export function detectDialect(
  sample: Sample,
  options: CsvReadOptions,
  declared: readonly string[] | undefined,
): CsvDialect | undefined {
  const { header = true, skip, nullValue } = options;
  if (options.delimiter !== undefined && !/^[^"\r\n]+$/.test(options.delimiter)) {
    const message = `The delimiter option cannot be empty or hold a quote or a line break, as ${JSON.stringify(options.delimiter)} does.`;
    throw new RowcastError("INVALID_ARGUMENT", message);
  }
  const announced = /^"?sep=([^"\r\n])"?[,;\t]*[\r\n]/i.exec(sample.text)?.[1];
  const firstLine = (skip ?? (announced ? 1 : 0)) + 1;
  const given = options.delimiter ?? announced;
  const candidates = (given ? [given] : /\.tsv(?:\.gz)?$/i.test(sample.path) ? TAB_FIRST : COMMA_FIRST).map(
    (delimiter) =>
      candidate(delimiter, recordsOf(sample, { delimiter }, firstLine, SAMPLED_RECORDS), options, declared),
  );
  const [best, second] = candidates.sort(compare);
  const top = best.records[best.index];
  if (!top || (header && !best.records.some(filledCells))) return undefined;
  if (header && top.fault) throw badRowError({ file: sample.path, line: top.line, fault: top.fault });
  if (second && compare(best, second) === 0 && top.cells.length > 1 && !top.fault) {
    const message = `${sample.path} splits equally well at ${JSON.stringify(best.delimiter)} and at ${JSON.stringify(second.delimiter)}. Pass the delimiter option.`;
    throw new RowcastError("AMBIGUOUS_INPUT", message, { file: sample.path, line: top.line });
  }

  const { delimiter } = best;
  const dataLine = header ? top.line + countLines(top.text) + 1 : firstLine;
  const padded = header && isPadded(top, delimiter);
  const backslash = usesBackslash(sample, delimiter, dataLine, header ? top.cells.length : declared?.length);
  const syntax = { delimiter, padded, backslash, nullValue };
  const records = recordsOf(sample, syntax, dataLine, SAMPLED_RECORDS);
  const names = header ? top.cells.map((cell) => cell ?? "") : (records.find(filledCells) ?? top).cells.map(() => "");
  const fenced = best.records.slice(0, best.index).some(({ text }) => text.startsWith("```"));
  return { ...syntax, names, dataLine, fenced, records };
}

function recordsOf({ path, text, complete }: Sample, syntax: CsvSyntax, firstLine: number, most?: number): CsvRecord[] {
  const records: CsvRecord[] = [];
  new CsvSplitter(path, syntax, firstLine).split(text, complete, records, most);
  if (records.length === 0) new CsvSplitter(path, syntax, firstLine).split(text, true, records, 1);
  return records;
}

function candidate(
  delimiter: string,
  records: readonly CsvRecord[],
  { header = true, skip }: CsvReadOptions,
  declared: readonly string[] | undefined,
): Candidate {
  const searched = header && skip === undefined;
  const named = searched && declared?.length ? declaredHeader(records, declared) : undefined;
  const index = named ?? (searched ? likelyHeader(records, delimiter) : Math.max(0, records.findIndex(filledCells)));
  const top = records[index];
  if (!top) return { delimiter, records, index, score: [] };
  const width = top.cells.length;
  const rows = records.slice(index).filter(filledCells);
  const evenness = rows.filter(({ cells, fault }) => !fault && cells.length === width).length / (rows.length || 1);
  const fit = declared ? (header ? namesIn(top, declared) : Number(width === declared.length)) : 0;
  const splits = width > 1 && !top.fault;
  const score = splits ? [fit, 1, evenness, width, -index] : [fit, 0];
  return { delimiter, records, index, score };
}

function compare(a: Candidate, b: Candidate): number {
  const length = Math.max(a.score.length, b.score.length);
  for (let i = 0; i < length; i++) if (a.score[i] !== b.score[i]) return (b.score[i] ?? -1) - (a.score[i] ?? -1);
  return 0;
}

/** Whether the header was typed as `a, b, c`. */
function isPadded({ text, cells }: CsvRecord, delimiter: string): boolean {
  const padded = text.replace(/"[^"]*"/g, "x").split(`${delimiter} `).length;
  return delimiter !== " " && padded >= Math.max(2, cells.filter(Boolean).length) && /^\S/.test(text);
}

/** Whether fewer records are broken if `\"` is taken for a quote. */
function usesBackslash(sample: Sample, delimiter: string, firstLine: number, width: number | undefined): boolean {
  if (!sample.text.includes('\\"')) return false;
  const broken = (backslash: boolean): number => {
    const records = recordsOf(sample, { delimiter, backslash }, firstLine).filter(filledCells);
    return records.filter(({ fault, cells }) => fault || cells.length !== (width ?? records[0].cells.length)).length;
  };
  return broken(true) < broken(false);
}
