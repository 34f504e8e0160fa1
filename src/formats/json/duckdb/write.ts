import { quoteName, quoteText } from "../../../engines/duckdb/quote.js";
import { copy, type DuckDBWriter } from "../../../engines/duckdb/write/copy.js";

/** Each line is one unquoted CSV cell, as JSON has no raw line break. */
export const jsonWriter: DuckDBWriter = (job) =>
  copy(
    job,
    [job.text.object(job.fields, quoteName)],
    [
      "FORMAT csv",
      "HEADER false",
      `COMPRESSION ${quoteText(job.options.compression ?? "none")}`,
      "QUOTE ''",
      "ESCAPE ''",
    ],
  );
