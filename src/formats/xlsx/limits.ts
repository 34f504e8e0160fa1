import { RowcastError } from "../../errors/error.js";

/** Excel's own limits. */
export const MAX_ROWS = 1_048_576;
export const MAX_COLUMNS = 16_384;
export const MAX_TEXT = 32_767;

/** The files inside a workbook's zip file. */
export const MAX_PARTS = 65_535;

const MIB = 2 ** 20;

/** In bytes. The file and its shared text are held in memory; a sheet is streamed. */
export const MAX_BYTES = {
  file: 256 * MIB,
  sheet: 1024 * MIB,
  sharedText: 128 * MIB,
  otherPart: 32 * MIB,
  /** The XML of one row, or of one shared text. */
  element: 8 * MIB,
};

export function tooLarge(file: string, what: string, bytes: number): RowcastError {
  const message = `${file}: ${what} is larger than the limit of ${bytes / MIB} MiB. Split the workbook, or export it as CSV.`;
  return new RowcastError("LIMIT_EXCEEDED", message, { file });
}
