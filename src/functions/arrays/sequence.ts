import { RowcastError } from "../../errors/error.js";
import type { Sql } from "../../expression/definition.js";
import type { Expression, Use } from "../../expression/expression.js";
import { isTemporal } from "../../schema/common-type.js";
import {
  arrayType,
  DATE,
  type DataType,
  INT,
  isIntegral,
  LONG,
  TIMESTAMP,
  withNullable,
} from "../../schema/data-type.js";
import { MICROS_PER_DAY, parseInterval } from "../../schema/interval.js";
import { dateToDays, daysToDate, fromMicros, toMicros } from "../../schema/time.js";
import { commonEra } from "../casts/duckdb.js";
import { checkedLength, checkLength, elementOf, failure, MAX_ELEMENTS } from "../collection.js";
import { dayInLaterMonth } from "../dates/calendar.js";
import { define } from "../define.js";
import { inProcessIf } from "../in-process.js";
import { accept, literalValue, unify } from "../signature.js";

const DAY = 86_400;
const UNREACHED = "A sequence from {} by its step never reaches {}. Give the step the other sign, or guard with when.";

interface Step {
  readonly months: boolean;
  /** In months, or else in the unit of the elements: days for dates and microseconds for timestamps. */
  readonly size: bigint;
}

/** The step, if it is written as an interval. */
function intervalOf(arg: Expression | undefined, { kind }: DataType): Step | undefined {
  if (arg?.type.kind !== "string") return undefined;
  const { months = 0, micros } = parseInterval(String(literalValue(arg))) ?? {};
  const unit = kind === "date" ? MICROS_PER_DAY : 1n;
  if (micros !== undefined && !(months && micros) && micros % unit === 0n)
    return { months: months !== 0, size: BigInt(months) + micros / unit };
  const hint = kind === "date" ? " For a shorter step, read the bounds with to_timestamp." : "";
  const message = `The step of a sequence of ${kind}s must be a number of days, or a constant such as '7 days' or '1 month'.${hint}`;
  throw new RowcastError("INVALID_ARGUMENT", message);
}

/** Converts a value to a whole number of units, and back. */
function scaleOf({ kind }: DataType): [(value: never) => bigint, (units: bigint) => unknown] {
  if (kind === "timestamp") return [toMicros, fromMicros];
  if (kind === "date") return [(date: string) => BigInt(dateToDays(date)), (days) => daysToDate(Number(days))];
  return [BigInt, kind === "bigint" ? BigInt : Number];
}

/** The same day and time some months later, or that month's last day. */
function monthsLater(units: bigint, months: number, perDay: bigint): bigint {
  const day = Number((units - (((units % perDay) + perDay) % perDay)) / perDay);
  const later = dayInLaterMonth(new Date(day * DAY * 1000), months);
  // A month outside Date's range counts as past the end.
  return units + BigInt(Number.isNaN(later) ? months * 1e9 : later - day) * perDay;
}

/**
 * `sequence(start, stop, step?)`: whole numbers, dates or timestamps from `start` to `stop`, both included.
 * Without a step it counts up or down by 1, or by a day, so `sequence(1, 0)` is `[1, 0]`.
 * Text stands for a date. The step of dates and timestamps is a number of days, or a constant such as `'1 month'` or
 * `INTERVAL 6 HOURS`.
 *
 * @example
 * Dataset.from([{ n: 7 }]).select(($) => ({ xs: sequence(1, $.n, 3) })) // [{ xs: [1, 4, 7] }]
 */
export const sequence = define("sequence", {
  arity: [2, 3],
  type(args, site) {
    const bounds = args.slice(0, 2);
    if (bounds.some(({ type }) => isTemporal(type) || type.kind === "string")) {
      const ends = bounds.some(({ type }) => type.kind === "timestamp") ? TIMESTAMP : DATE;
      const days = args[2] && !intervalOf(args[2], ends) ? accept(args[2], INT, site) : undefined;
      return { params: [...bounds.map((bound) => accept(bound, ends, site)), days], returns: arrayType(ends) };
    }
    for (const arg of args) accept(arg, LONG, site);
    const common = unify(args, site);
    const element = isIntegral(common) ? withNullable(common, false) : LONG;
    return { params: args.map(() => element), returns: arrayType(element) };
  },
  js(use) {
    const type = elementOf(use.type);
    const [toUnits, fromUnits] = scaleOf(type);
    const perDay = type.kind === "timestamp" ? BigInt(DAY * 1e6) : 1n;
    const interval = intervalOf(use.args[2], type);
    return (start: never, stop: never, given?: number | bigint) => {
      const [first, last] = [toUnits(start), toUnits(stop)];
      const step = interval?.size ?? BigInt(given ?? (first > last ? -1 : 1)) * perDay;
      if (first === last) return [start];
      if ((last - first) * step <= 0n)
        throw failure(use, "INVALID_ARGUMENT", UNREACHED.replace("{}", start).replace("{}", stop));
      const length = Number((last - first) / (interval?.months ? step * 28n * perDay : step)) + 1;
      checkLength(use, "sequence", length, MAX_ELEMENTS);
      const items: unknown[] = [];
      if (typeof start === "number") for (let i = 0; i < length; i++) items.push(start + i * Number(step));
      for (let i = items.length; i < length; i++) {
        const units = interval?.months ? monthsLater(first, i * Number(step), perDay) : first + BigInt(i) * step;
        if ((last - units) * step >= 0n) items.push(fromUnits(units));
      }
      return items;
    };
  },
  duckdb(args, use, sql) {
    const type = elementOf(use.type);
    if (isTemporal(type)) return timesOnDuckdb(args, use, sql);
    const [start, stop, step = `(CASE WHEN ${start} > ${stop} THEN -1 ELSE 1 END)`] = args;
    const steps = `(CAST(${stop} AS HUGEINT) - ${start}) / ${step}`;
    const series = `CAST(generate_series(${start}, ${stop}, ${step}) AS ${sql.type(use.type)})`;
    // generate_series overflows when it steps past the last BIGINT.
    const nearLimit = type.kind === "bigint" ? ` OR abs(CAST(${stop} AS HUGEINT) + ${step}) >= ${2n ** 63n}` : "";
    return inProcessIf(`${step} = 0 OR ${steps} < 0 OR ${steps} >= ${MAX_ELEMENTS}${nearLimit}`, sql, series);
  },
  spark: sequenceOnSpark,
});

