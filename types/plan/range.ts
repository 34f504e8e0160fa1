// Rules and the row type of `explodeRange`.
import type { CheckResult, IfSome, IsLiteral, OrElse } from "../check.js";
import type { UnknownColumn } from "../schema/columns.js";
import type { Extended, NamedField, ValueAt } from "../schema/row.js";
import type { DateText, KindName, KindOf } from "../schema/values.js";

/**
 * Options of `explodeRange`.
 * @example
 * stays.explodeRange("arrive", "leave", { as: "night", end: "exclusive" });
 */
export interface RangeOptions<As = string, Step = number | string> {
  /** The name of the new column. */
  as: As;
  /** A number, or text such as `"2 weeks"`. The default is 1, or a day. */
  step?: Step | undefined;
  /** Whether the end itself gives a row. The default is `"inclusive"`. */
  end?: "inclusive" | "exclusive" | undefined;
  /** What a null bound does. The default is `"error"`. */
  invalid?: "error" | "drop" | undefined;
}

type Whole = "number" | "bigint";
type Time = "date" | "timestamp" | "text";
type KindAt<Row, K> = K extends unknown ? KindOf<ValueAt<Row, K>> : never;

type IsOneFamily<Kinds> = [Kinds] extends [Whole] ? true : [Kinds] extends [Time] ? true : false;

type BoundProblem<Row, K> = OrElse<
  UnknownColumn<Row, K>,
  KindAt<Row, K> extends Whole | Time
    ? never
    : `column ${K & string} is ${KindName<ValueAt<Row, K>>}, not a whole number, a date or a timestamp`
>;

export type IsStart<Row, K> = Row extends unknown
  ? CheckResult<string extends K ? never : BoundProblem<Row, K>>
  : never;

export type IsEnd<Row, Start, End> = Row extends unknown
  ? CheckResult<
      string extends Start | End
        ? never
        : OrElse<
            BoundProblem<Row, End>,
            IsOneFamily<KindAt<Row, Start | End>> extends true
              ? never
              : `column ${Start & string} is ${KindName<ValueAt<Row, Start>>}, but column ${End & string} is ${KindName<ValueAt<Row, End>>}`
          >
    >
  : never;

export type IsStep<Row, Start, Step> = Row extends unknown ? CheckResult<StepProblem<Row, Start, Step>> : never;

type StepProblem<Row, Start, Step> = Step extends string | number | bigint
  ? IsLiteral<`${Step}`> extends false
    ? never
    : `${Step}` extends "0" | `0 ${string}` | `-${string}`
      ? "the step must be greater than zero"
      : Step extends string
        ? OrElse<
            IfSome<KindAt<Row, Start> & Whole, `column ${Start & string} is a number, so the step must be one`>,
            Lowercase<Step> extends `${string} ${Unit}${"" | "s" | ` ${string}` | `s ${string}`}`
              ? never
              : "the step must be a number and a unit, such as '2 weeks'"
          >
        : `${Step}` extends `${string}.${string}`
          ? "the step must be a whole number"
          : never
  : never;

type Unit = "year" | "quarter" | "month" | "week" | "day" | "hour" | "minute" | `${"" | "milli" | "micro"}second`;

type Values = { none: unknown; timestamp: Date; date: DateText; bigint: bigint; number: number };
type Widest<Kinds> = [Kinds] extends [never]
  ? "none"
  : "timestamp" extends Kinds
    ? "timestamp"
    : [Kinds] extends [Time]
      ? "date"
      : "bigint" extends Kinds
        ? "bigint"
        : "number";
type ValueBetween<Row, Bounds> = Row extends unknown ? Values[Widest<KindAt<Row, Bounds>>] : never;

export type Ranged<Row, Bounds, As> = Extended<Row, NamedField<As, ValueBetween<Row, Bounds>>>;
