import { isAscii, isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { RowcastError } from "../../errors/error.js";
import type { DataFile } from "../../files/listing.js";
import { openBytes } from "./bytes.js";
import { MAX_ROW_LENGTH, rowTooLong } from "./limits.js";
import { firstDoubt } from "./windows-1252.js";

const WESTERN = "windows-1252";

const OTHER_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^50415231(15|..00)/, "a Parquet file. Read it with read.parquet"],
  [/^504b0304/, "a zip archive or an Excel workbook. Unpack it, or save the sheet as CSV"],
  [/^d0cf11e0/, "an Excel workbook. Save the sheet as CSV"],
  [/^(28b52ffd|425a683.314159|fd377a58)/, "compressed with something other than gzip. Unpack it"],
  [/^(fffe0000|0000feff)/, "in the UTF-32 encoding. Save it as UTF-8"],
];

/** A file as text. What is known of its form is filled in as `chunks` is read. */
export class TextFile {
  gzip = false;
  /** Whether it starts with a byte-order mark, which is no part of the text. */
  marked = false;
  encoding = "utf-8";
  private line = 1;
  private endsInReturn = false;

  constructor(
    private readonly file: DataFile,
    private readonly option: string | undefined,
  ) {}

  async *chunks(): AsyncGenerator<string> {
    const given = this.option === undefined ? undefined : encodingNamed(this.option);
    const { gzip, start, chunks } = await openBytes(this.file);
    const hex = start.toString("hex", 0, 16);
    const marked = /^efbbbf/.test(hex) ? "utf-8" : /^fffe/.test(hex) ? "utf-16le" : /^feff/.test(hex) && "utf-16be";
    const known = marked || given || unmarkedUtf16(hex);
    Object.assign(this, { gzip, marked: Boolean(marked), encoding: known ?? "utf-8" });
    const bytes = this.refusingOtherFormats(chunks, hex);
    for await (const text of this.encoding === "utf-8" ? this.utf8(bytes, !known) : this.transcoded(bytes)) {
      this.line += countLines(text) - Number(this.endsInReturn && text[0] === "\n");
      this.endsInReturn = text.endsWith("\r");
      yield text;
    }
  }

  private async *refusingOtherFormats(chunks: AsyncIterable<Buffer>, hex: string): AsyncGenerator<Buffer> {
    const { path } = this.file;
    const other = OTHER_FORMATS.find(([magic]) => magic.test(hex));
    for await (const chunk of chunks) {
      if (other) throw new RowcastError("INVALID_FILE", `${path} is ${other[1]}.`, { file: path });
      yield chunk;
    }
  }

  private async *utf8(chunks: AsyncIterable<Buffer>, mayBeWestern: boolean): AsyncGenerator<string> {
    let markLength = this.marked ? 3 : 0;
    for await (const bytes of this.wholeLines(chunks)) {
      if (this.encoding === "utf-8" && isUtf8(bytes)) {
        mayBeWestern &&= isAscii(bytes);
        yield bytes.toString("utf8", markLength);
        markLength = 0;
        continue;
      }
      // Without `stream`, some Node versions decode this code page as Latin-1.
      const text = new TextDecoder(WESTERN).decode(bytes, { stream: true });
      const doubt = mayBeWestern ? firstDoubt(text) : 0;
      if (doubt >= 0) throw this.undecodable(this.encoding === WESTERN ? text.slice(0, doubt) : validStart(bytes));
      this.encoding = WESTERN;
      yield text;
    }
  }

  /** Cuts after line ends, so that no character or word is split. */
  private async *wholeLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let held: Buffer[] = [];
    let size = 0;
    for await (const chunk of chunks) {
      // A JSON array may be one endless line: there, the end of an object serves.
      const cut = chunk.lastIndexOf(0x0a) + 1 || chunk.lastIndexOf(0x0d) + 1 || chunk.lastIndexOf(0x7d) + 1;
      if (cut > 0) {
        yield Buffer.concat([...held, chunk.subarray(0, cut)]);
        [held, size] = [[], 0];
      }
      held.push(chunk.subarray(cut));
      size += chunk.length - cut;
      if (size > MAX_ROW_LENGTH) throw rowTooLong(this.file.path, this.line);
    }
    if (size > 0) yield Buffer.concat(held);
  }

  private async *transcoded(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
    const decoder = new TextDecoder(this.encoding, { fatal: true });
    const decode = (chunk?: Buffer): string => {
      try {
        return decoder.decode(chunk, { stream: chunk !== undefined });
      } catch {
        throw this.undecodable(new TextDecoder(this.encoding).decode(chunk).split("\ufffd", 1)[0]);
      }
    };
    for await (const chunk of chunks) yield decode(chunk);
    yield decode();
  }

  private undecodable(before: string): RowcastError {
    const { path } = this.file;
    const line = this.line + countLines(before);
    const problem =
      this.marked || this.option !== undefined || this.encoding.startsWith("utf-16")
        ? `The text is not valid ${this.encoding}. Correct the line, or the encoding option`
        : 'The text is not UTF-8, and its bytes do not show which code page it is in. Pass the encoding option, such as "windows-1252" (Western), "windows-1250" (Central European), "windows-1251" (Cyrillic), "gbk" or "shift_jis"';
    return new RowcastError("INVALID_ENCODING", `${path}, line ${line}: ${problem}.`, { file: path, line });
  }
}

function encodingNamed(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch (cause) {
    const message = `The encoding option ${JSON.stringify(label)} names no known encoding. Use a name such as "utf-8", "utf-16le", "windows-1252" or "shift_jis".`;
    throw new RowcastError("INVALID_ARGUMENT", message, { cause });
  }
}

function unmarkedUtf16(hex: string): string | undefined {
  if (/^((?!00)..00){3}/.test(hex)) return "utf-16le";
  return /^(00(?!00)..){3}/.test(hex) ? "utf-16be" : undefined;
}

/** The lines before the first that is not UTF-8. */
function validStart(bytes: Buffer): string {
  const lines = bytes.toString("latin1").split(/(?<=[\r\n])/);
  const firstBad = lines.findIndex((line) => !isUtf8(Buffer.from(line, "latin1")));
  return lines.slice(0, firstBad).join("");
}

/** The number of line ends, of any of the three kinds. */
export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  for (let at = text.indexOf("\r"); at >= 0; at = text.indexOf("\r", at + 1)) if (text[at + 1] !== "\n") count++;
  return count;
}
