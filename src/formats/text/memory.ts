import { ChunkDecoder, type TextForm } from "./decoder.js";

const CHUNK = 64 * 1024;

/** Text or bytes in memory. They are cut into chunks as a file is, so that few records are alive at once. */
export class MemoryText implements TextForm {
  readonly path: string;
  readonly partitions = {};
  marked = false;
  encoding = "utf-8";

  constructor(
    private readonly content: string | Uint8Array,
    private readonly option: string | undefined,
  ) {
    this.path = typeof content === "string" ? "<text>" : "<bytes>";
  }

  *chunks(): Generator<string> {
    const { content } = this;
    if (typeof content === "string") {
      this.marked = content[0] === "\ufeff";
      for (let at = Number(this.marked); at < content.length; at += CHUNK) yield content.slice(at, at + CHUNK);
      return;
    }
    const decoder = new ChunkDecoder(this.path, content, this.option);
    this.marked = decoder.marked;
    for (let at = 0; at < content.length + CHUNK; at += CHUNK) {
      const text = decoder.push(at < content.length ? content.subarray(at, at + CHUNK) : undefined);
      this.encoding = decoder.encoding;
      if (text !== "") yield text;
    }
  }
}
