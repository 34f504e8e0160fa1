import type { CsvReadOptions } from "../../../types/options.js";
import type { Field, Row } from "../../schema/data-type.js";
import type { Conventions } from "../spellings/conventions.js";
import { type BadRow, badRowError, Fault } from "./fault.js";

/** The fields, options and checks for reading the files of one source. */
export interface Reading {
  readonly fields: readonly Field[];
  /** False if the fields were inferred from the files. */
  readonly declared: boolean;
  /** The declared fields that a header may lack. A row then lacks them too. */
  readonly optional?: ReadonlySet<string> | undefined;
  /** The fields for which `validate` needs a value. An empty row that gives one of them none is skipped. */
  readonly needed?: readonly string[] | undefined;
  readonly options: CsvReadOptions;
  readonly signal?: AbortSignal | undefined;
  /** Takes the bad rows, in order. Without it, the first one is thrown. */
  readonly reject?: ((rows: readonly BadRow[]) => Promise<void> | void) | undefined;
  /** A further check of each row that fits the fields. It gives the row to keep, or a Fault. Only JavaScript readers run it. */
  readonly validate?: ((row: Row) => unknown) | undefined;
}

/** One file, cut into pieces that each become a row, a fault, or nothing where the row is empty. */
export interface RowSource<Piece, Pieces = AsyncIterable<readonly Piece[]>> {
  readonly path: string;
  readonly conventions: Conventions;
  pieces(): Pieces;
  decode(piece: Piece): Row | Fault | undefined;
}

interface Located {
  readonly line: number;
}

/** A sample has at least this many rows, so that one outlier does not decide a file's format. */
const MIN_SAMPLE_ROWS = 10_000;

export async function* checkedRows<Piece extends Located>(
  source: RowSource<Piece>,
  reading: Reading,
): AsyncGenerator<Row[]> {
  const { signal, reject } = reading;
  for await (const pieces of source.pieces()) {
    signal?.throwIfAborted();
    let results = pieces.map(source.decode);
    for (; source.conventions.pending.size > 0; results = pieces.map(source.decode)) {
      const sample = new Sample(source);
      for await (const more of source.pieces()) {
        signal?.throwIfAborted();
        if (sample.add(more)) break;
      }
      sample.end();
    }
    const { rows, bad } = sorted(source.path, pieces, results, reading);
    if (bad.length > 0) await reject?.(bad);
    if (rows.length > 0) yield rows;
  }
}

/** All the rows of text in memory, by the steps of `checkedRows`. */
export function checkedRowsSync<Piece extends Located>(
  source: RowSource<Piece, Iterable<readonly Piece[]>>,
  reading: Reading,
): Row[] {
  const all: Row[] = [];
  for (const pieces of source.pieces()) {
    let results = pieces.map(source.decode);
    for (; source.conventions.pending.size > 0; results = pieces.map(source.decode)) {
      const sample = new Sample(source);
      for (const more of source.pieces()) if (sample.add(more)) break;
      sample.end();
    }
    const { rows, bad } = sorted(source.path, pieces, results, reading);
    if (bad.length > 0) void reading.reject?.(bad);
    for (const row of rows) all.push(row);
  }
  return all;
}

/** Separates the good rows from the bad. Without `reject`, it throws for the first bad one. */
export function sorted(
  file: string,
  pieces: readonly Located[],
  results: readonly (Row | Fault | undefined)[],
  { reject, validate }: Reading,
  unit?: "row",
): { rows: Row[]; bad: BadRow[] } {
  const rows: Row[] = [];
  const bad: BadRow[] = [];
  for (let i = 0; i < results.length; i++) {
    const decoded = results[i];
    if (!decoded) continue;
    const result = validate && !(decoded instanceof Fault) ? validate(decoded) : decoded;
    if (result instanceof Fault) bad.push({ file, line: pieces[i].line, fault: result });
    else rows.push(result as Row);
    if (!reject && bad.length > 0) throw badRowError(bad[0], unit);
  }
  return { rows, bad };
}

/**
 * A scan from the start of the file for values that resolve an ambiguous format, such as a 31 that can only be a day.
 */
class Sample<Piece> {
  private count = 0;
  private enough = false;

  constructor(private readonly source: RowSource<Piece, unknown>) {
    source.conventions.stage = "unread";
  }

  /** Returns whether the sample is large enough now. */
  add(pieces: readonly Piece[]): boolean {
    for (const piece of pieces) this.source.decode(piece);
    this.count += pieces.length;
    this.enough = this.count >= MIN_SAMPLE_ROWS && this.source.conventions.resolvable;
    return this.enough;
  }

  end(): void {
    const { conventions } = this.source;
    conventions.stage = this.enough ? "sampled" : "scanned";
    conventions.pending.clear();
  }
}
