// One step of the parser where an operand is complete: the token after it belongs to the frame on top of the stack.
import type { KindProblem, Misplaced } from "../../functions/call.js";
import type { Read, ReadType } from "../../schema/ddl.js";
import type { Failed, Operand, PassedOn, UsesOf } from "../operand.js";
import type { Apply, ApplyCase, Renamed, Windowable } from "./apply.js";
import type { End, Next, NotAName, Peek, Skip, Token, Unclosed } from "./lexer.js";
import type { ReadNames } from "./operand.js";
import type { Between, Case, Clause, Expecting, Fail, GiveUp, Holding, Open, Parsed } from "./state.js";

export type Close<Text, Stack, Held> =
  Next<Text> extends Token<infer Key, string, infer Rest>
    ? Key extends Unclosed
      ? Fail<"unbalanced SQL: a quote is not closed">
      : Stack extends [infer Top, infer Below]
        ? Top extends Open<infer Name, infer Args extends unknown[], infer Bracket>
          ? Key extends Bracket
            ? Holding<Rest, Below, Name extends "group" ? Held : Apply<Name, [...Args, Held]>>
            : InsideCall<Key, Rest, Name, [...Args, Held], Bracket, Below>
          : Top extends Case<infer Part, infer Subject, infer Args extends unknown[]>
            ? InsideCase<[Part, Key], Rest, Subject, Args, Below, Held>
            : Top extends Clause<infer Which, infer Call>
              ? Which extends "over"
                ? [Misplaced<UsesOf<Held>, "window key">] extends [never]
                  ? InsideWindow<Key, Rest, Call, Below>
                  : Fail<Misplaced<UsesOf<Held>, "window key">>
                : AfterFilter<Key, Rest, Call, Below, Held>
              : Top extends Between
                ? Fail<"BETWEEN needs AND">
                : GiveUp
        : ReadAlias<Key, Text, Held>
    : never;

type Unbalanced<Key, Bracket extends string> = Key extends End | ")" | "]"
  ? Fail<`unbalanced SQL: ${Bracket} is missing`>
  : GiveUp;

type InsideCall<Key, Rest, Name, Args extends unknown[], Bracket, Below> = Key extends ","
  ? Name extends "group" | "[]"
    ? GiveUp
    : Expecting<Rest, [Open<Name, Args, Bracket>, Below]>
  : [Key, Name] extends ["as", "cast" | "try_cast"]
    ? ReadType<Rest> extends infer Target
      ? Target extends Read<infer V, infer Beyond>
        ? Holding<Beyond, [Open<Name, Args, Bracket>, Below], { "~type": V }>
        : Target extends Failed<infer Sentence>
          ? Fail<Sentence>
          : GiveUp
      : never
    : [Key, Name, Args] extends ["as", "struct", [...infer Earlier, infer Last]]
      ? Holding<Next<Rest>["rest"], [Open<Name, Earlier, Bracket>, Below], Renamed<Last, Next<Rest>["text"]>>
      : Unbalanced<Key, Bracket & string>;

type InsideCase<Step, Rest, Subject, Args extends unknown[], Below, Held> = Step extends ["subject", "when"]
  ? Expecting<Rest, [Case<"when", Held, []>, Below]>
  : Step extends ["when", "then"]
    ? Condition<Subject, Held> extends infer Test
      ? Holding<Rest, [], Test> extends Parsed
        ? Parsed<Test>
        : Expecting<Rest, [Case<"then", Subject, [...Args, Test]>, Below]>
      : never
    : Step extends ["then", infer Part extends "when" | "else"]
      ? Expecting<Rest, [Case<Part, Subject, [...Args, Held]>, Below]>
      : Step extends ["then" | "else", "end"]
        ? Holding<Rest, Below, ApplyCase<[...Args, Held]>>
        : Step extends [infer Part, infer Key]
          ? Unbalanced<Key, Part extends "subject" ? "WHEN" : Part extends "when" ? "THEN" : "END">
          : never;

type Condition<Subject, Held> = [Subject] extends [never] ? Held : Apply<"compare", [Subject, Held]>;

type InsideWindow<Key, Rest, Call, Below> = Key extends "partition" | "order" | "distribute" | "sort" | ","
  ? Expecting<Key extends "," ? Rest : Skip<Rest, "by">, [Clause<"over", Call>, Below]>
  : Key extends "asc" | "desc" | "nulls" | "first" | "last"
    ? Holding<Rest, [Clause<"over", Call>, Below], null>
    : Key extends ")"
      ? Holding<Rest, Below, Windowed<Call, false>>
      : Key extends "rows" | "range"
        ? Rest extends `${infer Frame})${infer Beyond}`
          ? Holding<Beyond, Below, Windowed<Call, MissesCurrentRow<Lowercase<Frame>>>>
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
type AfterFilter<Key, Rest, Call, Below, Held> = Key extends ")"
  ? [KindProblem<"boolean", Held>] extends [never]
    ? Call extends Windowable<infer Filled, infer Empty, infer Uses>
      ? Holding<Rest, Below, Operand<Filled | Empty, PassedOn<Call>> & Windowable<Filled | Empty, Empty, Uses>>
      : never
    : Fail<KindProblem<"boolean", Held>>
  : Unbalanced<Key, ")">;

type ReadAlias<Key, Text, Held> = Key extends End
  ? Parsed<Held>
  : Key extends ")" | "]"
    ? Fail<`unbalanced SQL: one ${Key} too many`>
    : Next<Skip<Text, "as">> extends Token<infer First, infer Name, infer Rest>
      ? First extends "("
        ? ReadNames<Rest> extends [infer Names, ""]
          ? Parsed<Held, Names>
          : GiveUp
        : First extends End
          ? Fail<"AS needs a name">
          : [First extends NotAName ? false : true, Peek<Rest>] extends [true, End]
            ? Parsed<Held, [Name]>
            : GiveUp
      : never;
