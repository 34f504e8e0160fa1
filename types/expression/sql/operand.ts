// One step of the parser where an operand must come next.

import type { Operand } from "../../functions/operand.js";
import type { LambdaParameters } from "../../functions/results.js";
import type { Aliases, FunctionName } from "../../functions/table.js";
import type {
  After,
  End,
  Next,
  NotAName,
  NumberLiteral,
  Peek,
  QuotedName,
  Skip,
  Space,
  StringLiteral,
  Token,
  Unclosed,
} from "../../schema/lexer.js";
import type { Field } from "../../schema/row.js";
import type { DateText, DecimalText } from "../../schema/values.js";
import type { Interval, ReadInterval } from "../interval.js";
import type { Apply, Resolve, Scope } from "./apply.js";
import type { AfterOperand, BeforeOperand, Case, Fail, Lambda, Open, Pending, Unparsed } from "./state.js";

export type ReadOperand<Text, Stack, S extends Scope> =
  Next<Text> extends Token<infer Key, infer Word extends string, infer Rest>
    ? Key extends NotAName
      ? ReadSymbol<Key, Word, Rest, Stack>
      : Key extends keyof Keywords<Rest, Stack>
        ? IsColumnNamedCase<Key, Rest> extends true
          ? ReadName<Key, Word, Rest, Stack, S>
          : Keywords<Rest, Stack>[Key]
        : Key extends "interval"
          ? ReadInterval<Rest> extends [infer P, infer Remaining]
            ? [P] extends [never]
              ? ReadName<Key, Word, Rest, Stack, S>
              : AfterOperand<Remaining, Stack, Interval<P>>
            : never
          : Stack extends [Open<TakesUnit, []>, unknown]
            ? AfterOperand<Rest, Stack, Word>
            : ReadName<Key, Word, Rest, Stack, S>
    : never;

/** Their first argument is a bare word, such as `HOUR`. */
type TakesUnit = "timestampadd" | "timestampdiff";

/** `case` is a keyword only where a value follows. */
type IsColumnNamedCase<Key, Rest> = Key extends "case"
  ? Peek<Rest> extends Exclude<NotAName, "(" | keyof Prefixes | StringLiteral | NumberLiteral | Unclosed>
    ? true
    : false
  : false;

interface Keywords<Rest, Stack> {
  null: AfterOperand<Rest, Stack, null>;
  true: AfterOperand<Rest, Stack, true>;
  false: AfterOperand<Rest, Stack, true>;
  not: BeforeOperand<Rest, [Pending<"not", "not", []>, Stack]>;
  case: BeforeOperand<Skip<Rest, "when">, [Case<Peek<Rest> extends "when" ? "when" : "subject", never, []>, Stack]>;
}

type ReadSymbol<Key, Word extends string, Rest, Stack> = Key extends NumberLiteral
  ? NumberValue<Lowercase<Word>> extends infer Value
    ? [Value] extends [never]
      ? Unparsed
      : AfterOperand<Rest, Stack, Value>
    : never
  : Key extends StringLiteral
    ? AfterOperand<Rest, Stack, Word>
    : Key extends "("
      ? ReadBracket<Rest, Stack>
      : Key extends keyof Prefixes
        ? BeforeOperand<Rest, [Prefixes[Key], Stack]>
        : [Key, Stack] extends [")", [Open<infer Name extends FunctionName, []>, infer Below]]
          ? AfterOperand<Rest, Below, Apply<Name, []>>
          : [Key, Stack] extends ["*", [Open<"count", []>, unknown]]
            ? AfterOperand<Rest, Stack, 1>
            : Unexpected<Key, Word>;

type Prefixes = {
  "-": Pending<"sign", "negative", []>;
  "+": Pending<"sign", "positive", []>;
  "~": Pending<"sign", "bitwise", []>;
  "!": Pending<"not", "not", []>;
};

export type Unexpected<Key, Word extends string> = Key extends End
  ? Fail<"the SQL ends where a value should follow">
  : Key extends Unclosed
    ? Fail<"unbalanced SQL: a quote is not closed">
    : Key extends ")" | "]" | "," | "=" | "<" | ">" | "/" | "%"
      ? Fail<`the SQL has no value before ${Word}`>
      : Unparsed;

/** Only whether a number is whole matters, so 1 and 0.5 stand for all. */
type NumberValue<Word> = Word extends `${bigint}` | `${bigint}${"l" | "s" | "y"}`
  ? Word extends `${Digits16}${string}`
    ? never
    : 1
  : Word extends `${number}bd`
    ? Operand<DecimalText, "literal">
    : Word extends `${number}` | `${number}${"d" | "f"}`
      ? 0.5
      : never;
