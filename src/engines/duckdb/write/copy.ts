import { FORMULA } from "../../../files/spreadsheet.js";
import type { Field } from "../../../schema/data-type.js";
import type { WriteRequest } from "../../backend.js";
import type { Dialect } from "../../sql/dialect.js";
import { quoteName, quoteText } from "../quote.js";
import { Speller } from "./spelling.js";

const PARQUET_CODECS = { none: "uncompressed", gzip: "gzip", snappy: "snappy", zstd: "zstd" };
/** DuckDB's own limit is six times this. Filling a dictionary that is then given up costs a fifth of a write. */
const DICTIONARY_VALUES = 4096;
/** Starts the value of a partition in the folders that DuckDB makes, so that none can be taken for null. */
export const PRESENT = "v";

interface Layout {
  readonly columns: readonly string[];
  readonly options: readonly string[];
}

/**
 * The COPY of a query to a local file, or with `partitionBy` to a folder. DuckDB's partition folders are numbered, and its
 * escaping is not Spark's: the caller renames them.
 */
export function copyStatement(
  query: string,
  fields: readonly Field[],
  request: WriteRequest,
  target: string,
  dialect: Dialect,
): string {
  const speller = new Speller(dialect);
  const { partitionBy = [] } = request.options;
  const stored = fields.filter(({ name }) => !partitionBy.includes(name));
  const { columns, options } = LAYOUTS[request.format](stored, request, speller);
  const keys = partitionBy.map((name, level) => {
    const { type } = fields.find((field) => field.name === name) as Field;
    return {
      name: quoteName(`rowcast_partition_${level}`),
      value: `coalesce('${PRESENT}' || ${speller.cast(quoteName(name), type)}, 'n')`,
    };
  });
  const selected = [...columns, ...keys.map(({ name, value }) => `${value} AS ${name}`)];
  const layout = keys.length > 0 ? `PARTITION_BY (${keys.map(({ name }) => name).join(", ")})` : "USE_TMP_FILE false";
  return `COPY (SELECT ${selected.join(", ")} FROM (${query})) TO ${quoteText(target)} (${[...options, layout].join(", ")})`;
}

const LAYOUTS: Record<
  WriteRequest["format"],
  (fields: readonly Field[], request: WriteRequest, speller: Speller) => Layout
> = {
  parquet: (fields, { options }, speller) => ({
    columns: fields.map(({ name, type }) => `${speller.parquet(quoteName(name), type)} AS ${quoteName(name)}`),
    options: [
      "FORMAT parquet",
      `COMPRESSION ${PARQUET_CODECS[options.compression ?? "snappy"]}`,
      `DICTIONARY_SIZE_LIMIT ${DICTIONARY_VALUES}`,
    ],
  }),
  // Each line is one unquoted cell, as JSON has no raw line break.
  json: (fields, { options }, speller) => ({
    columns: [speller.object(fields, quoteName)],
    options: [...textOptions(options), "QUOTE ''", "ESCAPE ''"],
  }),
  csv(fields, { options }, speller) {
    const { delimiter = ",", header = true, forSpreadsheet } = options;
    const columns = fields.map(({ name, type }) => {
      const text = speller.text(quoteName(name), type);
      const guarded = `CASE WHEN regexp_matches(${text}, ${quoteText(FORMULA.source)}) THEN '''' || ${text} ELSE ${text} END`;
      const title = forSpreadsheet && FORMULA.test(name) ? `'${name}` : name;
      return `${forSpreadsheet && type.kind === "string" ? guarded : text} AS ${quoteName(title)}`;
    });
    return { columns, options: [...textOptions(options, header), `DELIMITER ${quoteText(delimiter)}`] };
  },
};

function textOptions({ compression = "none", forSpreadsheet }: WriteRequest["options"], header = false): string[] {
  // A file for a spreadsheet is compressed when it gets its byte-order mark.
  return ["FORMAT csv", `HEADER ${header}`, `COMPRESSION ${quoteText(forSpreadsheet ? "none" : compression)}`];
}
