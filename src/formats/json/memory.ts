import type { TextParser } from "../format.js";
import { checkedRowsSync } from "../rows/reading.js";
import type { MemoryText } from "../text/memory.js";
import { splitTextSync } from "../text/splitter.js";
import { jsonSource } from "./decoder.js";
import { RowShape } from "./infer.js";
import { type JsonPiece, JsonSplitter } from "./split.js";

function piecesOf(text: MemoryText): Iterable<JsonPiece[]> {
  return splitTextSync(text.path, text.chunks(), new JsonSplitter(text.path));
}

export const jsonParser: TextParser = {
  describe(text) {
    const shape = new RowShape();
    for (const pieces of piecesOf(text)) shape.addRows(text.path, pieces);
    return shape.columns();
  },
  rows: (text, reading) =>
    checkedRowsSync(
      jsonSource(text, reading, () => piecesOf(text)),
      reading,
    ),
};
