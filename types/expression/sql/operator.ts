// One step of the parser where an operand has been read.
import type { Read, ReadType } from "../../schema/ddl.js";
import type { Failed } from "../operand.js";
import type { Apply, ApplyField, Windowable } from "./apply.js";
import type { Close } from "./close.js";
import type { After, Next, NotAName, Peek, Skip, StringLiteral, Token } from "./lexer.js";
import type { Between, Binds, Clause, Expecting, Fail, GiveUp, Holding, Lambda, Open, Pending } from "./state.js";

export type ReadOperator<Text, Stack, Held> =
  Next<Text> extends Token<infer Key, string, infer Rest>
    ? Postfix<Key, Rest, Stack, Held> extends infer State
      ? [State] extends [never]
        ? Reduce<Infix<Key, Rest>, Text, Stack, Held>
        : State
      : never
    : never;

/** What binds tighter than any operator. */
type Postfix<Key, Rest, Stack, Held> = Key extends "."
  ? Next<Rest> extends Token<infer Field, infer Name extends string, infer Beyond>
    ? Field extends NotAName
      ? GiveUp
      : Holding<Beyond, Stack, ApplyField<Held, Name>>
    : never
  : Key extends "["
    ? Expecting<Rest, [Open<"[]", [Held], "]">, Stack]>
    : [Key, Rest] extends [":", `:${infer Type}`]
      ? ReadType<Type> extends infer Target
        ? Target extends Read<infer V, infer Beyond>
          ? Holding<Beyond, Stack, Apply<"cast", [Held, { "~type": V }]>>
          : Target extends Failed<infer Sentence>
            ? Fail<Sentence>
            : GiveUp
        : never
      : [Key, Peek<Rest>] extends ["over" | "filter", "("]
        ? Held extends Windowable
          ? OpenClause<Key, After<Rest, "(">, Stack, Held>
          : Fail<`only an aggregate or a window function takes ${Uppercase<Key & string>}`>
        : [Key, Peek<Rest>] extends ["ignore" | "respect", "nulls"]
          ? Holding<After<Rest, "nulls">, Stack, Held>
          : [Key, Peek<Rest>] extends ["escape", StringLiteral]
            ? Holding<After<Rest, StringLiteral>, Stack, Held>
            : never;

/** An empty key stands in for what the clause may leave out, so that `Close` reads the rest. */
type OpenClause<Key, Text, Stack, Call> = Key extends "filter"
  ? Expecting<Skip<Text, "where">, [Clause<"filter", Call>, Stack]>
  : Holding<Text, [Clause<"over", Call>, Stack], null>;

/** An operator between two operands: its level, its name, and the text after it. */
type Found<Level = keyof Binds, Name = unknown, Rest = unknown> = { level: Level; name: Name; rest: Rest };

type Infix<Key, Rest> = Key extends keyof Words
  ? Found<Words[Key][0], Words[Key][1], Rest>
  : Key extends "not"
    ? Peek<Rest> extends Predicate
      ? Found<"predicate", Words[Peek<Rest> & Predicate][1], Next<Rest>["rest"]>
      : Found<"close">
    : Key extends "<" | ">" | "=" | "!" | "|"
      ? Compound<`${Key}${Rest & string}`>
      : Found<"close">;

type Predicate = "in" | "between" | "like" | "ilike" | "rlike" | "regexp";

type Words = {
  or: ["or", "or"];
  and: ["and", "and"];
  is: ["predicate", "is"];
  in: ["predicate", "in"];
  between: ["predicate", "between"];
  like: ["predicate", "like"];
  ilike: ["predicate", "like"];
  rlike: ["predicate", "like"];
  regexp: ["predicate", "like"];
  "&": ["bitwise", "bitwise"];
  "^": ["bitwise", "bitwise"];
  "+": ["sum", "+"];
  "-": ["sum", "-"];
  "*": ["product", "*"];
  "/": ["product", "/"];
  "%": ["product", "%"];
  div: ["product", "div"];
};

type Compound<Text> = Text extends `<=>${infer Rest}`
  ? Found<"comparison", "<=>", Rest>
  : Text extends `>>>${infer Rest}`
    ? Found<"bitwise", "shift", Rest>
    : Text extends `${"<<" | ">>"}${infer Rest}`
      ? Found<"bitwise", "shift", Rest>
      : Text extends `${"<=" | ">=" | "<>" | "!=" | "==" | "!<" | "!>"}${infer Rest}`
        ? Found<"comparison", "compare", Rest>
        : Text extends `||${infer Rest}`
          ? Found<"sum", "concat", Rest>
          : Text extends `|${infer Rest}`
            ? Found<"bitwise", "bitwise", Rest>
            : Text extends `${"<" | ">" | "="}${infer Rest}`
              ? Found<"comparison", "compare", Rest>
              : Found<"close">;

/** Finishes the operator on top of the stack if it binds at least as tightly as the next; else takes the next. */
type Reduce<Next, Text, Stack, Held> =
  Next extends Found<infer Level extends keyof Binds, infer Name, infer Rest>
    ? Stack extends [Pending<Binds[Level], infer Operator, infer Left extends unknown[]>, infer Below]
      ? Holding<Text, Below, Apply<Operator, [...Left, Held]>>
      : Level extends "close"
        ? Stack extends [Lambda, infer Below]
          ? Holding<Text, Below, Held>
          : Close<Text, Stack, Held>
        : Shift<Level, Name, Rest, Stack, Held>
    : never;

type Shift<Level, Name, Text, Stack, Held> = Name extends "is"
  ? ReadIs<Next<Skip<Text, "not">>, Stack, Held>
  : Name extends "in"
    ? Peek<Text> extends "("
      ? Expecting<After<Text, "(">, [Open<"in", [Held], ")">, Stack]>
      : Fail<"IN needs a list in brackets">
    : Name extends "between"
      ? Expecting<Text, [Between<Held>, Stack]>
      : [Name, Stack] extends ["and", [Between<infer Subject>, infer Below]]
        ? Expecting<Text, [Pending<"predicate", "between", [Subject, Held]>, Below]>
        : [Name, Peek<Text>] extends ["like", "any" | "all" | "some"]
          ? GiveUp
          : Expecting<Text, [Pending<Level, Name, [Held]>, Stack]>;

type ReadIs<T extends Token, Stack, Held> = T["key"] extends "null"
  ? Holding<T["rest"], Stack, Apply<"isnull", [Held]>>
  : T["key"] extends "true" | "false" | "unknown"
    ? Holding<T["rest"], Stack, Apply<"is true", [Held]>>
    : T["key"] extends "distinct"
      ? Expecting<Skip<T["rest"], "from">, [Pending<"predicate", "<=>", [Held]>, Stack]>
      : Fail<"IS needs NULL, TRUE, FALSE or DISTINCT FROM">;
