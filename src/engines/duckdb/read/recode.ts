import { createWriteStream } from "node:fs";
import { stat } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { dataFile } from "../../../files/listing.js";
import { TextFile } from "../../../formats/text/file.js";
import { lineEnd } from "../../../formats/text/lines.js";
import type { Session } from "../session.js";
import type { ReachableFile } from "./files.js";
import { SMALL } from "./text.js";

/**
 * A temporary copy of a file's text from `firstLine` on, in UTF-8 with no byte-order mark, for DuckDB to read in its place.
 * Undefined for a small file, or if the copy fails. The JavaScript reader then says what is wrong, and on which line.
 */
export async function utf8Copy(
  file: ReachableFile,
  encoding: string | undefined,
  firstLine: number,
  session: Session,
): Promise<ReachableFile | undefined> {
  if (file.size < SMALL) return undefined;
  const location = session.temporaryPath();
  async function* chunks(): AsyncGenerator<string> {
    let [line, text, started] = [1, "", false];
    for await (const chunk of new TextFile(file, encoding).chunks()) {
      for (text += chunk; line < firstLine; line++) {
        const end = lineEnd(text, 0, false);
        if (!end) break;
        text = text.slice(end[1]);
      }
      if (line < firstLine || text === "") continue;
      if (!started && text[0] === "\ufeff") throw new Error("DuckDB would take this character for a byte-order mark.");
      yield text;
      [text, started] = ["", true];
    }
  }
  try {
    await pipeline(chunks, createWriteStream(location, { highWaterMark: 2 ** 20 }), { signal: session.run.signal });
    const { size } = await stat(location);
    return size === 0 ? undefined : { ...file, size, location, open: dataFile(location, file).open };
  } catch {
    session.run.signal?.throwIfAborted();
    return undefined;
  }
}
