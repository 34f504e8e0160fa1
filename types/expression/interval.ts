// `INTERVAL` literals, which exist only to be added to a date or a timestamp, or to be the step of a sequence.
import type { KindProblem } from "../functions/call.js";
import type { Operand } from "../functions/operand.js";
import type { Time } from "../functions/signature.js";
import type { End, Next, NumberLiteral, Peek, Skip, StringLiteral, Token } from "../schema/lexer.js";
import type { KindOf, Widened } from "../schema/values.js";

/** Whether the smallest unit is a day or more, or less. */
type Precision = "days" | "time";

/** To a function such as `sequence` it looks like the text of a step. */
export type Interval<P = Precision> = Operand<string, "literal"> & { "~interval": P };

type Plural<Word extends string> = Word | `${Word}s`;
type DayUnit = Plural<"year" | "month" | "week" | "day">;
type TimeUnit = Plural<"hour" | "minute" | "second" | "millisecond" | "microsecond">;

/** Reads what follows the word `INTERVAL`: `[precision, rest]`, with `never` for the first if there is no unit. */
export type ReadInterval<Text, Found = never> =
  Next<Skip<Text, "+" | "-">> extends Token<infer Key, infer Amount, infer Rest>
    ? Key extends NumberLiteral | StringLiteral
      ? Peek<Rest> extends DayUnit | TimeUnit
        ? ReadUnit<Rest, Found>
        : [Key, Found] extends [StringLiteral, never]
          ? [ReadInterval<Amount>[0], Rest]
          : [Found, Text]
      : [Found, Text]
    : never;

type ReadUnit<Text, Found> =
  Next<Text> extends Token<infer Unit, string, infer Rest>
    ? Peek<Rest> extends "to"
      ? ReadUnit<Skip<Rest, "to">, Found>
      : ReadInterval<Rest, Unit extends TimeUnit ? "time" : "time" extends Found ? "time" : "days">
    : never;

/** The precision of an operand that is an interval, or `expr` of one. Otherwise `never`. */
export type IntervalIn<A> = A extends { "~interval": infer P }
  ? P
  : A extends { "~sql": infer Text }
    ? Next<Text> extends Token<"interval", string, infer Rest>
      ? ReadInterval<Rest> extends [infer P, infer Remaining]
        ? Peek<Remaining> extends End
          ? P
          : never
        : never
      : never
    : never;

export type ShiftProblem<A> = KindProblem<Time, A>;

/** A date becomes a timestamp when it is moved by less than whole days. */
export type ShiftedBy<V, P> = unknown extends V
  ? unknown
  : V extends string
    ? [KindOf<V>, P] extends ["date", "time"]
      ? Date
      : Widened<V>
    : V;
