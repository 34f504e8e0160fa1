import type { JsonReadOptions } from "../../../types/options.js";
import { type Field, type Row, structType } from "../../schema/data-type.js";
import { Fault } from "../rows/fault.js";
import { type NamedFile, partitionValue } from "../rows/partitions.js";
import type { Reading, RowSource } from "../rows/reading.js";
import { Conventions } from "../spellings/conventions.js";
import { jsonText } from "./parse.js";
import type { JsonPiece } from "./split.js";
import { type JsonRules, objectReader, parsing } from "./values.js";

export type RowDecoder = (text: string) => Row | Fault;

/** Checks one JSON object, such as a message, by the rules of `read.json`. Bad text gives a Fault and never throws. */
export function jsonRowDecoder(fields: readonly Field[], options: JsonReadOptions = {}): RowDecoder {
  return rowDecoder(fields, { conventions: new Conventions(options, "alone"), declared: true });
}

export function rowDecoder(fields: readonly Field[], rules: JsonRules, defaults?: readonly unknown[]): RowDecoder {
  const read = objectReader(fields, rules, defaults);
  const row = (value: unknown): Row | Fault =>
    read(value) ?? new Fault("MALFORMED_ROW", jsonText(value), "The row is not a JSON object.");
  return parsing(structType(fields), row) as RowDecoder;
}

/** The pieces of a file and their decoder. */
export function jsonSource<Pieces>(
  file: NamedFile,
  { fields, declared, options, validate }: Reading,
  pieces: () => Pieces,
  conventions = new Conventions(options, "unread"),
): RowSource<JsonPiece, Pieces> {
  const partitions = fields.map((field) => partitionValue(file, field));
  const decode = rowDecoder(fields, { conventions, declared, keepsAbsent: validate !== undefined }, partitions);
  return { path: file.path, conventions, pieces, decode: ({ text }) => decode(text) };
}
