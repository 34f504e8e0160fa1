// Rewrites what people and spreadsheets write as the plain text that read.ts takes.

import { matches, replaced } from "../../../engines/spark/read/patterns.js";
import { text } from "../../../engines/spark/syntax.js";
import type { Sql } from "../../../expression/definition.js";
import { MONTHS } from "../../../functions/dates/pattern.js";
import {
  type DateForm,
  DIGITS,
  FORMATTED_DATES,
  formattedNumber,
  NEGATIVE,
  SERIAL,
  SPACE_GROUPED,
  TYPESET,
} from "../patterns.js";

/** The sign and digits of a number. Its decimal mark, and thousands marks that could be one, are resolved later. */
export function bareNumber(cell: string, currency: string | undefined, sql: Sql): string {
  const forms = formattedNumber(currency ? `\\Q${currency}\\E` : "(?!)");
  const unspaced = (digits: string): string =>
    `if(${matches(digits, `(?:${SPACE_GROUPED})(?:[.,]\\d+)?`)}, ${replaced(digits, "[' ]", "")}, ${digits})`;
  const signed = (bare: string): string => {
    const sign = `if(${bare} RLIKE ${text(NEGATIVE)}, '-', '')`;
    return `concat(${sign}, ${sql.once(`regexp_extract(${bare}, ${text(DIGITS)}, 0)`, unspaced)})`;
  };
  return sql.once(
    `trim(translate(${cell}, ${text(TYPESET.from)}, ${text(TYPESET.to)}))`,
    (ascii) =>
      `if(${matches(ascii, forms)}, ${sql.once(`replace(${ascii}, ${text(currency ?? "")})`, signed)}, ${ascii})`,
  );
}

const NAMED_MONTH = String.raw`(?i)(?<=^\d{4}-)[a-z]{3,9}(?=-)`;
const HALF_DAY = String.raw`(?i),? (\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?) ?[ap]m$`;

/** Rewrites a date in this form, at the start of the value, as year-month-day. */
export function inIsoOrder(value: string, { pattern, groups }: DateForm): string {
  return replaced(value, `(?i)^${pattern}(?:,(?= ))?(?![^ T])`, groups.map((group) => `$${group}`).join("-"));
}

/** A date with its month as a number, and a time of 24 hours. */
export function plainMoment(cell: string, sql: Sql): string {
  const yearFirst = FORMATTED_DATES.reduce(inIsoOrder, cell);
  const numbered = sql.once(yearFirst, (value) => {
    const name = `lower(regexp_extract(${value}, ${text(NAMED_MONTH)}, 0))`;
    const fits = `transform(array(${MONTHS.map((month) => text(month.toLowerCase()))}), ${sql.lambda(1, (month) => `startswith(${month}, ${name})`)})`;
    return `regexp_replace(${value}, ${text(NAMED_MONTH)}, string(array_position(${fits}, true)))`;
  });
  return sql.once(numbered, (value) => {
    const hour = `try_cast(regexp_extract(${value}, ${text(HALF_DAY)}, 1) AS INT)`;
    const time = `concat(' ', ${hour} % 12 + if(${value} RLIKE '(?i)pm$', 12, 0), '$2')`;
    return `if(${hour} <= 12, regexp_replace(${value}, ${text(HALF_DAY)}, ${time}), ${value})`;
  });
}

/** A spreadsheet's count of days as ISO text, to the second. Any other text gives null. */
export function fromSerial(cell: string, sql: Sql): string {
  const count = `if(${cell} RLIKE ${text(SERIAL.pattern.source)}, try_cast(replace(${cell}, ',', '.') AS DOUBLE), NULL)`;
  return sql.once(count, (days) => {
    const seconds = `(floor(${days}) - ${SERIAL.of1970}) * 86400 + round(${days} % 1 * 86400)`;
    return `if(${days} >= ${SERIAL.least} AND ${days} < ${SERIAL.most + 1}, string(timestamp_seconds(${seconds})), NULL)`;
  });
}
