import type { DataType } from "../../schema/data-type.js";
import { daysToDate, MILLIS_PER_DAY, timestampOf } from "../../schema/time.js";
import type { Habits } from "./conventions.js";
import { datePattern } from "./date-pattern.js";
import { Fault, invalid, misfit } from "./fault.js";
import { type Moment, momentOf, type Parts, splitTime } from "./moment.js";

/** A day that every month has, so that it needs no calendar. */
const SURE_DATE = /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])$/;
const ISO = /^(?<year>\d{4}|[+-]\d{4,6})-(?<month>\d\d?)-(?<day>\d\d?)$/;
const WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?";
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
const SHORT_YEAR = /^\d\d?[/. -](?:\d\d?|[a-z]{3})[/. -]\d\d$/i;

/** Spreadsheets count days from 1899-12-30. Only 1990 to 2099 is taken for that: smaller counts may be days since 1970. */
const SERIAL = { pattern: /^\d{5}(?:[.,]\d+)?$/, least: 32874, most: 73050, of1970: 25569 };
const LONGEST = 80;

/** Reads a date or a timestamp. A time without an offset is in UTC. */
export function dateReader(type: DataType, habits: Habits): (text: string) => unknown {
  const { dateFormat } = habits.file.options;
  const pattern = dateFormat === undefined ? undefined : datePattern(dateFormat);
  return (text) => {
    if (type.kind === "date" && !pattern && SURE_DATE.test(text)) {
      habits.seen.calendar = true;
      return text;
    }
    const tidy = text.length > LONGEST ? "" : text.trim().replace(/\s+/g, " ");
    const moment = pattern ? byPattern(tidy, pattern) : detected(tidy, habits);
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

/** One option serves all columns, so a pattern of a date also takes a time after it, and ISO text still reads. */
function byPattern(text: string, pattern: RegExp): Moment | undefined {
  const whole = pattern.exec(text);
  if (whole) return momentOf(whole.groups as Parts);
  const [date, time] = splitTime(text);
  const found = pattern.exec(date) ?? ISO.exec(date);
  return found ? momentOf({ ...found.groups, ...time }) : undefined;
}

function detected(text: string, habits: Habits): Moment | Fault | undefined {
  if (SERIAL.pattern.test(text)) return fromSerial(Number(text.replace(",", ".")), habits);
  const [date, time] = splitTime(text);
  for (const form of UNMISTAKABLE) {
    const found = form.exec(date);
    if (!found) continue;
    habits.seen.calendar = true;
    return momentOf({ ...found.groups, ...time });
  }
  if (SHORT_YEAR.test(date))
    return invalid(
      text,
      'has a year of two digits. Pass the dateFormat option, such as "dd/MM/yy".',
      "AMBIGUOUS_INPUT",
    );
  const [, first, separator, second, year] = YEAR_LAST.exec(date) ?? [];
  if (!year) return undefined;
  habits.seen.calendar = true;
  const dayFirst = momentOf({ ...time, year, day: first, month: second });
  const monthFirst = momentOf({ ...time, year, day: second, month: first });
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

function fromSerial(serial: number, habits: Habits): Moment | undefined {
  if (serial < SERIAL.least || serial >= SERIAL.most + 1) return undefined;
  habits.seen.serial = true;
  if (habits.ask("form") !== "serial") return undefined;
  // A spreadsheet prints too few digits of the fraction for anything finer than a second.
  return { days: Math.floor(serial) - SERIAL.of1970, micros: Math.round((serial % 1) * 86_400) * 1e6 };
}
