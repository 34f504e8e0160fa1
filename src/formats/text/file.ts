import type { UploadedFile } from "../rows/source.js";
import { openBytes } from "./bytes.js";
import { ChunkDecoder, encodingNamed, type TextForm } from "./decoder.js";

/** A file as text. What is known of its form is filled in as `chunks` is read. */
export class TextFile implements TextForm {
  gzip = false;
  marked = false;
  encoding = "utf-8";

  constructor(
    private readonly file: UploadedFile,
    private readonly option: string | undefined,
  ) {}

  async *chunks(): AsyncGenerator<string> {
    // A wrong name must fail before the file is opened.
    if (this.option !== undefined) encodingNamed(this.option);
    const { gzip, start, chunks } = await openBytes(this.file);
    const decoder = new ChunkDecoder(this.file.path, start, this.file.wasText ? "utf-8" : this.option);
    Object.assign(this, { gzip, marked: decoder.marked });
    for await (const chunk of chunks) yield* this.decoded(decoder, chunk);
    yield* this.decoded(decoder);
  }

  private *decoded(decoder: ChunkDecoder, chunk?: Uint8Array): Generator<string> {
    const text = decoder.push(chunk);
    this.encoding = decoder.encoding;
    if (text !== "") yield text;
  }
}
