// Rules and row types of the steps that choose, add, rename and fill columns.

import type { CheckResult, IfResolved, IfSome, IsLiteral, IsUnion, LiteralsOf, OrElse } from "../check.js";
import type {
  Bound,
  ColumnProblem,
  Given,
  InProjectionAt,
  Parse,
  RecordFields,
  RecordProblem,
  UseProblem,
} from "../expression/bind.js";
import type { KindProblem, TypeMismatch } from "../functions/call.js";
import type { Operand, UsesOf, ValueOf } from "../functions/operand.js";
import type { StructFields } from "../functions/results.js";
import type { Clash, NamesOf, Repeated, UnknownColumn, WrongKind } from "../schema/columns.js";
import type { ValueProblem } from "../schema/fit.js";
import type {
  AsRecord,
  CertainNames,
  Edited,
  Field,
  FieldLike,
  FieldsOf,
  IndexFieldIfDynamic,
  NamedField,
  Narrowed,
  OptionalField,
  RowOf,
  StoredAt,
  StoredField,
  UncertainNames,
  ValueAt,
} from "../schema/row.js";
import type { KindOf, Present } from "../schema/values.js";
import type { Spread } from "./place.js";

type CaseClash<Row, K> = K extends NamesOf<Row> ? never : Clash<NamesOf<Row>, K, "choose another name">;

export type CanName<Row, K> = Row extends unknown ? CheckResult<CaseClash<Row, K>> : never;
export type IsColumn<Row, E, P> = Row extends unknown ? CheckResult<ColumnProblem<Row, E, InProjectionAt<P>>> : never;

export type AreColumns<Row, E, P> = Row extends unknown
  ? CheckResult<OrElse<RecordProblem<Row, Given<E>, InProjectionAt<P>>, CaseClash<Row, keyof Given<E>>>>
  : never;

export type CanRename<Row, From, To> = Row extends unknown
  ? CheckResult<Clash<Exclude<NamesOf<Row>, From>, To, "drop or rename it first">>
  : never;

export type Renamed<Row, From, To extends string, Whole = Row> = Row extends unknown
  ? From extends unknown
    ? To extends unknown
      ? Edited<Row, From, StoredField<AsRecord<Row, Whole>, From, To>, Whole>
      : never
    : never
  : never;

/** New names by old name. */
export type Renaming<Row> = { readonly [K in keyof AsRecord<Row>]?: string } | Readonly<Record<string, string>>;

export type CanRenameAll<Row, Names> = Row extends unknown
  ? CheckResult<
      Record<string, string> extends Names
        ? never
        : OrElse<UnknownColumn<Row, keyof Names>, RenameClash<Exclude<NamesOf<Row>, keyof Names>, Names, keyof Names>>
    >
  : never;
type RenameClash<Kept, Names, K extends keyof Names> = K extends unknown
  ? Clash<Kept | LiteralsOf<Names[Exclude<keyof Names, K>]>, Names[K], "drop or rename it first">
  : never;

export type RenamedAll<Row, Names> = Row extends unknown
  ? Edited<Row, keyof Names, RenamedFields<Row, Names, keyof Names>>
  : never;
type RenamedFields<Row, Names, K extends keyof Names> = K extends unknown
  ? true extends IsUnion<Names[K]>
    ? NamedField<Names[K], StoredAt<Row, K>>
    : StoredField<Row, K, Names[K] & string>
  : never;

/** The first argument of `select` is a name, or the expressions. */
export type CanSelect<Row, First, Rest extends readonly unknown[], P> = Row extends unknown
  ? CheckResult<
      string extends First
        ? never
        : First extends object
          ? RecordProblem<Row, Given<First>, InProjectionAt<P>>
          : OrElse<UnknownColumn<Row, First>, Repeated<[First, ...Rest], "select it once">>
    >
  : never;

export type Selected<Row, First, Rest extends readonly unknown[]> = [First] extends [object]
  ? RowOf<RecordFields<Row, Given<First>>>
  : RowOf<Picked<Row, First | Rest[number], UncertainNames<[First, ...Rest]>>>;

/** The columns `K`, of which those in `Uncertain` are optional. */
export type Picked<Row, K, Uncertain> = K extends string
  ? (K extends Uncertain ? OptionalField<K, ValueAt<Row, K>> : Field<K, ValueAt<Row, K>>) | IndexFieldIfDynamic<K>
  : never;

/** The fields of one item of `selectExpr`. Spark names an expression without an alias after its text. */
type ItemFields<Row, Text, P = unknown> = Text extends "*"
  ? FieldsOf<AsRecord<Row>>
  : Text extends `${infer Path}.*`
    ? Spread<ValueOf<StarOwner<Row, Path>>, P>
    : ParsedFields<Parse<Row, Text & string>>;

/** The struct of `who.*`. */
type StarOwner<Row, Path extends string> = Bound<Row, { "~sql": Path }>;

type ParsedFields<Item> = Item extends { result: infer A; names: infer Names }
  ? "generator" extends UsesOf<A>
    ? Aliased<ValueOf<A>, Names>
    : Names extends [infer Alias extends string]
      ? Field<Alias, ValueOf<A>>
      : A extends { "~name": infer Name extends string }
        ? Field<Name, ValueOf<A>> | IndexFieldIfDynamic<Name>
        : Field<string>
  : never;

type Aliased<Outputs, Names> = Outputs extends Field[]
  ? Names extends []
    ? Outputs[number]
    : { [I in keyof Names & `${number}`]: Field<Names[I] & string, OutputAt<Outputs, I>["value"]> }[keyof Names &
        `${number}`]
  : never;
