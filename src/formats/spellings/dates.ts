import type { ParquetReadOptions } from "../../../types/options.js";
import { offsetMillis, requireZone, type Zone } from "../../functions/dates/zone.js";
import type { DataType } from "../../schema/data-type.js";
import { daysToDate, MILLIS_PER_DAY, timestampOf } from "../../schema/time.js";
import { Fault, invalid, misfit } from "../rows/fault.js";
import type { ColumnFormat } from "./conventions.js";
import { type Moment, momentOf, type Parts, splitTime } from "./date-parts.js";
import { datePattern, dayPart } from "./date-pattern.js";
import { type DateForm, FORMATTED_DATES, ISO_DATE, SERIAL, whole, YEAR_FIRST, YEAR_LAST } from "./patterns.js";

/** The fast path: a timestamp in its most common form. */
const USUAL =
  /^([1-9]\d{3})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])[T ]([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:\.(\d{1,6})\d{0,3})?(Z|\+00:00)?$/;
const MAX_CACHED = 20_000;
const UNAMBIGUOUS = [ISO_DATE, YEAR_FIRST, ...FORMATTED_DATES].map(matcher);
const ISO = UNAMBIGUOUS[0];
const AMBIGUOUS = /* @__PURE__ */ whole(YEAR_LAST);
const SHORT_YEAR = /^\d\d?([/. -])(\d\d?|[a-z]{3})([/. -])\d\d$/i;
const MAX_LENGTH = 80;

/** Returns the parts of a text that is in one spelling of a date. */
type Matcher = (text: string) => Parts | undefined;

function matcher({ pattern, groups: [year, month, day] }: DateForm): Matcher {
  const form = whole(pattern, "i");
  return (text) => {
    const found = form.exec(text);
    return found ? { year: found[year], month: found[month], day: found[day] } : undefined;
  };
}

/** The zone of times that name none. Undefined stands for UTC. */
export function zoneOf({ timeZone }: ParquetReadOptions): Zone | undefined {
  return timeZone === undefined || offsetMillis(timeZone) === 0
    ? undefined
    : requireZone(timeZone, "The timeZone option");
}

/** Reads a date or a timestamp. */
export function dateReader(type: DataType, format: ColumnFormat): (text: string) => unknown {
  const read = generalReader(type, format);
  if (type.kind === "date") return cached(read);
  if (format.file.options.dateFormat !== undefined) return read;
  const zone = zoneOf(format.file.options);
  return (text) => {
    const parts = USUAL.exec(text);
    if (!parts) return read(text);
    format.seen.calendar = true;
    const micros = parts[7] === undefined ? 0 : +parts[7] * 10 ** (6 - parts[7].length);
    const millis = Date.UTC(+parts[1], +parts[2] - 1, +parts[3], +parts[4], +parts[5], +parts[6]);
    if (+parts[3] > 28 && new Date(millis).getUTCDate() !== +parts[3]) return misfit(text, type);
    return timestampOf((zone && !parts[8] ? zone.toUtc(millis) : millis) + Math.floor(micros / 1000), micros % 1000);
  };
}

/** A column holds few distinct days. */
function cached(read: (text: string) => unknown): (text: string) => unknown {
  const known = new Map<string, unknown>();
  return (text) => {
    let day = known.get(text);
    if (day !== undefined) return day;
    day = read(text);
    // V8 copies a short slice, but a longer one would keep its whole chunk of the file alive.
    if (!(day instanceof Fault) && known.size < MAX_CACHED && text.length <= 12) known.set(text, day);
    return day;
  };
}

function generalReader(type: DataType, format: ColumnFormat): (text: string) => unknown {
  const { dateFormat } = format.file.options;
  const pattern = dateFormat === undefined ? undefined : datePattern(dateFormat);
  const dayPattern = dateFormat === undefined ? ISO : datePattern(dayPart(dateFormat));
  const zone = zoneOf(format.file.options);
  return (text) => {
    const tidy = text.length > MAX_LENGTH ? "" : text.trim().replace(/\s+/g, " ");
    const moment = pattern ? byPattern(tidy, pattern, dayPattern) : detected(tidy, format);
    if (moment instanceof Fault) return moment;
    if (!moment)
      return pattern ? invalid(text, `is not a date in the dateFormat "${dateFormat}".`) : unread(text, type);
    if (type.kind === "date")
      return moment.micros === 0
        ? daysToDate(moment.days)
        : invalid(text, "has a time of day. Declare it t.timestamp.");
    const millis = Math.floor(moment.micros / 1000);
    const clock = moment.days * MILLIS_PER_DAY + millis;
    const timestamp = timestampOf(zone && !moment.zoned ? zone.toUtc(clock) : clock, moment.micros - millis * 1000);
    return Number.isNaN(timestamp.getTime()) ? misfit(text, type) : timestamp;
  };
}

function unread(text: string, type: DataType): Fault {
  const fault = misfit(text, type);
  return /\d/.test(text) ? fault.advising("If that is its spelling, pass the dateFormat option.") : fault;
}

/** One option serves all columns, so the time of day may come or go, and ISO text still reads. */
function byPattern(text: string, pattern: Matcher, dayPattern: Matcher): Moment | undefined {
  const parts = pattern(text);
  if (parts) return momentOf(parts);
  const [date, time] = splitTime(text);
  const found = dayPattern(date) ?? ISO(date);
  return found ? momentOf(found, time) : undefined;
}

function detected(text: string, format: ColumnFormat): Moment | Fault | undefined {
  if (SERIAL.pattern.test(text)) return fromSerial(Number(text.replace(",", ".")), format);
  const [date, time] = splitTime(text);
  if (time.half) format.formatted = true;
  for (const form of UNAMBIGUOUS) {
    const found = form(date);
    if (!found) continue;
    if (form !== ISO) format.formatted = true;
    format.seen.calendar = true;
    return momentOf(found, time);
  }
  if (SHORT_YEAR.test(date)) return shortYear(text, date);
  const [, first, separator, second, year] = AMBIGUOUS.exec(date) ?? [];
  if (!year) return undefined;
  format.seen.calendar = true;
  const dayFirst = momentOf({ year, day: first, month: second }, time);
  const monthFirst = momentOf({ year, day: second, month: first }, time);
  if (dayFirst?.days === monthFirst?.days) return dayFirst;
  if (!dayFirst || !monthFirst) {
    format.seen[dayFirst ? "dayFirst" : "monthFirst"] = true;
    return dayFirst ?? monthFirst;
  }
  const resolved = format.resolve("order");
  if (resolved === "dayFirst" || resolved === "monthFirst") return resolved === "dayFirst" ? dayFirst : monthFirst;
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

function fromSerial(serial: number, format: ColumnFormat): Moment | undefined {
  if (serial < SERIAL.least || serial >= SERIAL.most + 1) return undefined;
  format.seen.serial = true;
  if (format.resolve("form") !== "serial") return undefined;
  // A spreadsheet prints too few digits of the fraction for anything finer than a second.
  return { days: Math.floor(serial) - SERIAL.of1970, micros: Math.round((serial % 1) * 86_400) * 1e6 };
}
