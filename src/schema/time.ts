// A Date holds milliseconds. The microseconds are kept in a hidden property, with the time they belong to, so that they
// are dropped when the Date is changed.
const SUB_MILLISECOND = Symbol.for("rowcast.microseconds");
type Precise = Date & { [SUB_MILLISECOND]?: readonly [time: number, microseconds: number] };

export const MILLIS_PER_DAY = 86_400_000;

/** A timestamp from milliseconds since 1970 and 0 to 999 further microseconds. */
export function timestampOf(millis: number, subMillis = 0): Date {
  const date = new Date(millis);
  return subMillis === 0 ? date : Object.defineProperty(date, SUB_MILLISECOND, { value: [millis, subMillis] });
}

/** The 0 to 999 microseconds past `date.getTime()`. */
export function subMillisOf(date: Date): number {
  const hidden = (date as Precise)[SUB_MILLISECOND];
  return hidden !== undefined && hidden[0] === date.getTime() ? hidden[1] : 0;
}

export function toMicros(date: Date): bigint {
  return BigInt(date.getTime()) * 1000n + BigInt(subMillisOf(date));
}

export function fromMicros(micros: bigint): Date {
  const rest = ((micros % 1000n) + 1000n) % 1000n;
  return timestampOf(Number((micros - rest) / 1000n), Number(rest));
}

/** Days since 1970 as `YYYY-MM-DD`. Years outside 0 to 9999 get a sign, as in Spark. */
export function daysToDate(days: number): string {
  const iso = new Date(days * MILLIS_PER_DAY).toISOString();
  return iso.slice(0, -14).replace(/^([+-])0{1,2}(?=\d{4})/, "$1");
}

/** Days since 1970, or NaN if the text is no day of the calendar. */
export function dateToDays(text: string): number {
  const parts = /^([+-]?\d{4,6})-(\d\d?)-(\d\d?)$/.exec(text);
  if (!parts) return Number.NaN;
  const [month, day] = [Number(parts[2]) - 1, Number(parts[3])];
  const date = new Date(0);
  date.setUTCFullYear(Number(parts[1]), month, day);
  return date.getUTCMonth() === month && date.getUTCDate() === day ? date.getTime() / MILLIS_PER_DAY : Number.NaN;
}
