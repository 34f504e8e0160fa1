import type { Checked, CheckResult, LiteralsOf } from "../check.js";
import type { CsvReadOptions, JsonReadOptions, ParquetReadOptions, XlsxReadOptions } from "../options.js";
import type { Clash, NamesOf } from "../schema/columns.js";
import type { Normalized } from "../schema/normalize.js";
import type { Extended, NamedField } from "../schema/row.js";
import type { Schema, StandardSchema } from "../schema/schema.js";
import type { Dataset } from "./dataset.js";

// The Web API classes are typed structurally, so that those of the DOM, of Node and of other run times all fit.
type WebStream = { getReader(): unknown };
type BlobOrResponse = { arrayBuffer(): Promise<unknown> };
type FileUrl = { readonly href: string; readonly protocol: string };

/**
 * What a read takes: paths, a `file:` URL, bytes, a `Blob`, a `Response`, or a web or Node stream.
 * @example
 * const load = (source: ReadSource) => read.csv(source, Order);
 */
export type ReadSource =
  | string
  | FileUrl
  | readonly (string | FileUrl)[]
  | Uint8Array
  | ArrayBuffer
  | BlobOrResponse
  | WebStream
  | AsyncIterable<Uint8Array | string>;

/** A rowcast schema, a Standard Schema (Zod, Valibot, ArkType), or none. */
export type ReadSchema = Schema | StandardSchema | undefined;

/** The rows of a read. `Cell` is the type of every value where there is no schema. */
export type ReadRow<S, Cell> =
  S extends Schema<infer Row> ? Row : S extends StandardSchema<infer Row> ? Normalized<Row> : Record<string, Cell>;

/** A name that is not a literal, as in options of a declared type, adds no column to the type. */
export type WithFileColumn<Row, File> = [LiteralsOf<File>] extends [never]
  ? Row
  : Extended<Row, NamedField<LiteralsOf<File>, string>>;

type NamingFile<Options, Row, File> = Omit<Options, "fileColumn"> & {
  /** A column, appended last, that holds the file of each row. */
  fileColumn?: Checked<File, CheckResult<Clash<NamesOf<Row>, File, "choose another name">>> | undefined;
};

export type ReadFunction<Options, Cell> = <S extends ReadSchema = undefined, File extends string = never>(
  source: ReadSource,
  schema?: S,
  options?: NamingFile<Options, ReadRow<S, Cell>, File>,
) => Dataset<WithFileColumn<ReadRow<S, Cell>, File>>;

/**
 * Reads files and uploads. A path is a file, a folder, a glob or an `s3://` address. Columns bind by name.
 * @example
 * const orders = read.csv("orders/*.csv", Order);
 */
export interface Reader {
  /**
   * Reads CSV. Without a schema every value is text.
   * @example
   * read.csv("orders.csv", Order, { rejects: "bad.jsonl" });
   */
  csv: ReadFunction<CsvReadOptions, string | null>;
  /**
   * Reads JSON Lines, or one JSON array.
   * @example
   * read.json("events.jsonl", Event);
   */
  json: ReadFunction<JsonReadOptions, unknown>;
  /**
   * Reads Parquet, with the columns of `name=value` folders.
   * @example
   * read.parquet("s3://lake/orders/", Order);
   */
  parquet: ReadFunction<ParquetReadOptions, unknown>;
  /**
   * Reads a sheet of a workbook, by the rules of CSV. Not on Spark.
   * @example
   * read.xlsx("orders.xlsx", Order, { sheet: "March" });
   */
  xlsx: ReadFunction<XlsxReadOptions, unknown>;
}
