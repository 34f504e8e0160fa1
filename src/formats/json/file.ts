import type { JsonReadOptions } from "../../../types/options.js";
import type { DataFile } from "../../files/listing.js";
import type { Row } from "../../schema/data-type.js";
import { checkedRows, type Reading } from "../rows/reading.js";
import { TextFile } from "../text/file.js";
import { splitText } from "../text/splitter.js";
import { jsonSource } from "./decoder.js";
import { RowShape } from "./infer.js";
import { type JsonPiece, JsonSplitter } from "./split.js";

export function jsonPieces(file: DataFile, { encoding }: JsonReadOptions): AsyncIterable<JsonPiece[]> {
  return splitText(file.path, new TextFile(file, encoding).chunks(), new JsonSplitter(file.path));
}

/** The checked rows of a file of JSON Lines, or of one array. */
export function jsonRows(file: DataFile, reading: Reading): AsyncIterable<Row[]> {
  return checkedRows(
    jsonSource(file, reading, () => jsonPieces(file, reading.options)),
    reading,
  );
}

/** The shape of all rows of all the files. */
export async function jsonShape(
  files: readonly DataFile[],
  options: JsonReadOptions,
  signal?: AbortSignal,
): Promise<RowShape> {
  const shape = new RowShape();
  for (const file of files)
    for await (const pieces of jsonPieces(file, options)) {
      signal?.throwIfAborted();
      shape.addRows(file.path, pieces);
    }
  return shape;
}
