// The spellings of numbers, dates and the like that Spark reads. Each is read as the JavaScript reader reads it; the rest are refused.

import { matches, replaced } from "../../../engines/spark/read/patterns.js";
import { text, typeSql } from "../../../engines/spark/syntax.js";
import type { Sql } from "../../../expression/definition.js";
import {
  type ContainerKind,
  type DataType,
  isFloating,
  isNumeric,
  type NumericKind,
  type UntypedKind,
} from "../../../schema/data-type.js";
import { grouped, ISO_DATE, POINT_OR_THOUSANDS, plainNumber, YEAR_FIRST, YEAR_LAST, ZONE } from "../patterns.js";
import { BOOLEANS } from "../scalars.js";
import { bareNumber, fromSerial, inIsoOrder, plainMoment } from "./normalize.js";

/** How a file writes its values, as the options say or as inferred from its first rows. */
export interface Spellings {
  readonly decimal?: "." | "," | undefined;
  /** With no known mark, `1.234` is ambiguous, as in a file with semicolons. */
  readonly ambiguousPoint?: boolean;
  readonly dateFormat?: string | undefined;
  readonly timeZone?: string | undefined;
  readonly order?: "dayFirst" | "monthFirst" | undefined;
  /** Dates are a spreadsheet's counts of days. */
  readonly serial?: boolean;
  /** Values may have brackets, month names and the like. Only such files pay the cost of normalising them. */
  readonly formatted?: boolean;
  readonly currency?: string | undefined;
}

const DAY = ISO_DATE.pattern;
/** A time of day, and then a zone. */
const ZONED = String.raw`(?i)(?::\d\d|\d{4})(?:[.,]\d+)? ?(?:[ap]m ?)?(?:${ZONE})$`;
const TIME = String.raw`[T ]\d\d?:\d\d(:\d\d(\.\d{1,9})? ?(Z|UTC|[+-]\d\d(:?\d\d)?)?)?`;

/** The number with a point for its mark and no thousands separators, or null if its mark is ambiguous. */
function withPoint(cell: string, { decimal, ambiguousPoint }: Spellings): string {
  if (!decimal) return ambiguousPoint ? `if(${cell} RLIKE ${text(POINT_OR_THOUSANDS.source)}, NULL, ${cell})` : cell;
  const group = decimal === "." ? "," : ".";
  const inGroups = matches(cell, String.raw`[+-]?${grouped(group)}([${decimal}]\d+)?`);
  const bare = `CASE WHEN NOT contains(${cell}, '${group}') THEN ${cell} WHEN ${inGroups} THEN replace(${cell}, '${group}') END`;
  return decimal === "." ? bare : `replace(${bare}, ',', '.')`;
}

function numberOf(plain: string, type: DataType): string {
  const cast = (value: string, to = typeSql(type)): string => `try_cast(${value} AS ${to})`;
  const double = cast(plain, "DOUBLE");
  const scientific = matches(plain, plainNumber(String.raw`\d{1,4}`));
  if (isFloating(type)) {
    const special = matches(plain, "(?i)nan|[+-]?inf(inity)?");
    return `CASE WHEN ${scientific} THEN if(abs(${double}) < double('inf'), ${double}, NULL) WHEN ${special} THEN ${double} END`;
  }
  const scale = type.kind === "decimal" ? type.scale : 0;
  const exact = cast(plain, type.kind === "decimal" ? typeSql(type) : "DECIMAL(19,0)");
  const unrounded = matches(plain, String.raw`[+-]?(?=\.?\d)\d*(\.\d{0,${scale}}0*)?`);
  const sameDouble = `NOT ${plain} RLIKE '^[^eE]*$' AND ${scientific} AND CAST(${exact} AS DOUBLE) = ${double}`;
  const slow = `CASE WHEN ${unrounded} OR (${sameDouble}) THEN ${cast(exact)} END`;
  return type.kind === "decimal" ? slow : `coalesce(${cast(plain)}, ${slow})`;
}

function momentOf(cell: string, type: DataType, { dateFormat, order, timeZone }: Spellings, sql: Sql): string {
  const inZone = (time: string, zoned: string): string =>
    timeZone === undefined || type.kind === "date"
      ? time
      : `to_utc_timestamp(${time}, if(${zoned}, 'UTC', ${text(timeZone)}))`;
  const namesZone = `${cell} RLIKE ${text(ZONED)}`;
  const iso = (value: string): string =>
    inZone(`if(${matches(value, `${DAY}(${TIME})?`)}, try_cast(${value} AS TIMESTAMP), NULL)`, namesZone);
  const patternHasZone = /[XxZ]/.test(dateFormat?.replace(/'[^']*'/g, "") ?? "");
  const yearFirst = inIsoOrder(cell, YEAR_FIRST);
  const yearLast = `^${YEAR_LAST}`;
  const reordered = order ? replaced(yearFirst, yearLast, order === "dayFirst" ? "$4-$3-$1" : "$4-$1-$3") : yearFirst;
  const moment = dateFormat
    ? `coalesce(${inZone(`try_to_timestamp(${cell}, ${text(dateFormat)})`, patternHasZone ? namesZone : "false")}, ${iso(cell)})`
    : `coalesce(${iso(cell)}, ${sql.once(reordered, iso)})`;
  if (type.kind === "timestamp") return moment;
  const midnight = sql.once(moment, (time) => `if(${time} = date_trunc('DAY', ${time}), CAST(${time} AS DATE), NULL)`);
  return dateFormat ? midnight : `if(${matches(cell, DAY)}, try_cast(${cell} AS DATE), ${midnight})`;
}

/** The value of trimmed text, or null if it is no spelling of the type. The type is a scalar other than a string. */
export function parseScalarSql(cell: string, type: DataType, spellings: Spellings, sql: Sql): string {
  const { formatted, currency, dateFormat } = spellings;
  if (isNumeric(type)) {
    const pointed = (bare: string): string => withPoint(bare, spellings);
    const digits = formatted ? sql.once(bareNumber(cell, currency, sql), pointed) : pointed(cell);
    const number = sql.once(digits, (plain) => numberOf(plain, type));
    if (type.kind !== "long") return number;
    return sql.once(
      number,
      (n) => `if(${n} BETWEEN ${Number.MIN_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER}, ${n}, NULL)`,
    );
  }
  if (type.kind === "date" || type.kind === "timestamp") {
    const read = (plain: string): string => momentOf(plain, type, spellings, sql);
    if (spellings.serial) return sql.once(fromSerial(cell, sql), read);
    return formatted && !dateFormat ? sql.once(plainMoment(cell, sql), read) : read(cell);
  }
  if (type.kind === "boolean") {
    const words = [...BOOLEANS].map(([word, value]) => `${text(word)}, ${value}`);
    return `coalesce(try_cast(${cell} AS BOOLEAN), try_element_at(map(${words}), lower(${cell})))`;
  }
  type.kind satisfies NumericKind | ContainerKind | UntypedKind | "string" | "binary";
  if (type.kind !== "binary") return "NULL";
  const hex = matches(cell, String.raw`\[([\dA-F]{2} ?)*+\]`);
  const base64 = matches(cell, String.raw`([A-Za-z\d+/]{4})*+([A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?`);
  return `CASE WHEN ${hex} THEN unhex(translate(${cell}, '[] ', '')) WHEN ${base64} THEN unbase64(${cell}) END`;
}
