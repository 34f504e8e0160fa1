// Binds an expression to the row of the step that receives it: parses SQL, resolves names, and checks that its parts
// are allowed in that clause.

import type { CheckResult, Failed, OrElse } from "../check.js";
import type { KindProblem, MissingWindow, NestedGenerator } from "../functions/call.js";
import type { Embedded, Mention, Operand, UsesOf, ValueOf } from "../functions/operand.js";
import type { CaseConflicts, UnknownColumn } from "../schema/columns.js";
import type { Unordered } from "../schema/objects.js";
import type { AsRecord, Field, ValueAt } from "../schema/row.js";
import type { Kind } from "../schema/values.js";
import type { Aggregate, ColumnsOf } from "./column.js";
import type { Scope } from "./sql/apply.js";
import type { ParseSql } from "./sql/parse.js";

export type Callback<Row> = (columns: ColumnsOf<Row>) => unknown;

/** A callback over the columns, a Column, or `expr("...")`. It admits any value, so that a rule can say what is wrong. */
export type Expression<Row> = Callback<Row> | NonNullable<unknown> | null;

/** What a callback returns, or the value itself. */
export type Given<E> = E extends (...args: never[]) => infer Result ? Result : E;

export type Parse<Row, Text extends string, Keys = never, Whole = Row> = Row extends unknown
  ? ParseSql<Text, Scope<AsRecord<Row, Whole>, Keys>>
  : never;

type ResultOf<Parsed> = Parsed extends { result: infer Result } ? Result : never;

/** The operand that an expression stands for. */
export type Bound<Row, E, Keys = never> = BoundValue<Row, Given<E>, Keys>;
type BoundValue<Row, X, Keys> = X extends { "~sql": infer Text extends string }
  ? ResultOf<Parse<Row, Text, Keys>>
  : [Keys] extends [never]
    ? X
    : OverGroup<X>;

/**
 * A group is never empty. An aggregate's arguments do not show that they are grouped if they come from a helper
 * function.
 */
type OverGroup<X> = X extends Aggregate<unknown, infer Uses, infer Filled, unknown> ? Operand<Filled, Uses> : X;

/** For each clause, the kinds of subexpression (uses) that it refuses, with their messages. */
type InProjection = {
  aggregate: "an aggregate belongs in agg, or needs over(...)";
  ranking: MissingWindow;
  nested: NestedGenerator;
};
export type InProjectionAt<P> = P extends { streaming: true } ? InStream : InProjection;
type InStream = Record<keyof InProjection | "window", "a stream has no aggregates or windows: use foreachBatch">;
type InExpression = { generator: NestedGenerator; ranking: MissingWindow };
export type InCondition = InProjection & {
  generator: "a generator belongs in withColumn or select";
  window: "a window function cannot stand here: give it a withColumn first";
};
export type InAggregation = Omit<InCondition, "aggregate"> &
  Record<"column" | "grouped", "a column in agg must be inside an aggregate">;

export type UseProblem<Row, Use, Where> = Use extends keyof Where
  ? Where[Use]
  : Use extends Failed<infer Message>
    ? Message
    : Use extends Mention<infer Name>
      ? UnknownColumn<Row, Name> | (Use extends { sorted: true } ? UnorderedColumn<Row, Name> : never)
      : Use extends Embedded<infer Text extends string>
        ? UseProblem<Row, UsesOf<ResultOf<Parse<Row, Text>>>, InExpression>
        : never;

type UnorderedColumn<Row, Name> = Unordered<ValueAt<Row, Name>, `column ${Name & string}`>;

/** `unknown` and `{}` are what the compiler tries before it has read a callback. */
type NotAColumn<X> = X extends { "~value": unknown }
  ? never
  : NonNullable<unknown> extends X
    ? never
    : X extends string
      ? "a bare string is not an expression: write $.name, lit(text) or expr(sql)"
      : "this is not an expression: write $.name, lit(value) or expr(sql)";

export type ExpressionProblem<Row, E, Where, Keys = never> =
  NonNullable<unknown> extends E
    ? never
    : OrElse<NotAColumn<Given<E>>, UseProblem<Row, UsesOf<Bound<Row, E, Keys>>, Where>>;

/** For an expression that must have one kind of value. */
export type TypedProblem<Row, E, Expected extends Kind> =
  NonNullable<unknown> extends E
    ? never
    : OrElse<
        ExpressionProblem<Row, E, InCondition>,
        unknown extends Given<E> ? never : KindProblem<Expected, Bound<Row, E>>
      >;

/** For an expression that becomes one column. */
export type ColumnProblem<Row, E, Where, Keys = never> = OrElse<
  ExpressionProblem<Row, E, Where, Keys>,
  SeveralOutputs<Bound<Row, E, Keys>>
>;

type SeveralOutputs<A> = A extends { "~uses": infer Uses; "~value": [unknown, unknown, ...unknown[]] }
  ? "generator" extends Uses
    ? "this generator gives several columns: use selectExpr, or the method"
    : never
  : never;

/** The values of the column that an expression becomes. */
export type ColumnValue<Row, E, Keys = never> = OneValue<Bound<Row, E, Keys>>;
type OneValue<A> = A extends unknown
  ? "generator" extends UsesOf<A>
    ? ValueOf<A> extends Field<unknown, infer Value>[]
      ? Value
      : unknown
    : ValueOf<A>
  : never;

/** For an object of expressions, each of which becomes a column. */
export type RecordProblem<Row, Items, Where, Keys = never> = unknown extends Items
  ? never
  : Items extends { "~value": unknown } | readonly unknown[] | string
    ? "give an object of named expressions, as in ($) => ({ total: ... })"
    : OrElse<
        { [K in keyof Items]: ColumnProblem<Row, Items[K], Where, Keys> }[keyof Items],
        CaseConflicts<keyof Items>
      >;

export type RecordFields<Row, Items, Keys = never, K = keyof Items> = K extends keyof Items
  ? Field<K, ColumnValue<Row, Items[K], Keys>>
  : never;

export type IsPredicate<Row, E> = Row extends unknown
  ? CheckResult<TypedProblem<Row, E extends string ? { "~sql": E; "~value": unknown } : E, "boolean">>
  : never;
