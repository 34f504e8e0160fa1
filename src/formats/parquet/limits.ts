import { RowcastError } from "../../errors/error.js";
import { MAX_PRECISION } from "../../schema/data-type.js";

/** The first and last year that a value may have, counted as in ISO 8601. */
export type Years = readonly [first: number, last: number];

/** Within what a JavaScript Date holds. */
export const DATE_YEARS: Years = [-199_999, 199_999];

/**
 * INT96 counts days from 4713 BC, and the engines' readers overflow without an error on times far from there. Such a
 * time comes out in a wrong year, so only the years that INT96 writers use are trusted.
 */
export const INT96_YEARS: Years = [-4712, 9999];

export function wideDecimal(file: string, precision: number, column?: string): RowcastError {
  const subject = column === undefined ? "a column" : `column "${column}"`;
  const fix = `Write it with at most ${MAX_PRECISION}${column === undefined ? "" : ", or pass a schema that leaves it out"}.`;
  const message = `${file}: ${subject} is a decimal of ${precision} digits, which cannot be read exactly. ${fix}`;
  return new RowcastError("UNSUPPORTED", message, { file, column });
}

/** `feature` is, for example, "the LZ4 codec". */
export function unsupportedFeature(file: string, feature: string, engine: string, cause: unknown): RowcastError {
  const fix = "Write the file again with the default encodings, and Snappy, gzip or Zstandard.";
  return new RowcastError("UNSUPPORTED", `${file} uses ${feature}, which ${engine} cannot read. ${fix}`, {
    file,
    cause,
  });
}
