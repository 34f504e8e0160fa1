import { RowcastError } from "../../errors/error.js";
import { optional } from "../../errors/optional.js";
import type { Field, Layout, Row, StructType } from "../../schema/data-type.js";
import { Converter } from "./columns.js";
import { boundIndexes, declaredRows } from "./declared.js";
import { type Arrow, encodeBatches } from "./encode.js";
import { lz4Frame } from "./lz4.js";
import { type Buffers, requireBacked, requireWhole } from "./validate.js";

const BATCH_ROWS = 65_536;
const EXACT = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };

function loadArrow(): Promise<Arrow> {
  return optional(import("@uwdata/flechette"), "@uwdata/flechette", "Arrow");
}

/** The rows of an Arrow file or stream. With `declared`, checked against those columns. */
export async function readArrow(
  bytes: Uint8Array,
  declared: readonly Field[] | undefined,
): Promise<{ fields: readonly Field[]; rows: Row[] }> {
  const [arrow, zstd] = await Promise.all([loadArrow(), optional(import("fzstd"), "fzstd", "Arrow")]);
  const { LZ4_FRAME, ZSTD } = arrow.CompressionType;
  const decoders = [
    [LZ4_FRAME, lz4Frame],
    [ZSTD, (packed: Uint8Array) => zstd.decompress(packed).slice()],
  ] as const;
  // The codec registry is global, so a codec that the program has already set is kept.
  for (const [type, decode] of decoders)
    if (!arrow.getCompressionCodec(type)) arrow.setCompressionCodec(type, { decode } as never);
  try {
    requireWhole(bytes);
    // Typed arrays need their bytes on an 8-byte boundary.
    const aligned = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
    const table = arrow.tableFromIPC(aligned, EXACT);
    const { fields, endianness } = table.schema;
    if (endianness) throw new RowcastError("UNSUPPORTED", "The Arrow data is big-endian. Write it as little-endian.");
    const bound = declared && new Set(boundIndexes(table.names, declared));
    const kept = [...fields.keys()].filter((i) => bound?.has(i) ?? true);
    for (const column of table.children) {
      if (column.length !== table.numRows) throw new Error("The columns differ in length");
      for (const batch of column.data) requireBacked(batch as unknown as Buffers);
    }
    const { type, values } = new Converter(arrow).records(
      kept.map((i) => fields[i]),
      kept.map((i) => Array.from(table.getChildAt(i))),
      new Array(table.numRows).fill(true),
    );
    const [stored, rows] = [(type as StructType).fields, values as Row[]];
    return declared ? { fields: declared, rows: declaredRows(rows, stored, declared) } : { fields: stored, rows };
  } catch (cause) {
    if (cause instanceof RowcastError) throw cause;
    const message = `The bytes are not Arrow IPC, or are damaged or cut short (${(cause as Error).message.slice(0, 200)}).`;
    throw new RowcastError("INVALID_FILE", message, { cause });
  }
}

/** An Arrow stream of all the rows. */
export async function writeArrow(
  batches: AsyncIterable<readonly unknown[]>,
  { fields, scalar }: Layout,
): Promise<Uint8Array> {
  const arrow = await loadArrow();
  const parts: unknown[][][] = [fields.map(() => [])];
  for await (const rows of batches)
    for (const row of rows) {
      if (parts[parts.length - 1][0].length === BATCH_ROWS) parts.push(fields.map(() => []));
      const columns = parts[parts.length - 1];
      for (let i = 0; i < fields.length; i++) columns[i].push((scalar ? row : (row as Row)[fields[i].name]) ?? null);
    }
  return encodeBatches(arrow, fields, parts);
}
