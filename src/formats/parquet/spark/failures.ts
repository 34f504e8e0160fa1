import { failureOf } from "../../../engines/spark/connect/failure.js";
import type { ClusterFile } from "../../../engines/spark/read/listing.js";
import { RowcastError } from "../../../errors/error.js";
import { inspect } from "../inspect.js";
import { unsupportedFeature, wideDecimal } from "../limits.js";

/** Codecs that need a plug-in, or whose framing differs from one writer to the next. */
const DOUBTFUL_CODECS = ["LZ4", "LZO", "BROTLI"];

/** An error that names what Spark lacks to read these files, or else the same error. */
export async function explainFailure(error: unknown, files: readonly ClusterFile[]): Promise<unknown> {
  const failure = failureOf(error);
  if (!failure || files.length === 0) return error;
  const file = files.length === 1 ? files[0] : files.find(({ path }) => path === (error as RowcastError).file);
  const subject = file?.path ?? `One of the ${files.length} files from ${files[0].path} on`;

  const precision = failure.find("DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION")?.parameters.precision;
  if (precision) return wideDecimal(subject, Number(precision));
  const type = failure.find("PARQUET_TYPE_")?.parameters.parquetType;
  if (type) {
    const message = `${subject} has a column of the type ${type}, which Spark cannot read. The DuckDB engine may.`;
    return new RowcastError("UNSUPPORTED", message, { file: file?.path, cause: failure });
  }
  if (!failure.find("FAILED_READ_FILE")) return error;
  const encoding = /(?:Unsupported|unsupported) encoding:? (\w+)/.exec(failure.message)?.[1];
  if (encoding) return unsupportedFeature(subject, `the ${encoding} encoding`, "Spark", failure);
  const codec = /(\w+)Codec was not found/.exec(failure.message)?.[1] ?? (file && (await doubtfulCodec(file)));
  return codec ? unsupportedFeature(subject, `the ${codec.toUpperCase()} codec`, "Spark", failure) : error;
}

async function doubtfulCodec(file: ClusterFile): Promise<string | undefined> {
  const inspection = file.remote ? undefined : await inspect(file).catch(() => undefined);
  const chunks = inspection?.metadata.row_groups.flatMap((group) => group.columns) ?? [];
  return DOUBTFUL_CODECS.find((codec) => chunks.some((chunk) => chunk.meta_data?.codec === codec));
}
