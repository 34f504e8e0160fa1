import type { ReachableFile } from "../../../engines/duckdb/read/files.js";
import { RowcastError } from "../../../errors/error.js";
import { unsupportedFeature } from "../limits.js";

/** DuckDB's messages for valid files that it cannot decode, each with our name for the missing feature. */
const FEATURES: readonly (readonly [RegExp, (name: string) => string])[] = [
  [/Unsupported compression codec "?(\w+)/, (name) => `the ${name} codec`],
  [/(\w+) encoding is only supported for/, (name) => `the ${name} encoding for a column of this type`],
  [/Unsupported page encoding|Unsupported encoding/, () => "a page encoding"],
  [/is encrypted/, () => "Parquet encryption"],
];

/** The messages of DuckDB's Parquet reader, Thrift decoder and codecs for corrupt files. */
const DAMAGE =
  /parquet|magic bytes|TProtocol|thrift|don't know what type|Out of buffer|Corrupted file|decompress|snappy|zstd/i;

/** The error that names the file which DuckDB could not read, if that is what went wrong. */
export function unreadable(error: Error, files: readonly ReachableFile[]): RowcastError | undefined {
  if (!(error instanceof RowcastError) || !["ENGINE_FAILED", "INVALID_CAST"].includes(error.code)) return undefined;
  const { cause } = error;
  const report = String(cause);
  const file = files.length === 1 ? files[0].path : files.find(({ location }) => report.includes(location))?.path;
  const subject = file ?? `One of the ${files.length} files from ${files[0].path} on`;
  if (/Could not convert Timestamp\(MS\)/.test(report))
    return new RowcastError("INVALID_VALUE", `${subject} holds a time that no Date can hold.`, { file, cause });
  if (error.code === "INVALID_CAST") return undefined;
  for (const [pattern, feature] of FEATURES) {
    const found = pattern.exec(report);
    if (found) return unsupportedFeature(subject, feature(found[1]), "DuckDB", cause);
  }
  if (!DAMAGE.test(report) || /HTTP/.test(report)) return undefined;
  const message = `${subject} is not a Parquet file, or is damaged or cut short. For text, use read.csv or read.json.`;
  return new RowcastError("INVALID_FILE", message, { file, cause });
}
