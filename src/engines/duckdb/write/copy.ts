import type { CsvWriteOptions } from "../../../../types/options.js";
import type { TextSql } from "../../../formats/spellings/duckdb/write.js";
import type { Field } from "../../../schema/data-type.js";
import { quoteName, quoteText } from "../quote.js";
import type { Session } from "../session.js";

/** Starts the value of a partition in the folders that DuckDB makes, so that none can be taken for null. */
export const PRESENT = "v";

export interface WriteJob {
  /** A SELECT of the rows, with the fields under their names. */
  readonly query: string;
  /** The fields that the files hold, and those that name their folders. */
  readonly fields: readonly Field[];
  readonly partitions: readonly Field[];
  readonly options: CsvWriteOptions;
  /** A local file, or with partitions a folder. */
  readonly target: string;
  readonly text: TextSql;
  readonly session: Session;
}

/** How DuckDB writes a format. It gives the number of rows. */
export type DuckDBWriter = (job: WriteJob) => Promise<number>;

/** Runs a COPY of `columns`. DuckDB's partition folders are numbered and escaped in its own way: the caller renames them. */
export function copy(job: WriteJob, columns: readonly string[], options: readonly string[]): Promise<number> {
  const keys = job.partitions.map(({ name, type }, level) => ({
    name: quoteName(`rowcast_partition_${level}`),
    value: `coalesce('${PRESENT}' || ${job.text.cast(quoteName(name), type)}, 'n')`,
  }));
  const selected = [...columns, ...keys.map(({ name, value }) => `${value} AS ${name}`)];
  const layout = keys.length > 0 ? `PARTITION_BY (${keys.map(({ name }) => name).join(", ")})` : "USE_TMP_FILE false";
  const statement = `COPY (SELECT ${selected.join(", ")} FROM (${job.query})) TO ${quoteText(job.target)} (${[...options, layout].join(", ")})`;
  return job.session.execute(statement, { progress: true });
}
