import type { DataType } from "../../schema/data-type.js";
import { daysToDate, MILLIS_PER_DAY, timestampOf } from "../../schema/time.js";
import { Fault, invalid, misfit } from "../rows/fault.js";
import type { Habits } from "./conventions.js";
import { datePattern } from "./date-pattern.js";
import { type Moment, momentOf, type Parts, splitTime } from "./moment.js";

/** The usual spelling of a timestamp in UTC, which needs none of the general work. */
const USUAL =
  /^([1-9]\d{3})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])[T ]([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:\.(\d{1,6})\d{0,3})?(?:Z|\+00:00)?$/;
const MOST_REMEMBERED = 20_000;
const ISO = /^(?<year>\d{4}|[+-]\d{4,6})-(?<month>\d\d?)-(?<day>\d\d?)$/;
export const WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?";
const UNMISTAKABLE = [
  ISO,
  /^(?<year>\d{4})(?:\/|\. ?|年)(?<month>\d\d?)(?:\/|\. ?|月)(?<day>\d\d?)[.日]?$/,
  /^(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)$/,
  new RegExp(
    `^${WEEKDAY}(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?[ /-]?(?<month>[a-z]{3,9})[.,]?[ /-]?(?<year>\\d{4})$`,
    "i",
  ),
  new RegExp(`^${WEEKDAY}(?<month>[a-z]{3,9})\\.?[ /-](?<day>\\d\\d?)(?:st|nd|rd|th)?,?[ /-](?<year>\\d{4})$`, "i"),
];
const YEAR_LAST = /^(\d\d?)([/.-]) ?(\d\d?)\2 ?(\d{4})$/;
const SHORT_YEAR = /^\d\d?([/. -])(\d\d?|[a-z]{3})([/. -])\d\d$/i;

/** Spreadsheets count days from 1899-12-30. Only 1990 to 2099 is taken for that: smaller counts may be days since 1970. */
export const SERIAL = { pattern: /^\d{5}(?:[.,]\d+)?$/, least: 32874, most: 73050, of1970: 25569 };
const LONGEST = 80;

/** Reads a date or a timestamp. A time without an offset is in UTC. */
export function dateReader(type: DataType, habits: Habits): (text: string) => unknown {
  const read = generalReader(type, habits);
  if (type.kind === "date") return remembering(read);
  if (habits.file.options.dateFormat !== undefined) return read;
  return (text) => {
    const parts = USUAL.exec(text);
    if (!parts) return read(text);
    habits.seen.calendar = true;
    const micros = parts[7] === undefined ? 0 : +parts[7] * 10 ** (6 - parts[7].length);
    const millis = Date.UTC(+parts[1], +parts[2] - 1, +parts[3], +parts[4], +parts[5], +parts[6]);
    const timestamp = timestampOf(millis + Math.floor(micros / 1000), micros % 1000);
    return timestamp.getUTCDate() === +parts[3] ? timestamp : misfit(text, type);
  };
}

/** A column holds few distinct days. */
function remembering(read: (text: string) => unknown): (text: string) => unknown {
  const known = new Map<string, unknown>();
  return (text) => {
    let day = known.get(text);
    if (day !== undefined) return day;
    day = read(text);
    // V8 copies a short slice, but a longer one would keep its whole chunk of the file alive.
    if (!(day instanceof Fault) && known.size < MOST_REMEMBERED && text.length <= 12) known.set(text, day);
    return day;
  };
}

function generalReader(type: DataType, habits: Habits): (text: string) => unknown {
  const { dateFormat } = habits.file.options;
  const pattern = dateFormat === undefined ? undefined : datePattern(dateFormat);
  const dayFormat = dateFormat?.replace(/(?:'T'|[ ,[])*[Hh]{1,2}:[^yMd]*$/, "");
  const dayPattern = dayFormat === undefined ? ISO : datePattern(dayFormat);
  return (text) => {
    const tidy = text.length > LONGEST ? "" : text.trim().replace(/\s+/g, " ");
    const moment = pattern ? byPattern(tidy, pattern, dayPattern) : detected(tidy, habits);
    if (moment instanceof Fault) return moment;
    if (!moment)
      return pattern ? invalid(text, `is not a date in the dateFormat "${dateFormat}".`) : unread(text, type);
    if (type.kind === "date")
      return moment.micros === 0
        ? daysToDate(moment.days)
        : invalid(text, "has a time of day. Declare it t.timestamp.");
    const millis = Math.floor(moment.micros / 1000);
    const timestamp = timestampOf(moment.days * MILLIS_PER_DAY + millis, moment.micros - millis * 1000);
    return Number.isNaN(timestamp.getTime()) ? misfit(text, type) : timestamp;
  };
}

function unread(text: string, type: DataType): Fault {
  const fault = misfit(text, type);
  return /\d/.test(text) ? fault.advising("If that is its spelling, pass the dateFormat option.") : fault;
}

/** One option serves all columns, so the time of day may come or go, and ISO text still reads. */
function byPattern(text: string, pattern: RegExp, dayPattern: RegExp): Moment | undefined {
  const whole = pattern.exec(text);
  if (whole) return momentOf(whole.groups as Parts);
  const [date, time] = splitTime(text);
  const found = dayPattern.exec(date) ?? ISO.exec(date);
  return found ? momentOf(found.groups as Parts, time) : undefined;
}

function detected(text: string, habits: Habits): Moment | Fault | undefined {
  if (SERIAL.pattern.test(text)) return fromSerial(Number(text.replace(",", ".")), habits);
  const [date, time] = splitTime(text);
  if (time.half) habits.dressed = true;
  for (const form of UNMISTAKABLE) {
    const found = form.exec(date);
    if (!found) continue;
    if (form !== ISO) habits.dressed = true;
    habits.seen.calendar = true;
    return momentOf(found.groups as Parts, time);
  }
  if (SHORT_YEAR.test(date)) return shortYear(text, date);
  const [, first, separator, second, year] = YEAR_LAST.exec(date) ?? [];
  if (!year) return undefined;
  habits.seen.calendar = true;
  const dayFirst = momentOf({ year, day: first, month: second }, time);
  const monthFirst = momentOf({ year, day: second, month: first }, time);
  if (dayFirst?.days === monthFirst?.days) return dayFirst;
  if (!dayFirst || !monthFirst) {
    habits.seen[dayFirst ? "dayFirst" : "monthFirst"] = true;
    return dayFirst ?? monthFirst;
  }
  const verdict = habits.ask("order");
  if (verdict === "dayFirst" || verdict === "monthFirst") return verdict === "dayFirst" ? dayFirst : monthFirst;
  const choices = `"${["dd", "MM", "yyyy"].join(separator)}" or "${["MM", "dd", "yyyy"].join(separator)}"`;
  const problem = `may have the day or the month first, and the file does not show which. Pass the dateFormat option: ${choices}.`;
  return invalid(text, problem, "AMBIGUOUS_INPUT");
}

/** The pattern that the message offers has the value's own separators, so that it can be pasted. */
function shortYear(text: string, date: string): Fault {
  const [, before, middle, after] = SHORT_YEAR.exec(date) as RegExpExecArray;
  const [first, second] = middle.length > 2 ? ["dd", "MMM"] : +middle > 12 ? ["MM", "dd"] : ["dd", "MM"];
  const problem = `has a year of two digits. Pass the dateFormat option, such as "${first}${before}${second}${after}yy".`;
  return invalid(text, problem, "AMBIGUOUS_INPUT");
}

function fromSerial(serial: number, habits: Habits): Moment | undefined {
  if (serial < SERIAL.least || serial >= SERIAL.most + 1) return undefined;
  habits.seen.serial = true;
  if (habits.ask("form") !== "serial") return undefined;
  // A spreadsheet prints too few digits of the fraction for anything finer than a second.
  return { days: Math.floor(serial) - SERIAL.of1970, micros: Math.round((serial % 1) * 86_400) * 1e6 };
}