function timesOnDuckdb([start, stop, days]: readonly string[], use: Use, sql: Sql): string {
  const type = elementOf(use.type);
  const interval = intervalOf(use.args[2], type);
  const perDay = type.kind === "date" ? 1 : DAY * 1e6;
  const span = type.kind === "date" ? `(${stop} - ${start})` : `(epoch_us(${stop}) - epoch_us(${start}))`;
  const count = days ?? `CASE WHEN ${start} > ${stop} THEN -1 ELSE 1 END`;
  const step = interval ? `(${interval.size})` : `(CAST(${count} AS BIGINT) * ${perDay})`;
  const months = `((year(${stop}) - year(${start})) * 12 + month(${stop}) - month(${start}))`;
  const last = `${interval?.months ? months : span} // ${step}`;
  const item = sql.lambda(1, (i) => {
    if (interval?.months) return `CAST(${start} + to_months(CAST(${i} * ${step} AS INTEGER)) AS ${sql.type(type)})`;
    return type.kind === "date"
      ? `${start} + CAST(${i} * ${step} AS INTEGER)`
      : `make_timestamp(epoch_us(${start}) + ${i} * ${step})`;
  });
  const items = `list_transform(generate_series(0, ${last}), ${item})`;
  // In the last month, the start's day of the month may fall after `stop`.
  const reached = sql.lambda(1, (time) => `${time} ${Number(interval?.size) > 0 ? "<=" : ">="} ${stop}`);
  const hugeStep = days && !interval ? `abs(CAST(${days} AS BIGINT)) > 1e6 OR ` : "";
  const unusual = `CASE WHEN ${hugeStep}NOT (${commonEra(start)} AND ${commonEra(stop)}) THEN TRUE ELSE ${step} = 0 OR sign(${span}) = -sign(${step}) OR ${last} > 100000 END`;
  return inProcessIf(unusual, sql, interval?.months ? `list_filter(${items}, ${reached})` : items);
}

function sequenceOnSpark([start, stop, given]: readonly string[], use: Use, sql: Sql): string {
  const type = elementOf(use.type);
  const toUnits = { date: "unix_date", timestamp: "unix_micros" }[type.kind as string] ?? "";
  const span = `CAST(CAST(${toUnits}(${stop}) AS DECIMAL(20,0)) - ${toUnits}(${start}) AS DOUBLE)`;
  const perDay = type.kind === "timestamp" ? DAY * 1e6 : 1;
  let [steps, step] = given ? [`try_divide(${span}, ${given})`, given] : [`abs(${span}) / ${perDay}D`, undefined];
  let still = given && `${given} = 0`;
  const interval = intervalOf(use.args[2], type);
  if (given && isTemporal(type) && !interval)
    [steps, step] = [`${steps} / ${perDay}D`, `CAST(${given} AS INTERVAL DAY)`];
  if (interval) {
    const { months, size } = interval;
    const unit = months ? "MONTH" : perDay > 1 ? "MICROSECOND" : "DAY";
    [steps, step] = [`try_divide(${span}, ${Number(size) * (months ? 28 * perDay : 1)}D)`, `INTERVAL ${size} ${unit}`];
    still = String(size === 0n);
  }
  const built = `sequence(${[start, stop, step].filter(Boolean).join(", ")})`;
  const checked = checkedLength(use, sql, "sequence", `try_cast(${steps} + 1 AS DECIMAL(21,0))`, MAX_ELEMENTS, built);
  if (!given) return checked;
  const unreached = sql.fail("INVALID_ARGUMENT", UNREACHED, [start, stop], use.label);
  return `CASE WHEN ${steps} < 0 OR ${still} AND ${span} <> 0 THEN ${unreached} ELSE ${checked} END`;
}
