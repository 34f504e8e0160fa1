import { MILLIS_PER_DAY } from "../../schema/time.js";

const clocks = new Map<string, Intl.DateTimeFormat>();

/** The instant at which a zone's clocks show a time, or NaN for a name that is no offset or region. */
export function zoneToUtc(local: number, zone: string): number {
  const offset = offsetMillis(zone);
  if (offset !== undefined || Number.isNaN(local)) return local - (offset ?? 0);
  const clock = clockOf(zone);
  if (!clock) return Number.NaN;
  const offsetAt = (instant: number): number => offsetMillis(clock.format(instant).replace(/.* /, "")) ?? Number.NaN;
  // Java takes the earlier offset both where clocks skip a time and where they show it twice.
  const [before, after] = [offsetAt(local - MILLIS_PER_DAY), offsetAt(local + MILLIS_PER_DAY)];
  return local - (offsetAt(local - before) !== before && offsetAt(local - after) === after ? after : before);
}

function offsetMillis(zone: string): number | undefined {
  if (/^(Z|UTC?|GMT)$/.test(zone)) return 0;
  const parts = /^(?:UTC?|GMT)?([+-])(?:(\d\d?)(?::(\d\d?$|\d\d)(?::(\d\d))?)?|(\d\d)(\d\d)(\d\d)?)$/.exec(zone);
  if (!parts) return undefined;
  const [hours, minutes = "0", seconds = "0"] = parts.slice(parts[2] ? 2 : 5);
  const total = (+hours * 60 + +minutes) * 60 + +seconds;
  return +minutes > 59 || +seconds > 59 || total > 18 * 3600 ? Number.NaN : total * (parts[1] === "-" ? -1000 : 1000);
}

function clockOf(timeZone: string): Intl.DateTimeFormat | undefined {
  // Intl ignores case, and Java does not.
  if (!/^[A-Z][\w+-]+(\/[A-Z][\w+-]*)*$/.test(timeZone)) return undefined;
  try {
    const clock = clocks.get(timeZone) ?? new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
    clocks.set(timeZone, clock);
    return clock;
  } catch {
    return undefined;
  }
}
