// Inspects a Parquet file in this process, for the metadata that the engines' readers do not expose.
import { buffer } from "node:stream/consumers";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { AsyncBuffer, FileMetaData, SchemaElement, SchemaTree } from "hyparquet";
import { optional } from "../../errors/optional.js";
import type { DataFile } from "../../files/listing.js";

const PURPOSE = "Inspecting a Parquet file";
const FOOTER_GUESS = 64 << 10;

export interface Inspection {
  readonly metadata: FileMetaData;
  /** Every column, and every element under it. */
  readonly elements: readonly { readonly column: string; readonly element: SchemaElement }[];
  /** Whether some timestamp under the column has digits past microseconds. */
  hasNanoseconds(column: string): Promise<boolean>;
}

export async function inspect(data: DataFile): Promise<Inspection> {
  const library = await optional(import("hyparquet"), "hyparquet", PURPOSE);
  const file: AsyncBuffer = {
    byteLength: data.size,
    slice: async (start, end = data.size) =>
      new Uint8Array(await buffer(await data.open({ start, end: end - 1 }))).buffer,
  };
  const metadata = await library.parquetMetadataAsync(file, { initialFetchSize: FOOTER_GUESS });
  const under = ({ element, path, children }: SchemaTree): Inspection["elements"] => [
    { column: path[0], element },
    ...children.flatMap(under),
  ];
  return {
    metadata,
    elements: library.parquetSchema(metadata).children.flatMap(under),
    async hasNanoseconds(column) {
      const zstd = await optional(import("fzstd"), "fzstd", PURPOSE);
      const compressors = {
        GZIP: (bytes: Uint8Array) => gunzipSync(bytes),
        BROTLI: (bytes: Uint8Array) => brotliDecompressSync(bytes),
        ZSTD: (bytes: Uint8Array) => zstd.decompress(bytes),
      };
      let found = false;
      const timestampFromNanoseconds = (nanos: bigint): void => {
        found ||= nanos % 1000n !== 0n;
      };
      let rowStart = 0;
      for (const group of metadata.row_groups) {
        const rowEnd = rowStart + Number(group.num_rows);
        const parsers = { timestampFromNanoseconds };
        await library.parquetReadObjects({ file, metadata, columns: [column], rowStart, rowEnd, compressors, parsers });
        if (found) return true;
        rowStart = rowEnd;
      }
      return false;
    },
  };
}
