import { columnRef, type Expression, literal } from "../../expression/expression.js";
import { mismatch } from "../../functions/signature.js";
import { commonType, isTemporal } from "../../schema/common-type.js";
import { DATE, type DataType, INT, isIntegral, isNumeric, LONG, STRING, withNullable } from "../../schema/data-type.js";
import { requireField } from "../../schema/fields.js";
import { type Interval, MICROS_PER_DAY, parseInterval } from "../../schema/interval.js";
import { invalidArgument } from "../arguments.js";
import { callOf, converted } from "../bind/build.js";
import type { Plan } from "../nodes.js";
import { failure } from "./guard.js";
import { kept, project, scratchName } from "./project.js";
import { repeated } from "./replicate.js";

export interface RangeOptions {
  readonly as: string;
  readonly step?: number | bigint | string | undefined;
  readonly end?: "inclusive" | "exclusive" | undefined;
  readonly invalid?: "error" | "drop" | undefined;
}

/** How a range is measured: in units, of which one step has `stride`. */
interface Scale {
  readonly stride: number;
  /** Whether the end is always a whole number of units from the start. */
  readonly exact: boolean;
  /** The units from start to end. For months it may be one too many. */
  distance(start: Expression, end: Expression): Expression;
  shift(start: Expression, units: Expression): Expression;
}

const STEP = "The option step of explodeRange";
const long = (value: number): Expression => literal(value, LONG);

/** A row for each value from one column to another. It is a replicate, so it builds no array. */
export function explodeRange(input: Plan, from: string, to: string, options: RangeOptions): Plan {
  const columns = [from, to].map((name) => columnRef(requireField(input.fields, name)));
  const bounds = columns.map((column) => (column.type.kind === "string" ? callOf("cast", [column], DATE) : column));
  const type = rangeType(bounds, options.step);
  const [start, end] = bounds.map((bound, i) => converted(bound, type, columns[i].name));
  const { stride, exact, distance, shift } = scaleOf(type, options.step ?? 1);
  const times = (count: Expression): Expression => (stride === 1 ? count : callOf("*", [count, long(stride)]));

  const span = converted(distance(start, end), LONG);
  const steps = stride === 1 ? span : callOf("div", [span, long(stride)]);
  const lastFits = callOf(options.end === "exclusive" ? "<" : "<=", [shift(start, times(steps)), end]);
  const last = exact && options.end !== "exclusive" ? long(1) : callOf("if", [lastFits, long(1), long(0)]);
  const size = callOf("+", [steps, last]);
  const nulls = columns.flatMap((column) => {
    const message = `Column "${column.name}" is null, but a range needs both bounds. Fill it, or skip such rows with invalid: "drop".`;
    const count = options.invalid === "drop" ? long(0) : failure(LONG, "INVALID_RANGE", [message], column.name);
    return [callOf("isnull", [column]), count];
  });
  const count = callOf("when", [...nulls, callOf("<", [end, start]), long(0), size]);

  const index = scratchName(input.fields, "step");
  const value = converted(shift(start, times(columnRef({ name: index, type: LONG }))), type);
  const outputs = [...kept(input.fields), [options.as, { ...value, type: withNullable(type, false) }] as const];
  return project(repeated(input, count, index), outputs, false, "Give the option as another name.");
}

function rangeType([start, end]: readonly Expression[], step: RangeOptions["step"]): DataType {
  const type = commonType(start.type, end.type, "yields");
  if (type?.kind === "null") return typeof step === "string" ? DATE : LONG;
  if (type && (isTemporal(type) || isIntegral(type))) return type;
  if (type && isNumeric(type)) return LONG;
  const culprit = isTemporal(start.type) || isNumeric(start.type) ? end : start;
  throw mismatch({ name: "explodeRange" }, "two whole numbers, or two dates or timestamps", culprit);
}

function scaleOf(type: DataType, step: number | bigint | string): Scale {
  const count = Number(step);
  if (typeof step !== "string" && !(Number.isSafeInteger(count) && count > 0))
    throw invalidArgument(STEP, "a whole number from 1", step);
  if (!isTemporal(type)) {
    if (typeof step === "string") throw invalidArgument(STEP, "a number, as the bounds are", step);
    const wide = (bound: Expression): Expression => (type.kind === "int" ? converted(bound, LONG) : bound);
    return {
      stride: count,
      exact: true,
      distance: (start, end) => callOf("-", [wide(end), wide(start)]),
      shift: (start, units) => callOf("+", [start, units]),
    };
  }
  const interval = parseInterval(typeof step === "string" ? step : `${step} days`);
  if (!interval || interval.months < 0 || interval.micros < 0 || interval.months > 0 === interval.micros > 0)
    throw invalidArgument(
      STEP,
      'a positive length such as "2 weeks" or "1 month", in months or in shorter units',
      step,
    );
  if (type.kind === "date" && interval.micros % MICROS_PER_DAY !== 0n)
    throw invalidArgument(STEP, "whole days, as the bounds are dates", step);
  return calendarScale(type, interval);
}

function calendarScale(type: DataType, { months, micros }: Interval): Scale {
  const dates = type.kind === "date";
  const [unit, length] =
    months > 0
      ? ["MONTH", 1n]
      : dates
        ? ["DAY", MICROS_PER_DAY]
        : micros % 1_000_000n === 0n
          ? ["SECOND", 1_000_000n]
          : ["MICROSECOND", 1n];
  const month = (time: Expression): Expression =>
    callOf("+", [callOf("*", [callOf("year", [time]), literal(12, INT)]), callOf("month", [time])]);
  return {
    stride: months || Number(micros / length),
    exact: unit === "DAY",
    distance(start, end) {
      if (months > 0) return callOf("-", [month(end), month(start)]);
      return dates ? callOf("datediff", [end, start]) : callOf("timestampdiff", [literal(unit, STRING), start, end]);
    },
    shift: (start, units) =>
      dates
        ? callOf(months > 0 ? "add_months" : "date_add", [start, converted(units, INT)])
        : callOf("timestampadd", [literal(unit, STRING), units, start]),
  };
}