type OutputAt<Outputs extends Field[], I> = I extends keyof Outputs ? Outputs[I] & Field : Outputs[number];

type AliasProblem<Item> = Item extends { result: infer A; names: infer Names extends [string, ...string[]] }
  ? "unparsed" extends UsesOf<A>
    ? never
    : Names["length"] extends OutputCount<A>
      ? Repeated<Names, "choose another alias">
      : `AS needs ${OutputCount<A>} name${OutputCount<A> extends 1 ? "" : "s"} here`
  : never;
type OutputCount<A> = "generator" extends UsesOf<A> ? (ValueOf<A> & unknown[])["length"] : 1;

type ItemProblem<Row, Text, P> = Text extends "*"
  ? never
  : Text extends `${infer Path}.*`
    ? OrElse<
        UseProblem<Row, UsesOf<StarOwner<Row, Path>>, InProjectionAt<P>>,
        KindProblem<"struct", StarOwner<Row, Path>>
      >
    : Parse<Row, Text & string> extends infer Item extends { result: unknown }
      ? OrElse<UseProblem<Row, UsesOf<Item["result"]>, InProjectionAt<P>>, AliasProblem<Item>>
      : never;

type KnownIn<F> = F extends Field<infer Name> ? LiteralsOf<Name> : never;

/** The names that the items before position `I` give. */
type NamesBefore<Row, Items, I, Seen extends 0[] = [], Names = never> = `${Seen["length"]}` extends I
  ? Names
  : Items extends readonly [infer First, ...infer Rest]
    ? NamesBefore<Row, Rest, I, [...Seen, 0], Names | KnownIn<ItemFields<Row, First>>>
    : Names;

export type IsItem<Row, Items, I, Text, P> = Row extends unknown
  ? CheckResult<
      string extends Text
        ? never
        : OrElse<
            ItemProblem<Row, Text, P>,
            Clash<NamesBefore<Row, Items, I>, KnownIn<ItemFields<Row, Text>>, "name one with AS">
          >
    >
  : never;

export type SelectedSql<Row, Items extends readonly unknown[], P> = RowOf<
  Extract<
    ItemFields<Row, CertainNames<Items>, P> | Optional<ItemFields<Row, Exclude<Items[number], CertainNames<Items>>>>,
    Field
  >
>;
type Optional<F> = F extends Field<infer Name, infer Value> ? OptionalField<Name, Value> : never;

export type CanUnnest<Row, K> = Row extends unknown
  ? CheckResult<
      string extends K
        ? never
        : OrElse<
            WrongKind<Row, K, "struct">,
            Clash<Exclude<NamesOf<Row>, K>, StructFields<ValueAt<Row, K>>["name"], "drop or rename it first">
          >
    >
  : never;

export type Unnested<Row, K, P> = Row extends unknown
  ? K extends unknown
    ? Edited<Row, K, Spread<ValueAt<Row, K>, P>>
    : never
  : never;

export type WithoutNulls<Row, Names extends readonly unknown[]> = Names extends unknown
  ? [CertainNames<Names>] extends [never]
    ? Row
    : Narrowed<Row, PresentFields<Row, CertainNames<Names>>>
  : never;
export type WithoutAnyNull<Row> = IfResolved<
  Row,
  string extends keyof Row
    ? { [K in keyof Row]: Present<Row[K]> }
    : Narrowed<Row, PresentFields<Row, keyof AsRecord<Row>>>,
  Row
>;

type PresentFields<Row, K> = K extends string
  ? [IsLiteral<K>, null] extends [true, ValueAt<Row, K>]
    ? Field<K, Present<ValueAt<Row, K>>>
    : never
  : never;

export type Fills<Row> = { readonly [K in keyof AsRecord<Row>]?: unknown } | Record<string, unknown>;

export type CanFill<Row, Values> = Row extends unknown
  ? CheckResult<
      Record<string, unknown> extends Values
        ? never
        : {
            [K in keyof Values]: OrElse<
              UnknownColumn<Row, K>,
              OrElse<
                IfSome<Values[K] & (null | undefined), `the value for column ${K & string} may be null`>,
                FillProblem<ValueAt<Row, K>, K, Values[K]>
              >
            >;
          }[keyof Values]
    >
  : never;

/** A value is checked as one that enters under a schema is, so text may stand for a decimal or a date, at any depth. */
type FillProblem<Column, K, Value> = [KindOf<Value> & ("text" | "array" | "map" | "struct")] extends [never]
  ? TypeMismatch<Operand<Column, never, K>, Value>
  : IfSome<ValueProblem<Value, Column, "">, TypeMismatch<Operand<Column, never, K>, Value>>;

export type Filled<Row, Values> = Narrowed<Row, FilledFields<Row, Values, keyof Values>>;
type FilledFields<Row, Values, K extends keyof Values> = K extends string
  ? IsLiteral<K> extends true
    ? undefined extends Values[K]
      ? FieldLike<Row, K, K, StoredAt<Row, K> | Filler<ValueAt<Row, K>, Present<Values[K]>>>
      : Field<K, Present<ValueAt<Row, K>> | Filler<ValueAt<Row, K>, Values[K]>>
    : never
  : never;

/**
 * An optional fill value may be absent, and leave the nulls. A value widens a column of literals; any other column
 * converts it to its own type.
 */
type Filler<Column, Value> = KindOf<Column> extends KindOf<Value> & ("text" | "number" | "boolean") ? Value : never;
