import { RowcastError } from "../../errors/error.js";
import type { DataFile } from "../../files/listing.js";
import { listed, openSheet } from "./workbook.js";

/** Refuses to overwrite workbooks that have more sheets than the one that is read. */
export async function requireOneSheet(files: readonly DataFile[], output: string): Promise<void> {
  for (const file of files) {
    const { name, others } = await openSheet(file, undefined);
    if (others.length === 0) continue;
    const message = `Overwriting ${output} would keep only one of the sheets ${listed([name, ...others])}. Write elsewhere, or pass dropUndeclared: true.`;
    throw new RowcastError("UNDECLARED_COLUMNS", message, { file: output });
  }
}
