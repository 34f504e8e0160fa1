import { quoteText } from "../../../engines/duckdb/quote.js";
import { offsetMillis, requireZone } from "../../../functions/dates/zone.js";
import { toUtcSql } from "../../../functions/dates/zone-sql.js";
import { MILLIS_PER_DAY } from "../../../schema/time.js";

/** The instant of a TIMESTAMP that is the local time of a zone. */
export function instantSql(time: string, zone: string): string {
  const local = `epoch_us(${time})`;
  const fixed = offsetMillis(zone);
  if (fixed !== undefined) return `make_timestamp(${local} - (${fixed * 1000}))`;
  // Outside the years that `toUtcSql` knows, the rule of `Zone.toUtc` runs on DuckDB's own offsets.
  const offsetAt = (micros: string): string =>
    `(epoch_us(timezone(${quoteText(zone)}, make_timestamptz(${micros}))) - (${micros}))`;
  const [before, after] = ["-", "+"].map((sign) => offsetAt(`${local} ${sign} ${MILLIS_PER_DAY * 1000}`));
  const changed = `${offsetAt(`${local} - ${before}`)} <> ${before} AND ${offsetAt(`${local} - ${after}`)} = ${after}`;
  const otherwise = `make_timestamp(${local} - CASE WHEN ${changed} THEN ${after} ELSE ${before} END)`;
  return toUtcSql(time, requireZone(zone, "The timeZone option"), otherwise);
}
