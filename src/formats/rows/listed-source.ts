import type { DataFile } from "../../files/listing.js";
import type { FileSource } from "../../plan/nodes.js";
import type { Reading } from "./reading.js";

/** A source whose files are already chosen, as for one batch of a stream. Its paths are only a label. */
export interface ListedSource extends FileSource {
  readonly files: readonly DataFile[];
  /** Gets each bad row once per action, in place of the `rejects` option. */
  readonly reject?: Reading["reject"];
}

export function isListed(source: FileSource): source is ListedSource {
  return "files" in source;
}
