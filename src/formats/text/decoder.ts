import { RowcastError } from "../../errors/error.js";
import { MAX_ROW_LENGTH, rowTooLong } from "./limits.js";
import { countLines } from "./lines.js";
import { firstUnlikely } from "./windows-1252.js";

const WINDOWS_1252 = "windows-1252";

/** The first bytes, in hexadecimal, of files that are mistaken for text. */
const OTHER_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^50415231(15|..00)/, "a Parquet file. Read it with read.parquet"],
  [/^504b0304/, "a zip archive or an Excel workbook. Unpack it, or read it with read.xlsx"],
  [/^d0cf11e0/, "an old or encrypted Excel workbook. Save the sheet as CSV"],
  [/^1f8b08/, "compressed with gzip. Unpack it"],
  [/^(28b52ffd|425a683.314159|fd377a58)/, "compressed with something other than gzip. Unpack it"],
  [/^(fffe0000|0000feff)/, "in the UTF-32 encoding. Save it as UTF-8"],
];

/** The detected encoding of a text. */
export interface TextForm {
  readonly encoding: string;
  /** Whether it starts with a byte-order mark, which is no part of the text. */
  readonly marked: boolean;
}

/** Detects the encoding of a file, and decodes it chunk by chunk. */
export class ChunkDecoder implements TextForm {
  encoding: string;
  readonly marked: boolean;
  private readonly decoder: InstanceType<typeof TextDecoder>;
  /** No encoding is stated, and all text so far is ASCII or Windows-1252. */
  private mayBe1252: boolean;
  private held: Uint8Array[] = [];
  private heldSize = 0;
  private started = false;
  private line = 1;
  private endsInReturn = false;

  /** `start` holds the first 16 bytes, which must be pushed as well. */
  constructor(
    private readonly path: string,
    private readonly start: Uint8Array,
    private readonly option: string | undefined,
  ) {
    const hex = hexOf(start);
    const marked = /^efbbbf/.test(hex) ? "utf-8" : /^fffe/.test(hex) ? "utf-16le" : /^feff/.test(hex) && "utf-16be";
    const known = marked || (option === undefined ? unmarkedUtf16(hex) : encodingNamed(option));
    this.marked = Boolean(marked);
    this.encoding = known ?? "utf-8";
    this.mayBe1252 = !known;
    this.decoder = new TextDecoder(this.encoding, { fatal: true, ignoreBOM: this.encoding === "utf-8" });
  }

  /** The next text, which may be empty. Without a chunk, the text that is left at the end. */
  push(chunk?: Uint8Array): string {
    const other = this.line === 1 && OTHER_FORMATS.find(([magic]) => magic.test(hexOf(this.start)));
    if (other) throw new RowcastError("INVALID_FILE", `${this.path} is ${other[1]}.`, { file: this.path });
    const text = this.decoder.encoding === "utf-8" ? this.utf8(this.wholeLines(chunk)) : this.transcoded(chunk);
    if (text === "") return text;
    this.line += countLines(text) - Number(this.endsInReturn && text[0] === "\n");
    this.endsInReturn = text.endsWith("\r");
    return text;
  }

  private utf8(bytes: Uint8Array): string {
    if (bytes.length === 0) return "";
    const text = this.encoding === "utf-8" ? this.validUtf8(bytes) : undefined;
    if (text === undefined) return this.windows1252(bytes);
    this.mayBe1252 &&= text.length === bytes.length;
    const hasMark = this.marked && !this.started;
    this.started = true;
    return hasMark ? text.slice(1) : text;
  }

  private validUtf8(bytes: Uint8Array): string | undefined {
    try {
      return this.decoder.decode(bytes);
    } catch {
      return undefined;
    }
  }

  private windows1252(bytes: Uint8Array): string {
    // Without `stream`, some Node versions decode this code page as Latin-1.
    const text = new TextDecoder(WINDOWS_1252).decode(bytes, { stream: true });
    const unlikely = this.mayBe1252 ? firstUnlikely(text) : 0;
    if (unlikely >= 0)
      throw this.undecodable(text.slice(0, this.encoding === "utf-8" ? this.validLength(bytes) : unlikely));
    this.encoding = WINDOWS_1252;
    return text;
  }

  /** The length of the lines before the first that is not UTF-8. */
  private validLength(bytes: Uint8Array): number {
    let start = 0;
    for (let at = 0; at < bytes.length; at++) {
      if (bytes[at] !== 0x0a && bytes[at] !== 0x0d) continue;
      if (this.validUtf8(bytes.subarray(start, at)) === undefined) break;
      start = at + 1;
    }
    return start;
  }

  /** Cuts after line ends, so that no character or word is split. */
  private wholeLines(chunk: Uint8Array | undefined): Uint8Array {
    if (!chunk) return concatenated(this.held);
    // A JSON array may be one endless line: there, the end of an object serves.
    const cut = chunk.lastIndexOf(0x0a) + 1 || chunk.lastIndexOf(0x0d) + 1 || chunk.lastIndexOf(0x7d) + 1;
    const lines = cut > 0 ? [...this.held.splice(0), chunk.subarray(0, cut)] : [];
    this.held.push(chunk.subarray(cut));
    this.heldSize = (cut > 0 ? 0 : this.heldSize) + chunk.length - cut;
    if (this.heldSize > MAX_ROW_LENGTH) throw rowTooLong(this.path, this.line);
    return concatenated(lines);
  }

  private transcoded(chunk: Uint8Array | undefined): string {
    try {
      return this.decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      throw this.undecodable(new TextDecoder(this.encoding).decode(chunk).split("\ufffd", 1)[0]);
    }
  }

  private undecodable(before: string): RowcastError {
    const { path } = this;
    const line = this.line + countLines(before);
    const problem =
      this.marked || this.option !== undefined || this.encoding.startsWith("utf-16")
        ? `The text is not valid ${this.encoding}. Correct the line, or the encoding option`
        : 'The text is not UTF-8, and its bytes do not show which code page it is in. Pass the encoding option, such as "windows-1252" (Western), "windows-1250" (Central European), "windows-1251" (Cyrillic), "gbk" or "shift_jis"';
    return new RowcastError("INVALID_ENCODING", `${path}, line ${line}: ${problem}.`, { file: path, line });
  }
}

function hexOf(start: Uint8Array): string {
  return Array.from(start.subarray(0, 16), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function concatenated(parts: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

export function encodingNamed(label: string): string {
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
