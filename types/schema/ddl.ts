// Parses DDL as the run time does. Each reader gives `Read`, a `Failed`, or `Unparsed` for what it leaves to run time.
import type { Failed, IsLiteral } from "../check.js";
import type { Clash } from "./columns.js";
import type { After, End, Next, NotAName, Peek, Skip, StringLiteral, Token } from "./lexer.js";
import type { Field, RowOf } from "./row.js";
import type { DateText, DecimalText } from "./values.js";

export type Read<Value = unknown, Rest = string> = { value: Value; rest: Rest };
type Unparsed = "unparsed";

type SimpleTypes = {
  string: string;
  varchar: string;
  char: string;
  boolean: boolean;
  binary: Uint8Array;
  int: number;
  integer: number;
  bigint: number;
  long: number;
  smallint: number;
  short: number;
  tinyint: number;
  byte: number;
  double: number;
  float: number;
  real: number;
  decimal: DecimalText;
  dec: DecimalText;
  numeric: DecimalText;
  date: DateText;
  timestamp: Date;
  timestamp_ltz: Date;
  timestamp_ntz: Date;
};

type Expected<What extends string, Text> =
  Next<Text> extends Token<infer Key, infer Found extends string>
    ? Failed<`expected ${What} ${Key extends End ? "at the end" : `before ${Found}`}`>
    : never;

/** A type such as `ARRAY<INT>` at the start of the text. Nesting is bounded by the compiler's own depth. */
export type ReadType<Text, Depth extends 0[] = []> =
  Next<Text> extends Token<infer Key, infer Word extends string, infer Rest>
    ? Key extends keyof SimpleTypes
      ? Read<SimpleTypes[Key], SkipSize<Rest>>
      : Key extends "array" | "map" | "struct"
        ? Depth["length"] extends 8
          ? Unparsed
          : Peek<Rest> extends "<"
            ? ReadInside<Key, After<Rest, "<">, [...Depth, 0]>
            : Expected<"<", Rest>
        : Key extends NotAName
          ? Expected<"a type", Text>
          : Failed<`no type named ${Word}`>
    : never;

type SkipSize<Text> = Peek<Text> extends "(" ? (Text extends `${string})${infer Rest}` ? Rest : Text) : Text;

type ReadInside<Key, Text, Depth extends 0[]> = Key extends "struct"
  ? ReadFields<Text, ">", Depth>
  : ReadType<Text, Depth> extends infer First
    ? First extends Read<infer V, infer Rest>
      ? Key extends "array"
        ? Closed<(V | null)[], Rest>
        : Peek<Rest> extends ","
          ? ReadMapValue<V, ReadType<After<Rest, ",">, Depth>>
          : Expected<"a comma", Rest>
      : First
    : never;

type ReadMapValue<K, Second> = Second extends Read<infer V, infer Rest> ? Closed<Map<K, V | null>, Rest> : Second;
type Closed<V, Text> = Peek<Text> extends ">" ? Read<V, After<Text, ">">> : Expected<">", Text>;

type Nullability<Text> = Peek<Text> extends "not" ? never : null;
type SkipNotNull<Text> = Skip<Skip<Text, "not">, "null">;
type SkipComment<Text> = Peek<Text> extends "comment" ? Skip<After<Text, "comment">, StringLiteral> : Text;

type ReadFields<Text, Close, Depth extends 0[], Found extends Field = never> =
  Next<Text> extends Token<infer Key, infer Name extends string, infer Rest>
    ? Key extends NotAName
      ? Expected<"a column name", Text>
      : [Clash<Found["name"], Name, "rename one">] extends [never]
        ? ReadType<Skip<Rest, ":">, Depth> extends infer Type
          ? Type extends Read<infer V, infer Tail>
            ? Next<SkipComment<SkipNotNull<Tail>>> extends Token<infer Separator, string, infer More>
              ? Separator extends ","
                ? ReadFields<More, Close, Depth, Found | Field<Name, V | Nullability<Tail>>>
                : Separator extends Close
                  ? Read<RowOf<Found | Field<Name, V | Nullability<Tail>>>, More>
                  : Expected<Close extends ">" ? "a comma or >" : "a comma", SkipComment<SkipNotNull<Tail>>>
              : never
            : Type
          : never
        : Failed<Clash<Found["name"], Name, "rename one">>
    : never;

/** Text that is one type, or a list of columns that stands for a struct. */
export type ParseType<Text extends string> =
  IsLiteral<Text> extends true
    ? Peek<Next<Text>["rest"]> extends Exclude<NotAName, ":">
      ? Whole<ReadType<Text>>
      : ParseDdl<Text>
    : Unparsed;
type Whole<Type> =
  Type extends Read<unknown, infer Rest> ? (Peek<Rest> extends End ? Type : Expected<"nothing more", Rest>) : Type;

/** Text that is a list of columns. */
export type ParseDdl<Text extends string> = IsLiteral<Text> extends true ? ReadFields<Text, End, []> : Unparsed;

export type ProblemIn<Parsed> = Parsed extends Failed<infer Message> ? Message : never;
