// Rules about column names. Each check distributes over the row, so a generic row is checked by its constraint.
import type { Checked, CheckResult, IsLiteral, OrElse } from "../check.js";
import type { AsRecord, KnownNames, ValueAt } from "./row.js";
import type { ExpectedKind, Kind, KindOf } from "./values.js";

/** Any string, for a rule to check. The row's own names are here so that editors offer them. */
export type Name<Row> = (keyof AsRecord<Row> & string) | (string & {});

export type NamesOf<Row> = KnownNames<AsRecord<Row>> & string;

/** A name that is not a literal is checked at run time. */
export type UnknownColumn<Row, K> = K extends keyof AsRecord<Row>
  ? never
  : K extends string
    ? IsLiteral<K> extends true
      ? `no column named ${K}${Suggestion<CaseInsensitiveMatch<NamesOf<Row>, K>>}`
      : never
    : never;

type Suggestion<Near> = [Near] extends [never] ? "" : `; did you mean ${Near & string}?`;

export type CaseInsensitiveMatch<Names, K extends string> =
  Lowercase<K> extends Lowercase<Names & string>
    ? Names extends string
      ? Lowercase<Names> extends Lowercase<K>
        ? Names
        : never
      : never
    : never;

export type WrongKind<Row, K, Expected extends Kind> = string extends K
  ? never
  : OrElse<
      UnknownColumn<Row, K>,
      K extends string
        ? KindOf<ValueAt<Row, K>> extends Expected
          ? never
          : `column ${K} is not ${ExpectedKind<Expected>}`
        : never
    >;

/** A new name that is among `Taken`, or differs from one of them only by case. `Fix` is the advice in the message. */
export type Clash<Taken, K, Fix extends string> = K extends string
  ? IsLiteral<K> extends true
    ? string extends Taken
      ? never
      : K extends Taken
        ? `there is already a column named ${K}: ${Fix}`
        : Lowercase<K> extends Lowercase<Taken & string>
          ? `columns ${CaseInsensitiveMatch<Taken, K>} and ${K} would differ only by case: ${Fix}`
          : never
    : never
  : never;

/** The first clash among names that are given together. */
export type Repeated<Names extends readonly unknown[], Fix extends string, Taken = never> = Names extends readonly [
  infer First extends string,
  ...infer Rest,
]
  ? [Clash<Taken, First, Fix>] extends [never]
    ? Repeated<Rest, Fix, IsLiteral<First> extends true ? Taken | First : Taken>
    : Clash<Taken, First, Fix>
  : never;

export type EmptyList<List, What extends string> = List extends readonly [] ? `list at least one ${What}` : never;

/** Keys of one object that differ only by case. */
export type CaseConflicts<Names> = ConflictIn<{ [K in Names & string as Lowercase<K>]: K }>;
type ConflictIn<Groups, K extends keyof Groups = keyof Groups> = K extends unknown ? CaseConflict<Groups[K]> : never;
type CaseConflict<Names, All = Names> = Names extends unknown
  ? [All] extends [Names]
    ? never
    : Clash<Exclude<All, Names>, Names, "rename one">
  : never;

export type HasColumns<Row, K> = Row extends unknown ? CheckResult<UnknownColumn<Row, K>> : never;
export type HasKind<Row, K, Expected extends Kind> = Row extends unknown
  ? CheckResult<WrongKind<Row, K, Expected>>
  : never;

/** A list of column names, checked one by one. */
export type EachColumn<Row, Names> = { [I in keyof Names]: Checked<Names[I], HasColumns<Row, Names[I]>> };
