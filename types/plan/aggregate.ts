// Rules and row types of grouping.

import type { CheckResult, IsLiteral, OrElse } from "../check.js";
import type {
  ColumnProblem,
  ColumnValue,
  Given,
  InAggregation,
  RecordFields,
  RecordProblem,
} from "../expression/bind.js";
import type { TypeMismatch } from "../functions/call.js";
import type { Operand } from "../functions/operand.js";
import type { Clash, EmptyList, Repeated, UnknownColumn } from "../schema/columns.js";
import type { AsRecord, Field, OptionalField, RowOf, UncertainNames, ValueAt } from "../schema/row.js";
import type { KindOf, Numeric } from "../schema/values.js";
import type { Unseen } from "./place.js";
import type { Picked } from "./shape.js";

export type IsGroupKey<Row, K, Keys extends unknown[]> = Row extends unknown
  ? CheckResult<OrElse<UnknownColumn<Row, K>, Repeated<Keys, "name it once">>>
  : never;

export type AreAggregates<Row, Keys, E> = Row extends unknown
  ? CheckResult<
      OrElse<RecordProblem<Row, Given<E>, InAggregation, Keys>, Clash<Keys, keyof Given<E>, "choose another name">>
    >
  : never;

export type Aggregated<Row, Keys, Uncertain, E> = RowOf<
  Picked<Row, Keys, Uncertain> | RecordFields<Row, Given<E>, Keys>
>;
export type Counted<Row, Keys, Uncertain> = RowOf<Picked<Row, Keys, Uncertain> | Field<"count", number>>;
export type GroupKey<Row, Keys, Uncertain> = RowOf<Picked<Row, Keys, Uncertain>>;

export type PivotValue = string | number | bigint | boolean | null;

export type CanPivot<Row, K, Keys> = Row extends unknown
  ? CheckResult<
      OrElse<UnknownColumn<Row, K>, K extends Keys ? `column ${K & string} is already a key of the groups` : never>
    >
  : never;

/** Each value names a column, as its text. */
export type PivotNames<Values extends readonly PivotValue[]> = { [I in keyof Values]: `${Values[I]}` };

export type ArePivotValues<Row, K, Keys, Values extends readonly PivotValue[]> = Row extends unknown
  ? CheckResult<
      PivotValue extends Values[number]
        ? never
        : OrElse<
            EmptyList<Values, "value"> | ValueMismatch<Operand<ValueAt<Row, K>, never, K>, Values[number]>,
            OrElse<
              Clash<Keys, `${Values[number]}`, "rename the key first">,
              Repeated<PivotNames<Values>, "list the value once">
            >
          >
    >
  : never;

/** Text stands for a decimal here, as it does in the rows. */
type ValueMismatch<Column extends Operand<unknown, never, unknown>, Value> = Value extends unknown
  ? [KindOf<Column["~value"]>, Value] extends ["decimal", string]
    ? never
    : TypeMismatch<Column, Value>
  : never;

export type IsAggregate<Row, Keys, E> = Row extends unknown
  ? CheckResult<ColumnProblem<Row, E, InAggregation, Keys>>
  : never;

export type Pivoted<Row, Keys, Uncertain, Names extends readonly string[], E> = RowOf<
  Picked<Row, Keys, Uncertain> | PivotFields<Names[number], UncertainNames<Names>, ColumnValue<Row, E, Keys> | null>
>;
type PivotFields<Name extends string, Uncertain, Value> = Name extends unknown
  ? IsLiteral<Name> extends false
    ? Field<string>
    : Name extends Uncertain
      ? OptionalField<Name, Value>
      : Field<Name, Value>
  : never;

/** `describe` gives the statistics of numbers and of text, as text. */
export type Summary<Row, P> = RowOf<
  Field<"summary", string> | Unseen<SummaryFields<Row, keyof AsRecord<Row>>, string, P>
>;
type SummaryFields<Row, K> = K extends string
  ? KindOf<ValueAt<Row, K>> extends Numeric | "text"
    ? Field<K, string | null>
    : never
  : never;
