// One step of the parser where an operand is complete: the token after it belongs to the frame on top of the stack.

import type { Failed } from "../../check.js";
import type { KindProblem, Misplaced } from "../../functions/call.js";
import type { InheritedUses, Operand, UsesOf } from "../../functions/operand.js";
import type { Read, ReadType } from "../../schema/ddl.js";
import type { End, Next, NotAName, Peek, Skip, Token, Unclosed } from "../../schema/lexer.js";
import type { Apply, ApplyCase, Renamed, Windowable } from "./apply.js";
import type { ReadNames } from "./operand.js";
import type { AfterOperand, BeforeOperand, Between, Case, Clause, Fail, Open, Parsed, Unparsed } from "./state.js";

export type Close<Text, Stack, Current> =
  Next<Text> extends Token<infer Key, string, infer Rest>
    ? Key extends Unclosed
      ? Fail<"unbalanced SQL: a quote is not closed">
      : Stack extends [infer Top, infer Below]
        ? Top extends Open<infer Name, infer Args extends unknown[], infer Bracket>
          ? Key extends Bracket
            ? AfterOperand<Rest, Below, Name extends "group" ? Current : Apply<Name, [...Args, Current]>>
            : InsideCall<Key, Rest, Name, [...Args, Current], Bracket, Below>
          : Top extends Case<infer Part, infer Subject, infer Args extends unknown[]>
            ? InsideCase<[Part, Key], Rest, Subject, Args, Below, Current>
            : Top extends Clause<infer Which, infer Call>
              ? Which extends "over"
                ? [Misplaced<UsesOf<Current>, "window key">] extends [never]
                  ? InsideWindow<Key, Rest, Call, Below>
                  : Fail<Misplaced<UsesOf<Current>, "window key">>
                : AfterFilter<Key, Rest, Call, Below, Current>
              : Top extends Between
                ? Fail<"BETWEEN needs AND">
                : Unparsed
        : ReadAlias<Key, Text, Current>
    : never;

type Unbalanced<Key, Bracket extends string> = Key extends End | ")" | "]"
  ? Fail<`unbalanced SQL: ${Bracket} is missing`>
  : Unparsed;

type InsideCall<Key, Rest, Name, Args extends unknown[], Bracket, Below> = Key extends ","
  ? Name extends "group" | "[]"
    ? Unparsed
    : BeforeOperand<Rest, [Open<Name, Args, Bracket>, Below]>
  : [Key, Name] extends ["as", "cast" | "try_cast"]
    ? ReadType<Rest> extends infer Target
      ? Target extends Read<infer V, infer Remaining>
        ? AfterOperand<Remaining, [Open<Name, Args, Bracket>, Below], { "~type": V }>
        : Target extends Failed<infer Message>
          ? Fail<Message>
          : Unparsed
      : never
    : [Key, Name, Args] extends ["as", "struct", [...infer Earlier, infer Last]]
      ? AfterOperand<Next<Rest>["rest"], [Open<Name, Earlier, Bracket>, Below], Renamed<Last, Next<Rest>["text"]>>
      : Unbalanced<Key, Bracket & string>;

type InsideCase<Step, Rest, Subject, Args extends unknown[], Below, Current> = Step extends ["subject", "when"]
  ? BeforeOperand<Rest, [Case<"when", Current, []>, Below]>
  : Step extends ["when", "then"]
    ? Condition<Subject, Current> extends infer Test
      ? AfterOperand<Rest, [], Test> extends Parsed
        ? Parsed<Test>
        : BeforeOperand<Rest, [Case<"then", Subject, [...Args, Test]>, Below]>
      : never
    : Step extends ["then", infer Part extends "when" | "else"]
      ? BeforeOperand<Rest, [Case<Part, Subject, [...Args, Current]>, Below]>
      : Step extends ["then" | "else", "end"]
        ? AfterOperand<Rest, Below, ApplyCase<[...Args, Current]>>
        : Step extends [infer Part, infer Key]
          ? Unbalanced<Key, Part extends "subject" ? "WHEN" : Part extends "when" ? "THEN" : "END">
          : never;

type Condition<Subject, Current> = [Subject] extends [never] ? Current : Apply<"compare", [Subject, Current]>;

type InsideWindow<Key, Rest, Call, Below> = Key extends "partition" | "order" | "distribute" | "sort" | ","
  ? BeforeOperand<Key extends "," ? Rest : Skip<Rest, "by">, [Clause<"over", Call>, Below]>
  : Key extends "asc" | "desc" | "nulls" | "first" | "last"
    ? AfterOperand<Rest, [Clause<"over", Call>, Below], null>
    : Key extends ")"
      ? AfterOperand<Rest, Below, Windowed<Call, false>>
      : Key extends "rows" | "range"
        ? Rest extends `${infer Frame})${infer Remaining}`
          ? AfterOperand<Remaining, Below, Windowed<Call, MissesCurrentRow<Lowercase<Frame>>>>
          : Unbalanced<End, ")">
        : Unbalanced<Key, ")">;

type MissesCurrentRow<Frame> = Frame extends
  | `${string}following${string}and${string}`
  | `${string}and${string}preceding${string}`
  | `${string}-${string}`
  ? true
  : Frame extends `${string}between${string}`
    ? false
    : Frame extends `${string}following${string}`
      ? true
      : false;

type Windowed<Call, MayBeEmpty> =
  Call extends Windowable<infer Filled, infer Empty, infer Uses>
    ? Operand<Filled | (MayBeEmpty extends true ? Empty : never), Uses | "window">
    : never;

/** A filter may leave no row. */
type AfterFilter<Key, Rest, Call, Below, Current> = Key extends ")"
  ? [KindProblem<"boolean", Current>] extends [never]
    ? Call extends Windowable<infer Filled, infer Empty, infer Uses>
      ? AfterOperand<
          Rest,
          Below,
          Operand<Filled | Empty, InheritedUses<Call>> & Windowable<Filled | Empty, Empty, Uses>
        >
      : never
    : Fail<KindProblem<"boolean", Current>>
  : Unbalanced<Key, ")">;

type ReadAlias<Key, Text, Current> = Key extends End
  ? Parsed<Current>
  : Key extends ")" | "]"
    ? Fail<`unbalanced SQL: one ${Key} too many`>
    : Next<Skip<Text, "as">> extends Token<infer First, infer Name, infer Rest>
      ? First extends "("
        ? ReadNames<Rest> extends [infer Names, ""]
          ? Parsed<Current, Names>
          : Unparsed
        : First extends End
          ? Fail<"AS needs a name">
          : [First extends NotAName ? false : true, Peek<Rest>] extends [true, End]
            ? Parsed<Current, [Name]>
            : Unparsed
      : never;
