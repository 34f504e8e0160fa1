// Rewrites what people and spreadsheets write as the plain text that spellings.ts reads, by the rules of files/text.

import { matches, replaced } from "../../../engines/spark/read/patterns.js";
import { text } from "../../../engines/spark/syntax.js";
import type { Sql } from "../../../expression/definition.js";
import { SERIAL, WEEKDAY } from "../dates.js";
import { MONTHS } from "../moment.js";

const TYPESET = "０１２３４５６７８９．，＋－（）−–’\u00a0\u202f\u2009";
const ASCII = "0123456789.,+-()--'   ";
const DIGITS = String.raw`[\d.,](?:[\d.,' ]*[\d.,])?(?:[eE][+-]?\d+)?`;
const SPACED = String.raw`[1-9]\d{0,2}([' ])\d{3}(?:\1\d{3})*(?:[.,]\d+)?`;
/** N stands for the digits, and C for the currency. */
const NUMBER_FORMS = String.raw`[+-]? ?(C ?)?N|C ?[+-]N|[+-]?N ?C|(C ?)?N-|N- ?C|\((C ?)?N\)|\(N ?C\)|C ?\(N\)`;

/** The sign and digits of a number. Its decimal mark, and thousands marks that could be one, are left to be judged. */
export function plainNumber(cell: string, currency: string | undefined, sql: Sql): string {
  const forms = NUMBER_FORMS.replace(/[NC]/g, (part) =>
    part === "N" ? DIGITS : currency ? `\\Q${currency}\\E` : "(?!)",
  );
  const unspaced = (digits: string): string =>
    `if(${matches(digits, SPACED)}, ${replaced(digits, "[' ]", "")}, ${digits})`;
  const signed = (bare: string): string => {
    const sign = `if(${bare} RLIKE ${text(String.raw`^ *-|\(|- *$`)}, '-', '')`;
    return `concat(${sign}, ${sql.once(`regexp_extract(${bare}, ${text(DIGITS)}, 0)`, unspaced)})`;
  };
  return sql.once(
    `trim(translate(${cell}, ${text(TYPESET)}, ${text(ASCII)}))`,
    (ascii) =>
      `if(${matches(ascii, forms)}, ${sql.once(`replace(${ascii}, ${text(currency ?? "")})`, signed)}, ${ascii})`,
  );
}

const ORDINAL = "st|nd|rd|th";
const DATE_FORMS = [
  [String.raw`^((?:19|20)\d\d)(\d\d)(\d\d)`, "$1-$2-$3"],
  [String.raw`^${WEEKDAY}(\d\d?)(?:${ORDINAL}|\.)?[ /-]?([a-z]{3,9})[.,]?[ /-]?(\d{4})`, "$3-$2-$1"],
  [String.raw`^${WEEKDAY}([a-z]{3,9})\.?[ /-](\d\d?)(?:${ORDINAL})?,?[ /-](\d{4})`, "$3-$1-$2"],
];
const NAMED_MONTH = String.raw`(?i)(?<=^\d{4}-)[a-z]{3,9}(?=-)`;
const HALF_DAY = String.raw`(?i),? (\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?) ?[ap]m$`;

/** A date with its month as a number, and a time of 24 hours. */
export function plainMoment(cell: string, sql: Sql): string {
  const yearFirst = DATE_FORMS.reduce(
    (value, [from, to]) => replaced(value, `(?i)${from}(?:,(?= ))?(?![^ T])`, to),
    cell,
  );
  const numbered = sql.once(yearFirst, (value) => {
    const name = `lower(regexp_extract(${value}, ${text(NAMED_MONTH)}, 0))`;
    const fits = `transform(array(${MONTHS.map(text)}), ${sql.lambda(1, (month) => `startswith(${month}, ${name})`)})`;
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
