// Rules and row types of the steps that take two datasets, and of aggregation.

import type { Else, IfSome, Settled, Verdict } from "../check.js";
import type { Given, InAggregation, RecordFields, RecordProblem } from "../expression/bind.js";
import type { OrNull } from "../functions/results.js";
import type { Alike, Beside, Callable, Common, Described, KindOf, Scalar } from "../schema/values.js";
import type { Clash, NamesOf, Repeated, UnknownColumn } from "./columns.js";
import type { AsRecord, Field, FieldsOf, Narrowed, RowOf, ValueAt } from "./row.js";
import type { Picked } from "./shape.js";

type TypeClash<Left, Right, K, A = ValueAt<Left, K>, B = ValueAt<Right, K>> =
  Alike<A, B> extends true
    ? never
    : KindOf<A> extends KindOf<B>
      ? `column ${K & string} holds different types on the two sides`
      : `column ${K & string} is ${Described<A>} here, but ${Described<B>} on the other side`;

type Lacking<Row, Names> = Names extends keyof AsRecord<Row> ? never : Names & string;
type TypeClashes<Left, Right, K> = K extends unknown ? TypeClash<Left, Right, K> : never;

type SchemaProblem<Left, Right> = Else<
  `the other side has no column named ${Lacking<Right, NamesOf<Left>>}`,
  Else<`only the other side has column ${Lacking<Left, NamesOf<Right>>}`, TypeClashes<Left, Right, NamesOf<Left>>>
>;

export type SameSchema<Left, Right> = Left extends unknown
  ? Right extends unknown
    ? Verdict<SchemaProblem<Left, Right>>
    : never
  : never;

type Both<Left, Right, K> = K extends string ? Field<K, Common<ValueAt<Left, K> | ValueAt<Right, K>>> : never;

/** The rows of a union. A side that already describes the other keeps its name. */
export type United<Left, Right> = Settled<
  Left | Right,
  [Right] extends [Left]
    ? Left
    : [Left | Right] extends [Scalar]
      ? Common<Left | Right>
      : RowOf<Both<Left, Right, FieldsOf<AsRecord<Left>>["name"] | FieldsOf<AsRecord<Right>>["name"]>>,
  Left | Right
>;

/** The columns of the left side that take another type to meet the right, as a date does beside a timestamp. */
type Converted<Left, Right, K> = K extends string
  ? KindOf<ValueAt<Right, K>> extends KindOf<ValueAt<Left, K>>
    ? never
    : Field<K, Beside<ValueAt<Left, K>, ValueAt<Right, K>>>
  : never;

/** The result of a step that only keeps or drops the rows of the left side. */
export type LeftRows<Left, Right, Keys = NamesOf<Left>> = Settled<
  Left | Right,
  Narrowed<Left, Converted<Left, Right, Keys>>,
  Left
>;

export type JoinKind = "inner" | "left" | "right" | "full" | "semi" | "anti";

/** A join builds new rows, so the methods of a class stay behind. */
type DataFields<Row, Keys> = Row extends unknown ? Exclude<FieldsOf<Row, Keys>, Field<unknown, Callable>> : never;
type DataNames<Row, Keys> = Exclude<NamesOf<Row>, Keys> & DataFields<AsRecord<Row>, Keys>["name"];

type Shared<Taken, K> = K extends string ? IfSome<Clash<Taken, K, "">, K> : never;
type ColumnClash<Left, Right, Keys> =
  `both sides have a column named ${Shared<DataNames<Left, Keys>, DataNames<Right, Keys>>}: rename or drop one`;

type KeyProblem<Left, Right, K> = K extends unknown
  ? Else<
      UnknownColumn<Left, K>,
      [UnknownColumn<Right, K>] extends [never]
        ? TypeClash<Left, Right, K>
        : `the other side has no column named ${K & string}`
    >
  : never;

/** A clash of the other columns is reported only once the keys are right. */
export type IsJoinKey<Left, Right, K, Keys, How> = Left extends unknown
  ? Right extends unknown
    ? Verdict<
        string extends K
          ? never
          : [KeyProblem<Left, Right, Keys>] extends [never]
            ? How extends "semi" | "anti"
              ? never
              : ColumnClash<Left, Right, Keys>
            : KeyProblem<Left, Right, K>
      >
    : never
  : never;

export type CanCross<Left, Right> = Left extends unknown
  ? Right extends unknown
    ? Verdict<ColumnClash<Left, Right, never>>
    : never
  : never;

type KeyValue<A, B, How> = How extends "full"
  ? Common<A | B>
  : How extends "right"
    ? KeyValue<B, A, "left">
    : Beside<A, B>;
type KeyFields<Left, Right, K, How> = K extends string
  ? Field<K, KeyValue<ValueAt<Left, K>, ValueAt<Right, K>, How>>
  : never;

export type Joined<Left, Right, Keys, How> = How extends "semi" | "anti"
  ? LeftRows<Left, Right, Keys>
  : RowOf<
      | KeyFields<Left, Right, Keys, How>
      | OrNull<DataFields<AsRecord<Left>, Keys>, How extends "right" | "full" ? null : never>
      | OrNull<DataFields<AsRecord<Right>, Keys>, How extends "left" | "full" ? null : never>
    >;

export type IsGroupKey<Row, K, Keys extends unknown[]> = Row extends unknown
  ? Verdict<Else<UnknownColumn<Row, K>, Repeated<Keys, "name it once">>>
  : never;

export type AreAggregates<Row, Keys, E> = Row extends unknown
  ? Verdict<Else<RecordProblem<Row, Given<E>, InAggregation, Keys>, Clash<Keys, keyof Given<E>, "choose another name">>>
  : never;

export type Aggregated<Row, Keys, E> = RowOf<Picked<Row, Keys> | RecordFields<Row, Given<E>, Keys>>;
export type Counted<Row, Keys> = RowOf<Picked<Row, Keys> | Field<"count", number>>;
