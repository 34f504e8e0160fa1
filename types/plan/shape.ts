// Rules and row types of the steps that choose, add, rename and fill columns.
import type { Else, IfSome, IsLiteral, Settled, SpeltOut, Verdict } from "../check.js";
import type {
  ColumnProblem,
  Given,
  InProjectionAt,
  Parse,
  RecordFields,
  RecordProblem,
  UseProblem,
} from "../expression/bind.js";
import type { Operand, UsesOf, ValueOf } from "../expression/operand.js";
import type { Unlike } from "../functions/call.js";
import type { KindOf, Present } from "../schema/values.js";
import type { Clash, NamesOf, Repeated, UnknownColumn } from "./columns.js";
import type { AsRecord, Edited, Field, FieldsOf, Narrowed, Opening, RowOf, ValueAt } from "./row.js";

type CaseClash<Row, K> = K extends NamesOf<Row> ? never : Clash<NamesOf<Row>, K, "choose another name">;

export type CanName<Row, K> = Row extends unknown ? Verdict<CaseClash<Row, K>> : never;
export type IsColumn<Row, E, P> = Row extends unknown ? Verdict<ColumnProblem<Row, E, InProjectionAt<P>>> : never;

export type AreColumns<Row, E, P> = Row extends unknown
  ? Verdict<Else<RecordProblem<Row, Given<E>, InProjectionAt<P>>, CaseClash<Row, keyof Given<E>>>>
  : never;

export type CanRename<Row, From, To> = Row extends unknown
  ? Verdict<Clash<Exclude<NamesOf<Row>, From>, To, "drop or rename it first">>
  : never;

export type Renamed<Row, From, To extends string> = From extends unknown
  ? To extends unknown
    ? Edited<Row, From, Field<To, ValueAt<Row, From>>>
    : never
  : never;

/** The first argument of `select` is a name, or the expressions. */
export type CanSelect<Row, First, Rest extends readonly unknown[], P> = Row extends unknown
  ? Verdict<
      string extends First
        ? never
        : First extends object
          ? RecordProblem<Row, Given<First>, InProjectionAt<P>>
          : Else<UnknownColumn<Row, First>, Repeated<[First, ...Rest], "select it once">>
    >
  : never;

export type Selected<Row, First, Rest> = [First] extends [object]
  ? RowOf<RecordFields<Row, Given<First>>>
  : RowOf<Picked<Row, First | Rest>>;

export type Picked<Row, K> = K extends string ? Field<K, ValueAt<Row, K>> | Opening<K> : never;

/** The fields of one item of `selectExpr`. Spark names an expression without an alias after its text. */
type ItemFields<Row, Text> = Text extends "*" ? FieldsOf<AsRecord<Row>> : ParsedFields<Parse<Row, Text & string>>;
type ParsedFields<Item> = Item extends { result: infer A; names: infer Names }
  ? "generator" extends UsesOf<A>
    ? Aliased<ValueOf<A>, Names>
    : Names extends [infer Alias extends string]
      ? Field<Alias, ValueOf<A>>
      : A extends { "~name": infer Name extends string }
        ? Field<Name, ValueOf<A>> | Opening<Name>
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
  : Parse<Row, Text & string> extends infer Item extends { result: unknown }
    ? Else<UseProblem<Row, UsesOf<Item["result"]>, InProjectionAt<P>>, AliasProblem<Item>>
    : never;

type KnownIn<F> = F extends Field<infer Name> ? SpeltOut<Name> : never;

/** The names that the items before position `I` give. */
type NamesBefore<Row, Items, I, Seen extends 0[] = [], Names = never> = `${Seen["length"]}` extends I
  ? Names
  : Items extends readonly [infer First, ...infer Rest]
    ? NamesBefore<Row, Rest, I, [...Seen, 0], Names | KnownIn<ItemFields<Row, First>>>
    : Names;

export type IsItem<Row, Items, I, Text, P> = Row extends unknown
  ? Verdict<
      string extends Text
        ? never
        : Else<
            ItemProblem<Row, Text, P>,
            Clash<NamesBefore<Row, Items, I>, KnownIn<ItemFields<Row, Text>>, "name one with AS">
          >
    >
  : never;

export type SelectedSql<Row, Text> = RowOf<Extract<ItemFields<Row, Text>, Field>>;

/** Only a list of known length says which columns it holds. */
export type WithoutNulls<Row, Names extends readonly unknown[]> = number extends Names["length"]
  ? Row
  : Narrowed<Row, PresentFields<Row, Names[number]>>;
export type WithoutAnyNull<Row> = Settled<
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
  ? Verdict<
      Record<string, unknown> extends Values
        ? never
        : {
            [K in keyof Values]: Else<
              UnknownColumn<Row, K>,
              Else<
                IfSome<Values[K] & (null | undefined), `the value for column ${K & string} may be null`>,
                Unlike<Operand<ValueAt<Row, K>, never, K>, Values[K]>
              >
            >;
          }[keyof Values]
    >
  : never;

export type Filled<Row, Values> = Narrowed<Row, FilledFields<Row, Values, keyof Values>>;
type FilledFields<Row, Values, K extends keyof Values> = K extends string
  ? IsLiteral<K> extends true
    ? Field<K, Present<ValueAt<Row, K>> | Filler<ValueAt<Row, K>, Values[K]>>
    : never
  : never;

/** A value widens a column of literals; any other column converts it to its own type. */
type Filler<Column, Value> = KindOf<Column> extends KindOf<Value> & ("text" | "number" | "boolean") ? Value : never;
