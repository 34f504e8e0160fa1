// One step of the parser where an operand has been read.

import type { Failed } from "../../check.js";
import type { Read, ReadType } from "../../schema/ddl.js";
import type { After, Next, NotAName, Peek, Skip, StringLiteral, Token } from "../../schema/lexer.js";
import type { Apply, ApplyField, Windowable } from "./apply.js";
import type { Close } from "./close.js";
import type {
  AfterOperand,
  BeforeOperand,
  Between,
  Binds,
  Clause,
  Fail,
  Lambda,
  Open,
  Pending,
  Unparsed,
} from "./state.js";

export type ReadOperator<Text, Stack, Current> =
  Next<Text> extends Token<infer Key, string, infer Rest>
    ? Postfix<Key, Rest, Stack, Current> extends infer State
      ? [State] extends [never]
        ? Reduce<Infix<Key, Rest>, Text, Stack, Current>
        : State
      : never
    : never;

/** What binds tighter than any operator. */
type Postfix<Key, Rest, Stack, Current> = Key extends "."
  ? Next<Rest> extends Token<infer Field, infer Name extends string, infer Remaining>
    ? Field extends NotAName
      ? Unparsed
      : AfterOperand<Remaining, Stack, ApplyField<Current, Name>>
    : never
  : Key extends "["
    ? BeforeOperand<Rest, [Open<"[]", [Current], "]">, Stack]>
    : [Key, Rest] extends [":", `:${infer Type}`]
      ? ReadType<Type> extends infer Target
        ? Target extends Read<infer V, infer Remaining>
          ? AfterOperand<Remaining, Stack, Apply<"cast", [Current, { "~type": V }]>>
          : Target extends Failed<infer Message>
            ? Fail<Message>
            : Unparsed
        : never
      : [Key, Peek<Rest>] extends ["over" | "filter", "("]
        ? Current extends Windowable
          ? OpenClause<Key, After<Rest, "(">, Stack, Current>
          : Fail<`only an aggregate or a window function takes ${Uppercase<Key & string>}`>
        : [Key, Peek<Rest>] extends ["ignore" | "respect", "nulls"]
          ? AfterOperand<After<Rest, "nulls">, Stack, Current>
          : [Key, Peek<Rest>] extends ["escape", StringLiteral]
            ? AfterOperand<After<Rest, StringLiteral>, Stack, Current>
            : never;

/** An empty key stands in for what the clause may leave out, so that `Close` reads the rest. */
type OpenClause<Key, Text, Stack, Call> = Key extends "filter"
  ? BeforeOperand<Skip<Text, "where">, [Clause<"filter", Call>, Stack]>
  : AfterOperand<Text, [Clause<"over", Call>, Stack], null>;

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
type Reduce<Next, Text, Stack, Current> =
  Next extends Found<infer Level extends keyof Binds, infer Name, infer Rest>
    ? Stack extends [Pending<Binds[Level], infer Operator, infer Left extends unknown[]>, infer Below]
      ? AfterOperand<Text, Below, Apply<Operator, [...Left, Current]>>
      : Level extends "close"
        ? Stack extends [Lambda, infer Below]
          ? AfterOperand<Text, Below, Current>
          : Close<Text, Stack, Current>
        : Shift<Level, Name, Rest, Stack, Current>
    : never;

type Shift<Level, Name, Text, Stack, Current> = Name extends "is"
  ? ReadIs<Next<Skip<Text, "not">>, Stack, Current>
  : Name extends "in"
    ? Peek<Text> extends "("
      ? BeforeOperand<After<Text, "(">, [Open<"in", [Current], ")">, Stack]>
      : Fail<"IN needs a list in brackets">
    : Name extends "between"
      ? BeforeOperand<Text, [Between<Current>, Stack]>
      : [Name, Stack] extends ["and", [Between<infer Subject>, infer Below]]
        ? BeforeOperand<Text, [Pending<"predicate", "between", [Subject, Current]>, Below]>
        : [Name, Peek<Text>] extends ["like", "any" | "all" | "some"]
          ? Unparsed
          : BeforeOperand<Text, [Pending<Level, Name, [Current]>, Stack]>;

type ReadIs<T extends Token, Stack, Current> = T["key"] extends "null"
  ? AfterOperand<T["rest"], Stack, Apply<"isnull", [Current]>>
  : T["key"] extends "true" | "false" | "unknown"
    ? AfterOperand<T["rest"], Stack, Apply<"is true", [Current]>>
    : T["key"] extends "distinct"
      ? BeforeOperand<Skip<T["rest"], "from">, [Pending<"predicate", "<=>", [Current]>, Stack]>
      : Fail<"IS needs NULL, TRUE, FALSE or DISTINCT FROM">;
