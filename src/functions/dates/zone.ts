import { describeValue } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";
import { MILLIS_PER_DAY } from "../../schema/time.js";
import { MAX_MILLIS } from "./calendar.js";

/** A time zone. Times are milliseconds since 1970; a local time is counted as if its clock were in UTC. */
export interface Zone {
  /** How far the zone's clocks are ahead of UTC at an instant. */
  offsetAt(instant: number): number;
  /** The instant of a local time. As in Java, a skipped or repeated time has the offset from before the change. */
  toUtc(local: number): number;
}

/** A change of offset. `at` is the first instant that has the new one. */
export interface Transition {
  readonly at: number;
  readonly before: number;
  readonly after: number;
}

export const ZONE_ADVICE = "Use a region such as Europe/Paris, or an offset such as +01:00.";

/** No zone changes its offset twice within this time. */
export const TRANSITION_GAP = 4 * MILLIS_PER_DAY;
const MAX_CACHED = 50_000;

const zones = new Map<string, Zone>();

/** The zone with this region name or offset, if there is one. */
export function findZone(name: string): Zone | undefined {
  let zone = zones.get(name);
  if (zone) return zone;
  const offset = offsetMillis(name);
  if (Number.isNaN(offset)) return undefined;
  zone = offset === undefined ? region(name) : { offsetAt: () => offset, toUtc: (local) => local - offset };
  if (zone && zones.size < MAX_CACHED) zones.set(name, zone);
  return zone;
}

/** `what` names the argument or option in the message, as in "The timeZone option". */
export function requireZone(name: string, what: string): Zone {
  const zone = findZone(name);
  if (zone) return zone;
  const message = `${what} is ${describeValue(name)}, which is not a known time zone. ${ZONE_ADVICE}`;
  throw new RowcastError("INVALID_ARGUMENT", message, { value: name });
}

/** The instant of a local time, or NaN for an unknown zone. */
export function zoneToUtc(local: number, name: string): number {
  return findZone(name)?.toUtc(local) ?? Number.NaN;
}

/** An offset such as `Z`, `+01:00` or `GMT-0530`. It is NaN if out of range, and undefined for any other text. */
export function offsetMillis(text: string): number | undefined {
  if (/^(Z|UTC?|GMT)$/.test(text)) return 0;
  const parts = /^(?:UTC?|GMT)?([+-])(?:(\d\d?)(?::(\d\d?$|\d\d)(?::(\d\d))?)?|(\d\d)(\d\d)(\d\d)?)$/.exec(text);
  if (!parts) return undefined;
  const [hours, minutes = "0", seconds = "0"] = parts.slice(parts[2] ? 2 : 5);
  const total = (+hours * 60 + +minutes) * 60 + +seconds;
  return +minutes > 59 || +seconds > 59 || total > 18 * 3600 ? Number.NaN : total * (parts[1] === "-" ? -1000 : 1000);
}

/** The transition in the `TRANSITION_GAP` after `start`, by bisection. Without one, both offsets are the same. */
export function transitionAfter(start: number, offsetAt: Zone["offsetAt"]): Transition {
  let [low, at] = [start, start + TRANSITION_GAP];
  const [before, after] = [offsetAt(low), offsetAt(at)];
  while (before !== after && at - low > 1) {
    const middle = low + Math.floor((at - low) / 2);
    if (offsetAt(middle) === before) low = middle;
    else at = middle;
  }
  return { at, before, after };
}

function region(name: string): Zone | undefined {
  const format = offsetFormat(name);
  if (!format) return undefined;
  const ask = (instant: number): number =>
    offsetMillis(format.format(Math.max(-MAX_MILLIS, Math.min(MAX_MILLIS, instant))).replace(/.*\s/, "")) ?? Number.NaN;
  // Intl takes microseconds for each answer, so it is asked once for each period.
  const periods = new Map<number, Transition>();
  const offsetAt = (instant: number): number => {
    if (Number.isNaN(instant)) return instant;
    const period = Math.floor(instant / TRANSITION_GAP);
    let transition = periods.get(period);
    if (!transition) {
      if (periods.size === MAX_CACHED) periods.clear();
      transition = transitionAfter(period * TRANSITION_GAP, ask);
      periods.set(period, transition);
    }
    return instant < transition.at ? transition.before : transition.after;
  };
  return {
    offsetAt,
    toUtc(local) {
      const [before, after] = [offsetAt(local - MILLIS_PER_DAY), offsetAt(local + MILLIS_PER_DAY)];
      return local - (offsetAt(local - before) !== before && offsetAt(local - after) === after ? after : before);
    },
  };
}

function offsetFormat(timeZone: string): Intl.DateTimeFormat | undefined {
  // Intl ignores case, and Java does not.
  if (!/^[A-Z][\w+-]+(\/[A-Z][\w+-]*)*$/.test(timeZone)) return undefined;
  try {
    const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
    const known = format.resolvedOptions().timeZone;
    return known !== timeZone && known.toLowerCase() === timeZone.toLowerCase() ? undefined : format;
  } catch {
    return undefined;
  }
}
