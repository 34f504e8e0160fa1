import type { JsonReadOptions } from "../../../types/options.js";
import type { DataFile } from "../../files/listing.js";
import type { Row } from "../../schema/data-type.js";
import { partitionValue } from "../rows/partitions.js";
import { checkedRows, type Reading } from "../rows/reading.js";
import { Conventions } from "../spellings/conventions.js";
import { TextFile } from "../text/decode.js";
import { splitText } from "../text/pieces.js";
import { rowDecoder } from "./decoder.js";
import { type JsonPiece, JsonSplitter } from "./split.js";

export function jsonPieces(file: DataFile, { encoding }: JsonReadOptions): AsyncIterable<JsonPiece[]> {
  return splitText(file.path, new TextFile(file, encoding).chunks(), new JsonSplitter(file.path));
}

/** The checked rows of a file of JSON Lines, or of one array. */
export function jsonRows(file: DataFile, reading: Reading): AsyncIterable<Row[]> {
  const { fields, declared, options } = reading;
  const conventions = new Conventions(options, "unread");
  const partitions = fields.map((field) => partitionValue(file, field));
  const decode = rowDecoder(fields, { conventions, declared }, partitions);
  return checkedRows<JsonPiece>(
    { path: file.path, conventions, pieces: () => jsonPieces(file, options), decode: ({ text }) => decode(text) },
    reading,
  );
}

/** Whether a file starts as JSON Lines in UTF-8 with no byte-order mark, and if so whether it is gzip. */
export async function plainLines(
  file: DataFile,
  { encoding }: JsonReadOptions,
): Promise<{ gzip: boolean } | undefined> {
  const text = new TextFile(file, encoding);
  for await (const head of text.chunks())
    return head[0] === "{" && text.encoding === "utf-8" && !text.marked ? { gzip: text.gzip } : undefined;
  return undefined;
}
