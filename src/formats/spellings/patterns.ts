// The spellings of numbers and dates, as regular expressions that JavaScript, Java (Spark) and RE2 (DuckDB) read alike.
// Each must match a whole value, unless its comment says otherwise.

const raw = String.raw;

/** Digits with a decimal point and no separators, perhaps in scientific notation. */
export function plainNumber(exponent: string = raw`\d+`): string {
  return raw`[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?${exponent})?`;
}

/** A whole number with a separator between its thousands. */
export function grouped(separator: string): string {
  return raw`[1-9]\d{0,2}(?:[${separator}]\d{3})+`;
}

/** Separators of thousands that are never a decimal mark. */
export const SPACE_GROUPED = `${grouped(" ")}|${grouped("'")}`;
/** Lakhs and crores, as in `12,34,567`. */
export const INDIAN_GROUPED = raw`[1-9]\d?(?:,\d\d)+,\d{3}`;
/** `1.234` is a fraction in London and more than a thousand in Berlin. It is anchored. */
export const POINT_OR_THOUSANDS = /^\s*[+-]?[1-9]\d{0,2}\.\d{3}\s*$/;

/** Finds the digits, separators and exponent in a formatted number. */
export const DIGITS = raw`([\d.,](?:[\d.,' ]*[\d.,])?)([eE][+-]?\d+)?`;
/** Finds the minus or the bracket in a formatted number whose currency is removed. */
export const NEGATIVE = raw`^ *-|\(|- *$`;

/** A number with at most one sign or pair of brackets, and at most one currency. */
export function formattedNumber(currency: string): string {
  // N stands for the digits, and C for the currency.
  const forms = raw`[+-]? ?(?:C ?)?N|[+-]? ?N ?C|C ?[+-]N|(?:C ?)?N-|N- ?C|\( ?(?:C ?)?N ?\)|\( ?N ?C\)|C ?\(N ?\)`;
  return forms.replace(/[NC]/g, (part) => (part === "N" ? DIGITS : `(?:${currency})`));
}

/** Typeset characters in numbers, and the ASCII for each. */
export const TYPESET = { from: "０１２３４５６７８９．，＋－（）−–’\u00a0\u202f\u2009", to: "0123456789.,+-()--'   " };

/** A spelling of a date that has one reading. */
export interface DateForm {
  readonly pattern: string;
  /** The numbers of the groups that hold the year, the month and the day. */
  readonly groups: readonly [year: number, month: number, day: number];
}

const WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?";
const MONTH_NAME = "([a-z]{3,9})";
const ORDINAL = "st|nd|rd|th";

export const ISO_DATE: DateForm = { pattern: raw`(\d{4}|[+-]\d{4,6})-(\d\d?)-(\d\d?)`, groups: [1, 2, 3] };
export const YEAR_FIRST: DateForm = {
  pattern: raw`(\d{4})(?:/|\. ?|年)(\d\d?)(?:/|\. ?|月)(\d\d?)[.日]?`,
  groups: [1, 2, 3],
};

/** Dates without separators or with a month's name. Case is ignored. */
export const FORMATTED_DATES: readonly DateForm[] = [
  { pattern: raw`((?:19|20)\d\d)(\d\d)(\d\d)`, groups: [1, 2, 3] },
  { pattern: raw`${WEEKDAY}(\d\d?)(?:${ORDINAL}|\.)?[ /-]?${MONTH_NAME}[.,]?[ /-]?(\d{4})`, groups: [3, 2, 1] },
  { pattern: raw`${WEEKDAY}${MONTH_NAME}\.?[ /-](\d\d?)(?:${ORDINAL})?,?[ /-](\d{4})`, groups: [3, 1, 2] },
];

/** The day and the month in either order, then the year. The groups are: first, separator, second, year. Not for RE2. */
export const YEAR_LAST = raw`(\d\d?)([/.-]) ?(\d\d?)\2 ?(\d{4})`;

/** The zone after a time of day. */
export const ZONE = raw`Z|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?|UTC|GMT`;

/** Spreadsheets count days from 1899-12-30. Only 1990 to 2099 is taken for that: smaller counts may be days since 1970. */
export const SERIAL = { pattern: /^\d{5}(?:[.,]\d+)?$/, least: 32874, most: 73050, of1970: 25569 };

/** A pattern that must match the whole text. */
export function whole(pattern: string, flags?: string): RegExp {
  return new RegExp(`^(?:${pattern})$`, flags);
}
