// Reads one token of SQL or DDL text.
export type Space = " " | "\n" | "\t" | "\r";
type Digit = "0" | "1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9";
type Quote = "'" | '"' | "`";
type Bracket = "(" | ")" | "[" | "]" | "{" | "}";
type Sign = "+" | "-" | "*" | "/" | "%" | "=" | "<" | ">" | "!" | "|" | "&" | "^" | "~";
type Punctuation = Bracket | Sign | "," | "." | ":" | ";" | "?" | "$" | "@" | "#" | "\\";

/** `key` is what grammar rules match: a word in lower case, a symbol, or one of the bracketed kinds below. */
export type Token<Key = string, Text = string, Rest = string> = { key: Key; text: Text; rest: Rest };

export type End = "<end>";
export type Unclosed = "<unclosed>";
export type QuotedName = "<name>";
export type StringLiteral = "<string>";
export type NumberLiteral = "<number>";
export type NotAName = End | Unclosed | StringLiteral | NumberLiteral | Punctuation;

export type Next<Text> = Text extends `${infer C}${infer Rest}`
  ? C extends Space
    ? Next<Rest extends `    ${infer Indented}` ? Indented : Rest>
    : C extends Punctuation
      ? Text extends `--${infer Comment}`
        ? Next<Comment extends `${string}\n${infer After}` ? After : "">
        : Text extends `/*${string}*/${infer After}`
          ? Next<After>
          : Text extends `.${Digit}${string}`
            ? ReadNumber<Rest, C>
            : Token<C, C, Rest>
      : C extends Quote
        ? ReadQuoted<Rest, C>
        : C extends Digit
          ? ReadNumber<Rest, C>
          : [C, Rest] extends ["r" | "R", `${infer Q extends "'" | '"'}${infer Raw}`]
            ? ReadRaw<Raw, Q>
            : ReadWord<Rest, C>
  : Token<End, "", "">;

type ReadWord<Text, Word extends string> = Text extends `${infer C}${infer Rest}`
  ? C extends Space | Punctuation | Quote
    ? Token<Lowercase<Word>, Word, Text>
    : ReadWord<Rest, `${Word}${C}`>
  : Token<Lowercase<Word>, Word, "">;

type ReadNumber<
  Text,
  Read extends string,
> = Text extends `${infer E extends "e" | "E"}${infer S extends "+" | "-"}${infer Rest}`
  ? ReadNumber<Rest, `${Read}${E}${S}`>
  : Text extends `${infer C}${infer Rest}`
    ? C extends Space | Exclude<Punctuation, "."> | Quote
      ? Token<NumberLiteral, Read, Text>
      : ReadNumber<Rest, `${Read}${C}`>
    : Token<NumberLiteral, Read, "">;

/** A doubled quote stands for itself, and so does one after a backslash in a string. */
type ReadQuoted<Text, Q extends string, Read extends string = ""> = Text extends `${infer Part}${Q}${infer Rest}`
  ? [Q, EndsInEscape<Part>] extends ["'" | '"', true]
    ? ReadQuoted<Rest, Q, `${Read}${Part}${Q}`>
    : Rest extends `${Q}${infer After}`
      ? ReadQuoted<After, Q, `${Read}${Part}${Q}`>
      : Token<Q extends "`" ? QuotedName : StringLiteral, `${Read}${Part}`, Rest>
  : Token<Unclosed, Q, "">;

/** In `r'...'` a backslash is only a backslash. */
type ReadRaw<Text, Q extends string> = Text extends `${infer Read}${Q}${infer Rest}`
  ? Token<StringLiteral, Read, Rest>
  : Token<Unclosed, Q, "">;

type EndsInEscape<Text> = Text extends `${infer Before}\\\\`
  ? EndsInEscape<Before>
  : Text extends `${string}\\`
    ? true
    : false;

/** The text after the next token if that is one of `Key`, else `never`. */
export type After<Text, Key> = Next<Text> extends Token<Key, string, infer Rest> ? Rest : never;

/** The text after the next token if that is one of `Key`, else the same text. */
export type Skip<Text, Key> = Next<Text> extends Token<Key, string, infer Rest> ? Rest : Text;

export type Peek<Text> = Next<Text>["key"];
