import { MAX_ROW_LENGTH, rowTooLong } from "./limits.js";

/** Cuts text into rows. It keeps the line count, and whatever else must last from one call to the next. */
export interface Splitter<Piece> {
  /** The line on which the text that is not yet used starts. */
  readonly line: number;
  /** Adds the complete rows at the start of the text to `pieces`, and returns the length consumed. */
  split(text: string, final: boolean, pieces: Piece[]): number;
}

/** Feeds a splitter with chunks, and holds the unfinished row between them. */
class SplitBuffer<Piece> {
  private text = "";
  private retryAt = 0;

  constructor(
    private readonly path: string,
    private readonly splitter: Splitter<Piece>,
  ) {}

  *push(chunk: string, final = false): Generator<Piece[]> {
    this.text += chunk;
    if (!final && this.text.length < this.retryAt) return;
    const pieces: Piece[] = [];
    this.text = this.text.slice(this.splitter.split(this.text, final, pieces));
    // An unfinished row is scanned again only once it has doubled, so a long one takes linear time.
    this.retryAt = Math.min(this.text.length * 2, MAX_ROW_LENGTH + 1);
    if (pieces.length > 0) yield pieces;
    if (!final && this.text.length > MAX_ROW_LENGTH) throw rowTooLong(this.path, this.splitter.line);
  }
}

/** Runs a splitter over a stream of text. */
export async function* splitText<Piece>(
  path: string,
  chunks: AsyncIterable<string>,
  splitter: Splitter<Piece>,
): AsyncGenerator<Piece[]> {
  const buffer = new SplitBuffer(path, splitter);
  for await (const chunk of chunks) yield* buffer.push(chunk);
  yield* buffer.push("", true);
}

export function* splitTextSync<Piece>(
  path: string,
  chunks: Iterable<string>,
  splitter: Splitter<Piece>,
): Generator<Piece[]> {
  const buffer = new SplitBuffer(path, splitter);
  for (const chunk of chunks) yield* buffer.push(chunk);
  yield* buffer.push("", true);
}
