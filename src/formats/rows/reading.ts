import type { CsvReadOptions } from "../../../types/options.js";
import type { Field, Row } from "../../schema/data-type.js";
import type { Conventions } from "../spellings/conventions.js";
import { type BadRow, badRowError, Fault } from "./fault.js";

/** What is asked of the files of one source. */
export interface Reading {
  readonly fields: readonly Field[];
  /** False if the fields were learnt from the files. */
  readonly declared: boolean;
  readonly options: CsvReadOptions;
  readonly signal?: AbortSignal | undefined;
  /** Takes the bad rows, in order. Without it, the first one is thrown. */
  readonly reject?: ((rows: readonly BadRow[]) => Promise<void> | void) | undefined;
}

/** One file, cut into pieces that each become a row, a fault, or nothing where the row is empty. */
export interface RowSource<Piece> {
  readonly path: string;
  readonly conventions: Conventions;
  pieces(): AsyncIterable<readonly Piece[]>;
  decode(piece: Piece): Row | Fault | undefined;
}

/** A survey reads at least this many rows, so that one odd value does not speak for a file. */
const LEAST_SURVEYED = 10_000;

export async function* checkedRows<Piece extends { readonly line: number }>(
  source: RowSource<Piece>,
  { signal, reject }: Reading,
): AsyncGenerator<Row[]> {
  const { path: file, conventions, decode } = source;
  for await (const pieces of source.pieces()) {
    signal?.throwIfAborted();
    let results = pieces.map(decode);
    while (conventions.questions.size > 0) {
      await survey(source, signal);
      results = pieces.map(decode);
    }
    const rows: Row[] = [];
    const bad: BadRow[] = [];
    for (const [i, result] of results.entries()) {
      if (result instanceof Fault) bad.push({ file, line: pieces[i].line, fault: result });
      else if (result) rows.push(result);
    }
    if (bad.length > 0) {
      if (!reject) throw badRowError(bad[0]);
      await reject(bad);
    }
    if (rows.length > 0) yield rows;
  }
}

/** Reads ahead for values that settle the open questions, such as a 31 that can only be a day. */
async function survey<Piece>(source: RowSource<Piece>, signal: AbortSignal | undefined): Promise<void> {
  const { conventions } = source;
  conventions.stage = "unread";
  let count = 0;
  let whole = true;
  for await (const pieces of source.pieces()) {
    signal?.throwIfAborted();
    for (const piece of pieces) source.decode(piece);
    count += pieces.length;
    whole = count < LEAST_SURVEYED || !conventions.answerable;
    if (!whole) break;
  }
  conventions.stage = whole ? "surveyed" : "sampled";
  conventions.questions.clear();
}
