/** A length of time: whole months, whose lengths vary, and an exact number of microseconds. */
export interface Interval {
  readonly months: number;
  readonly micros: bigint;
  /** It names a unit below a day, so adding it to a date gives a timestamp. */
  readonly timeOfDay: boolean;
}

export const MICROS_PER_DAY = 86_400_000_000n;

export const UNIT_MONTHS: ReadonlyMap<string, number> = new Map([
  ["year", 12],
  ["quarter", 3],
  ["month", 1],
]);

export const UNIT_MICROS: ReadonlyMap<string, bigint> = new Map([
  ["week", 7n * MICROS_PER_DAY],
  ["day", MICROS_PER_DAY],
  ["hour", 3_600_000_000n],
  ["minute", 60_000_000n],
  ["second", 1_000_000n],
  ["millisecond", 1000n],
  ["microsecond", 1n],
]);

/** Reads pairs of a number and a unit, such as `2 weeks` or `1 day -1.5 seconds`. Only seconds may have a fraction. */
export function parseInterval(text: string): Interval | undefined {
  let [months, micros, timeOfDay] = [0, 0n, false];
  const pair = /([+-]?) *(\d{1,18})(?:\.(\d{1,6})\d{0,3})? +([a-z]+?)s?(?: +|$)/y;
  const pairs = text
    .trim()
    .toLowerCase()
    .replace(/^interval +/, "");
  do {
    const [, sign, whole, fraction = "", unit] = pair.exec(pairs) ?? [];
    const [inMonths, inMicros] = [UNIT_MONTHS.get(unit), UNIT_MICROS.get(unit)];
    if ((!inMonths && !inMicros) || (fraction && unit !== "second")) return undefined;
    months += Number(sign + whole) * (inMonths ?? 0);
    micros += BigInt(sign + whole) * (inMicros ?? 0n) + BigInt(sign + fraction.padEnd(6, "0"));
    timeOfDay ||= inMicros !== undefined && inMicros < MICROS_PER_DAY;
  } while (pair.lastIndex < pairs.length);
  return Math.abs(months) < 2 ** 31 && BigInt.asIntN(64, micros) === micros ? { months, micros, timeOfDay } : undefined;
}
