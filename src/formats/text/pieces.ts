import { MAX_ROW_LENGTH, rowTooLong } from "./limits.js";

/** Cuts text into rows. It keeps the line count, and whatever else must last from one call to the next. */
export interface Splitter<Piece> {
  /** The line on which the text that is not yet used starts. */
  readonly line: number;
  /** Adds the whole rows at the start of the text to `pieces`, and gives the length that they took. */
  split(text: string, final: boolean, pieces: Piece[]): number;
}

/** Runs a splitter over a stream of text. */
export async function* splitText<Piece>(
  path: string,
  chunks: AsyncIterable<string>,
  splitter: Splitter<Piece>,
): AsyncGenerator<Piece[]> {
  let text = "";
  let retryAt = 0;
  for await (const chunk of chunks) {
    text += chunk;
    if (text.length < retryAt) continue;
    const pieces: Piece[] = [];
    text = text.slice(splitter.split(text, false, pieces));
    // An unfinished row is scanned again only once it has doubled, so a long one takes linear time.
    retryAt = Math.min(text.length * 2, MAX_ROW_LENGTH + 1);
    if (pieces.length > 0) yield pieces;
    if (text.length > MAX_ROW_LENGTH) throw rowTooLong(path, splitter.line);
  }
  const pieces: Piece[] = [];
  splitter.split(text, true, pieces);
  if (pieces.length > 0) yield pieces;
}

const LINE_END = /\r\n?|\n/g;

/** Where the line that holds `from` ends, and where the next starts. Nothing, if more text may change that. */
export function lineEnd(text: string, from: number, final: boolean): readonly [end: number, next: number] | undefined {
  LINE_END.lastIndex = from;
  const found = LINE_END.exec(text);
  if (!found) return final ? [text.length, text.length] : undefined;
  const next = LINE_END.lastIndex;
  return next === text.length && found[0] === "\r" && !final ? undefined : [found.index, next];
}
