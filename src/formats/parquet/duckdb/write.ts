import { duckdb } from "../../../engines/duckdb/dialect.js";
import { quoteName } from "../../../engines/duckdb/quote.js";
import { copy, type DuckDBWriter } from "../../../engines/duckdb/write/copy.js";
import { containsKind, type DataType } from "../../../schema/data-type.js";

const CODECS = { none: "uncompressed", gzip: "gzip", snappy: "snappy", zstd: "zstd" };

export const parquetWriter: DuckDBWriter = (job) =>
  copy(
    job,
    job.fields.map(({ name, type }) => `${withInstants(quoteName(name), type)} AS ${quoteName(name)}`),
    ["FORMAT parquet", `COMPRESSION ${CODECS[job.options.compression ?? "snappy"]}`],
  );

/** A value whose timestamps are instants, since Spark would read a plain TIMESTAMP as one without a zone. */
function withInstants(value: string, type: DataType): string {
  // The cast asks the calendar for the zone, which is many times slower.
  if (type.kind === "timestamp") return `make_timestamptz(epoch_us(${value}))`;
  return containsKind(type, "timestamp") ? `CAST(${value} AS ${zoned(type)})` : value;
}

function zoned(type: DataType): string {
  if (type.kind === "array") return `${zoned(type.element)}[]`;
  if (type.kind === "map") return `MAP(${zoned(type.key)}, ${zoned(type.value)})`;
  if (type.kind === "struct")
    return `STRUCT(${type.fields.map((field) => `${quoteName(field.name)} ${zoned(field.type)}`).join(", ")})`;
  return type.kind === "timestamp" ? "TIMESTAMPTZ" : duckdb.type(type);
}
