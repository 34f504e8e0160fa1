import { buffer } from "node:stream/consumers";
import type { Entry, ZipFile } from "yauzl";
import { RowcastError } from "../../errors/error.js";
import { optional } from "../../errors/optional.js";
import { crc32 } from "../../files/crc32.js";
import type { DataFile } from "../../files/listing.js";
import { MAX_BYTES, MAX_PARTS, tooLarge } from "./limits.js";

const PACKAGES = "yauzl saxen";
const PURPOSE = "Reading a workbook";
/** The container of .xls files and of encrypted workbooks. */
const COMPOUND_FILE = "d0cf11e0";

/** Element names come without their namespace prefix. */
export interface XmlHandler {
  /** The values of the attributes are as written: see `decoded`. */
  open(name: string, attributes: () => Record<string, string>): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** The XML parts of a workbook's zip file. */
export class Archive {
  private constructor(
    readonly path: string,
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  static async open(file: DataFile): Promise<Archive> {
    const { default: yauzl } = await optional(import("yauzl"), PACKAGES, PURPOSE);
    if (file.size > MAX_BYTES.file) throw tooLarge(file.path, "the file", MAX_BYTES.file);
    const bytes = await buffer(await file.open());
    if (bytes.toString("hex", 0, 4) === COMPOUND_FILE) {
      const message = `${file.path} is an .xls file, or is protected by a password. Save it as .xlsx without one.`;
      throw new RowcastError("INVALID_FILE", message, { file: file.path });
    }
    try {
      const zip = await yauzl.fromBufferPromise(bytes);
      if (zip.entryCount > MAX_PARTS) throw new Error(`It has more than ${MAX_PARTS} parts`);
      const entries = new Map<string, Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      return new Archive(file.path, zip, entries);
    } catch (cause) {
      throw damaged(file.path, cause);
    }
  }

  has(part: string): boolean {
    return this.entries.has(part.toLowerCase());
  }

  async parse(part: string, handler: XmlHandler, limit = MAX_BYTES.otherPart, unit?: string): Promise<void> {
    for await (const _ of this.chunks(part, handler, limit, unit));
  }

  /** Parses a part, and pauses after each chunk. No `unit` element, nor what lies between two, may grow without bound. */
  async *chunks(part: string, handler: XmlHandler, limit: number, unit?: string): AsyncGenerator<void> {
    const { Parser } = await optional(import("saxen"), PACKAGES, PURPOSE);
    const entry = this.entries.get(part.toLowerCase());
    if (!entry) throw damaged(this.path, new Error(`It has no ${part}`));
    // yauzl fails a part that unpacks to more than it declares.
    if (entry.uncompressedSize > limit) throw tooLarge(this.path, `${part}, unpacked,`, limit);
    let sinceUnit = 0;
    const local = (name: string): string => name.slice(name.indexOf(":") + 1);
    const parser = new Parser();
    parser.on("openTag", (name, attributes) => handler.open(local(name), attributes));
    parser.on("text", (text) => handler.text?.(decoded(text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text)));
    parser.on("cdata", (text) => handler.text?.(text));
    parser.on("closeTag", (tag) => {
      const name = local(tag);
      if (name === unit || unit === undefined) sinceUnit = 0;
      handler.close?.(name);
    });
    const decoder = new TextDecoder("utf-8", { fatal: true });
    let checksum = 0;
    try {
      for await (const chunk of await this.zip.openReadStreamPromise(entry)) {
        sinceUnit += chunk.length;
        if (sinceUnit > MAX_BYTES.element) throw tooLarge(this.path, `an element of ${part}`, MAX_BYTES.element);
        checksum = crc32(chunk, checksum);
        parser.write(decoder.decode(chunk, { stream: true }));
        yield;
      }
      parser.end();
      if (checksum !== entry.crc32) throw new Error(`The checksum of ${part} is wrong`);
    } catch (cause) {
      throw cause instanceof RowcastError ? cause : damaged(this.path, cause);
    }
  }
}

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Resolves entities. saxen's own function breaks characters past U+FFFF. */
export function decoded(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(?:#(\d+|x[\da-fA-F]+)|(amp|lt|gt|quot|apos));/g, (_, code, name) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : ENTITIES[name],
  );
}

export function damaged(file: string, cause: unknown): RowcastError {
  const reason = (cause as Error).message.slice(0, 200).replace(/\.$/, "");
  const message = `${file} is not an .xlsx workbook, or is damaged or cut short (${reason}). For text, use read.csv.`;
  return new RowcastError("INVALID_FILE", message, { file, cause });
}
