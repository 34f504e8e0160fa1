import { MONTHS } from "../../functions/dates/pattern.js";
import { offsetMillis } from "../../functions/dates/zone.js";
import { dateToDays } from "../../schema/time.js";
import { ZONE } from "./patterns.js";

/** The parts of a date and time as they were written. */
export type Parts = Readonly<
  Partial<Record<"year" | "month" | "day" | "hour" | "minute" | "second" | "fraction" | "half" | "zone", string>>
>;

export interface Moment {
  /** Since 1970. */
  readonly days: number;
  /** Since that day's midnight in UTC, so an offset can take it below 0 or past a day. */
  readonly micros: number;
  /** Whether the text named a zone. */
  readonly zoned?: boolean;
}

const TIME = new RegExp(
  "(?:T|,? +)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?" +
    `(?: ?(?<half>[ap]m))?(?: ?(?<zone>${ZONE}))?$`,
  "i",
);

/** Separates the time of day, if there is one, from the date before it. */
export function splitTime(text: string): readonly [date: string, time: Parts] {
  const found = TIME.exec(text);
  return found ? [text.slice(0, found.index), found.groups as Parts] : [text, {}];
}

/** Undefined if the parts name no day of the calendar or no time of day. Digits past microseconds are dropped. */
export function momentOf(date: Parts, time: Parts = date): Moment | undefined {
  const { year = "", month = "", day } = date;
  const { hour = "0", minute = "0", second = "0", fraction = "", half, zone = "" } = time;
  const days = dateToDays(`${year.length === 2 ? `20${year}` : year}-${monthNumber(month)}-${day}`);
  const offset = offsetMillis(zone.toUpperCase()) ?? 0;
  // ISO 8601 lets 24:00 end a day.
  const lastHour = half ? 12 : +minute + +second + +fraction === 0 ? 24 : 23;
  if (Number.isNaN(days) || +hour > lastHour || +minute > 59 || +second > 59) return undefined;
  if (Number.isNaN(offset)) return undefined;
  const hours = half ? (+hour % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : +hour;
  const seconds = (hours * 60 + +minute) * 60 + +second - offset / 1000;
  return { days, micros: seconds * 1e6 + +fraction.slice(0, 6).padEnd(6, "0"), zoned: zone !== "" };
}

function monthNumber(month: string): number {
  if (month.length < 3) return Number(month);
  const name = month.toLowerCase();
  return MONTHS.findIndex((full) => full.toLowerCase().startsWith(name)) + 1;
}