type Digits4 = `${number}${number}${number}${number}`;
type Digits16 = `${Digits4}${Digits4}${Digits4}${Digits4}`;

type ReadBracket<Text, Stack> = Stack extends [
  Open<infer Name extends TakesLambda, infer Earlier extends [unknown, ...unknown[]]>,
  unknown,
]
  ? ReadNames<Text> extends [infer Names, `${Blank}->${infer Body}`]
    ? BeforeOperand<Body, [Lambda<Bind<Names, LambdaParameters<Name, Earlier>>>, Stack]>
    : BeforeOperand<Text, [Open<"group", [], ")">, Stack]>
  : BeforeOperand<Text, [Open<"group", [], ")">, Stack]>;

type Blank = "" | Space;
type TakesLambda = "transform" | "filter" | "exists" | "forall" | "aggregate" | "zip_with" | "array_sort";

/** `a, b)`: the names, and the text after the bracket. */
export type ReadNames<Text, Names extends string[] = []> =
  Next<Text> extends Token<infer Key, infer Name extends string, infer Rest>
    ? Key extends NotAName
      ? undefined
      : Peek<Rest> extends ","
        ? ReadNames<After<Rest, ",">, [...Names, Name]>
        : Peek<Rest> extends ")"
          ? [[...Names, Name], TrimStart<After<Rest, ")">>]
          : undefined
    : never;
type TrimStart<Text> = Text extends `${Space}${infer Rest}` ? TrimStart<Rest> : Text;

type Bind<Names, Values> = {
  [I in keyof Names & `${number}`]: Field<Lowercase<Names[I] & string>, I extends keyof Values ? Values[I] : unknown>;
}[keyof Names & `${number}`];

type ReadName<Key, Word extends string, Rest, Stack, S extends Scope> =
  Next<Rest> extends Token<infer Following, string, infer Remaining>
    ? [Key, Stack] extends ["distinct" | "all", [Open<FunctionName, []>, unknown]]
      ? Following extends ")" | ","
        ? AfterOperand<Rest, Stack, Resolve<Word, Stack, S>>
        : BeforeOperand<Rest, Stack>
      : Following extends "("
        ? ReadCall<Key extends QuotedName ? Lowercase<Word> : Key, Word, Remaining, Stack>
        : [Following, Remaining] extends ["-", `>${infer Body}`]
          ? ReadBracket<`\`${Word}\`) ->${Body}`, Stack>
          : [Following, Remaining] extends ["=", `>${infer Named}`]
            ? BeforeOperand<Named, Stack>
            : [Key, Following] extends [keyof TypedLiterals, StringLiteral]
              ? AfterOperand<Remaining, Stack, Operand<TypedLiterals[Key & keyof TypedLiterals], "literal">>
              : Following extends StringLiteral
                ? Unparsed
                : [Key, Resolve<Word, Stack, S>] extends [RunTimeWord, { "~uses": { problem: string } }]
                  ? Key extends keyof BareCalls
                    ? AfterOperand<Rest, Stack, Operand<BareCalls[Key], never>>
                    : Unparsed
                  : AfterOperand<Rest, Stack, Resolve<Word, Stack, S>>
    : never;

type TypedLiterals = {
  date: DateText;
  timestamp: Date;
  timestamp_ltz: Date;
  timestamp_ntz: Date;
  x: Uint8Array;
};

/** Functions that may stand without brackets. */
type BareCalls = { current_date: DateText; current_timestamp: Date };

/** Words that begin syntax which this parser leaves to the run time, unless a column has their name. */
type RunTimeWord = "interval" | "select" | "both" | "leading" | "trailing" | "from" | `current_${string}`;

type ReadCall<Name, Word extends string, Text, Stack> = Name extends
  | FunctionName
  | "negative"
  | "positive"
  | "div"
  | "like"
  ? BeforeOperand<Text, [Open<Name, [], ")">, Stack]>
  : Name extends keyof Aliases
    ? BeforeOperand<Text, [Open<Aliases[Name], [], ")">, Stack]>
    : Name extends RunTimeFunction
      ? Unparsed
      : Fail<`no function named ${Word}`>;

/** Operators that SQL may also write as calls. */
type RunTimeFunction = "ilike" | "in" | "and" | "or";
