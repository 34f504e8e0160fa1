import type { Reading } from "../../../formats/rows/reading.js";
import type { FileSource } from "../../../plan/nodes.js";
import type { Field } from "../../../schema/data-type.js";
import type { Scan, Session } from "../session.js";
import type { ReachableFile } from "./files.js";

/** How DuckDB reads one format. */
export interface DuckDBReader {
  /** The columns of all the files, in the order in which they first appear, without those of their folders. */
  describe(files: readonly ReachableFile[], session: Session, source: FileSource): Promise<readonly Field[]>;
  /** SQL for the checked rows. */
  scan(files: readonly ReachableFile[], reading: Reading, session: Session, source: FileSource): Promise<Scan>;
}
