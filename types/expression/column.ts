import type { Checked, CheckResult } from "../check.js";
import type { CallProblem, KindProblem, NestedGenerator, ResultOf } from "../functions/call.js";
import type {
  AnyUse,
  Argument,
  ConstantOf,
  Embedded,
  InheritedUses,
  LiteralUseOf,
  Operand,
  Subject,
  UseOfColumn,
  ValueOf,
} from "../functions/operand.js";
import type { Branches, StructIn } from "../functions/results.js";
import type { Whole } from "../functions/signature.js";
import type { ParseType, ProblemIn } from "../schema/ddl.js";
import type { AsRecord, CertainNames } from "../schema/row.js";
import type { ColumnType } from "../schema/schema.js";
import type { Nulled } from "../schema/values.js";
import type { IntervalIn, ShiftedBy, ShiftProblem } from "./interval.js";
import type { DropProblem, SetProblem, WithField, WithoutFields } from "./struct.js";
import type { SortKey, SortOptions, UsesOfSortKey, WindowSpec } from "./window.js";

/**
 * An expression whose values have the type `Value`.
 * @example
 * const doubled = (column: Column<number>) => column.multiply(2);
 */
export interface Column<out Value = unknown, out Uses = AnyUse, out Name = string>
  extends Operand<Value, Uses, Name>,
    ColumnMethods {}

/**
 * A call's result has no column name, so it is assignable to a variable that was initialised with any column.
 * Distributing drops the alias.
 */
export type Called<Name, Args extends unknown[]> = Name extends unknown
  ? Column<ResultOf<Name, Args>, InheritedUses<Args[number]>, never>
  : never;
type Accepts<Name, Args extends unknown[]> = CheckResult<CallProblem<Name, Args, "columns">>;

type Unary<Name> = <Self>(this: Checked<Self, Accepts<Name, [Self]>>) => Called<Name, [Self]>;
type Binary<Name> = <Self, Other extends Argument>(
  this: Self,
  other: Checked<Other, Accepts<Name, [Self, Quoted<Other>]>>,
) => Called<Name, [Self, Other]>;

type Additive<Name> = <Self, Other extends Argument>(
  this: Self,
  other: Checked<
    Other,
    [IntervalIn<Other>] extends [never] ? Accepts<Name, [Self, Quoted<Other>]> : CheckResult<ShiftProblem<Self>>
  >,
) => [IntervalIn<Other>] extends [never]
  ? Called<Name, [Self, Other]>
  : Column<ShiftedBy<ValueOf<Self>, IntervalIn<Other>>, InheritedUses<Self>, never>;

/** A method reads a bare string as a literal. */
type Quoted<A> = A extends string ? Operand<string, "literal"> : A;
type Listed<Values extends unknown[]> = Values extends [readonly (infer Value)[]] ? Value : Values[number];

/** Any string, for a rule to check. The struct's own names are here so that editors offer them. */
type FieldName<Self> = (keyof StructIn<ValueOf<Self>> & string) | (string & {});

export type KnownType<Type> = CheckResult<Type extends string ? ProblemIn<ParseType<Type>> : never>;

export interface ColumnMethods {
  /** `=`. Null if either side is. @example $.status.eq("paid") */
  eq: Binary<"compare">;
  /** `!=`. Null if either side is. @example $.status.neq("paid") */
  neq: Binary<"compare">;
  /** `>`. @example $.qty.gt(1) */
  gt: Binary<"compare">;
  /** `>=`. Text may stand for a date or a timestamp. @example $.at.gte("2024-01-01") */
  gte: Binary<"compare">;
  /** `<`. @example $.qty.lt($.stock) */
  lt: Binary<"compare">;
  /** `<=`. @example $.qty.lte(10) */
  lte: Binary<"compare">;
  /** `<=>`: like `eq`, but null equals null. @example $.note.eqNullSafe(null) */
  eqNullSafe: Binary<"<=>">;
  /** `+`, which also takes `expr("INTERVAL 1 DAY")`. Overflow is an error. @example $.qty.plus(1) */
  plus: Additive<"+">;
  /** `-`. @example $.stock.minus($.qty) */
  minus: Additive<"-">;
  /** `*`. @example $.price.multiply($.qty) */
  multiply: Binary<"*">;
  /** `/`, which keeps the fraction. Dividing by zero is an error. @example $.total.divide(2) */
  divide: Binary<"/">;
  /** `%`, with the sign of the left side. @example $.id.mod(10) */
  mod: Binary<"%">;
  /** `AND`, in three-valued logic. @example $.qty.gt(0).and($.paid) */
  and: Binary<"and">;
  /** `OR`, in three-valued logic. @example $.paid.or($.free) */
  or: Binary<"or">;
  /** `NOT`. @example $.paid.not() */
  not: Unary<"not">;
  /** `IS NULL`. @example $.note.isNull() */
  isNull: Unary<"isnull">;
  /** `IS NOT NULL`. @example $.note.isNotNull() */
  isNotNull: Unary<"isnotnull">;
  /** `LIKE`, where `%` is any text and `_` one character. @example $.sku.like("A-%") */
  like: Binary<"like">;
  /** Whether a Java regular expression matches somewhere. @example $.sku.rlike("^[A-C]-") */
  rlike: Binary<"like">;
  /** Whether text begins with other text. @example $.sku.startsWith("A-") */
  startsWith: Binary<"startswith">;
  /** Whether text ends with other text. @example $.file.endsWith(".csv") */
  endsWith: Binary<"endswith">;
  /** Whether text holds other text. @example $.note.contains("gift") */
  contains: Binary<"contains">;
  /** Part of a text, from a position counted from 1. @example $.sku.substr(1, 2) */
  substr<Self, Start extends Argument, Length extends Argument>(
    this: Checked<Self, Accepts<"substring", [Self]>>,
    start: Checked<Start, CheckResult<KindProblem<Whole, Start>>>,
    length: Checked<Length, CheckResult<KindProblem<Whole, Length>>>,
  ): Called<"substring", [Self, Start, Length]>;
  /** `IN`, with the values one by one or as an array. @example $.status.isIn("paid", "sent") */
  isIn<Self, Values extends Argument[]>(
    this: Self,
    ...values: { [I in keyof Values]: Checked<Values[I], Accepts<"in", [Self, Listed<[Values[I]]>]>> }
  ): Called<"in", [Self, Listed<Values>]>;
  /** `BETWEEN`, both ends included. @example $.qty.between(1, 10) */
  between<Self, Low extends Argument, High extends Argument>(
    this: Self,
    low: Checked<Low, Accepts<"compare", [Self, Low]>>,
    high: Checked<High, Accepts<"compare", [Self, High]>>,
  ): Called<"between", [Self, Low, High]>;
  /** Converts to another type. A value that does not fit is an error. @example $.qty.cast(t.string) */
  cast<Self, Type extends ColumnType<unknown> | string>(
    this: Self,
    type: Checked<Type, KnownType<Type>>,
  ): Called<"cast", [Self, Type]>;
  /** A field of a struct. @example $.address.field("city") */
  field<Self, Name extends FieldName<Self>>(
    this: Self,
    name: Checked<Name, Accepts<"[]", [Self, Name]>>,
  ): Column<ResultOf<"[]", [Self, Name]>, InheritedUses<Self>, Name>;
  /** A struct with one field replaced or appended. A dotted path reaches inside. @example $.address.withField("zip", $.zip) */
  withField<Self, Path extends FieldName<Self>, Value extends Argument>(
    this: Self,
    path: Checked<Path, CheckResult<SetProblem<ValueOf<Self>, Path, Subject<Self>>>>,
    value: Checked<Value, Accepts<"isnull", [Quoted<Value>]>>,
  ): Column<WithField<ValueOf<Self>, Path, ValueOf<Value>>, InheritedUses<Self | Value>, never>;
  /** A struct without these fields. A dotted path reaches inside. @example $.address.dropFields("zip") */
  dropFields<Self, Paths extends [FieldName<Self>, ...FieldName<Self>[]] | FieldName<Self>[]>(
    this: Self,
    ...paths: {
      [I in keyof Paths]: Checked<
        Paths[I],
        CheckResult<DropProblem<ValueOf<Self>, Paths[I], CertainNames<Paths>, Subject<Self>>>
      >;
    }
  ): Column<WithoutFields<ValueOf<Self>, Paths[number]>, InheritedUses<Self>, never>;
  /** An array's element, counted from 0, or a map's value. @example $.points.getItem(0) */
  getItem<Self, Key extends Argument>(
    this: Self,
    key: Checked<Key, Accepts<"[]", [Self, Key]>>,
  ): Called<"[]", [Self, Key]>;
  /** Sorts in ascending order. @example $.at.asc({ nulls: "last" }) */
  asc<Self>(this: Self, options?: SortOptions): SortKey<UsesOfSortKey<Self>>;
  /** Sorts in descending order. @example $.at.desc() */
  desc<Self>(this: Self, options?: SortOptions): SortKey<UsesOfSortKey<Self>>;
}

/**
 * An aggregate or a window function. `Filled` is its type over at least one row, and `Empty` its type over none.
 * @example
 * orders.withColumn("total", ($) => sum($.qty).over(Window.partitionBy("sku")));
 */
export interface Aggregate<out Value, out Uses, out Filled = Value, out Empty = never> extends Column<Value, Uses> {
  /**
   * Computes it for each row, over that row's window.
   * @example
   * rowNumber().over(Window.partitionBy("user").orderBy(desc("at")));
   */
  over<Keys = never, MayBeEmpty extends boolean = false>(
    window: WindowSpec<Keys, MayBeEmpty>,
  ): Column<
    Filled | (MayBeEmpty extends true ? Empty : never),
    Exclude<Uses, "aggregate" | "ranking"> | Keys | "window"
  >;
}

/**
 * A chain of `when`s. Without `otherwise`, it is null where no condition holds.
 * @example
 * when($.qty.gt(9), "many").when($.qty.gt(1), "some").otherwise("one");
 */
export interface When<Args extends unknown[]> extends Column<Branches<Args>, InheritedUses<Args[number]>> {
  /** Adds a branch. @example when($.a, 1).when($.b, 2) */
  when<Condition extends Argument, Value extends Argument>(
    condition: Checked<Condition, Accepts<"not", [Condition]>>,
    value: Checked<Value, Accepts<"compare", [Quoted<Args[1]>, Value]>>,
  ): When<[...Args, Condition, Value]>;
  /** The value where no condition holds. @example when($.paid, 1).otherwise(0) */
  otherwise<Value extends Argument>(
    value: Checked<Value, Accepts<"compare", [Quoted<Args[1]>, Value]>>,
  ): Called<"when", [...Args, Value]>;
}

/**
 * A call of the explode family, which gives the fields `Outputs`. It can only be the whole of an expression.
 * @example
 * games.withColumn("point", ($) => explode($.points));
 */
export interface Generated<out Outputs, out Uses> extends Operand<Outputs, Uses>, RefusedMethods {}
type RefusedMethods = { [Method in keyof ColumnMethods]: (this: NestedGenerator, ...args: unknown[]) => Column<never> };

/**
 * SQL text. The step that receives it parses it against its own row.
 * @example
 * orders.withColumn("total", expr("price * qty"));
 */
export interface Sql<out Text extends string> extends Column<unknown, Embedded<Text>> {
  readonly "~sql": Text;
}

export type ExprFunction = <Text extends string>(sql: Text) => Sql<Text>;

/**
 * The value is inferred twice. `Declared` widens as a `let` would, so that `lit("a")` is a string and
 * `lit("a" as const)` an `"a"`. `Exact` tells whether a number is whole.
 */
export type LitFunction = <Declared, Type extends ColumnType<unknown> | string = never, const Exact = Declared>(
  value: Declared | Exact,
  type?: Checked<Type, KnownType<Type>>,
) => [Type] extends [never]
  ? Column<Constant<Declared>, LiteralUseOf<Exact>>
  : Column<ResultOf<"cast", [Exact, NoInfer<Type>]>, never>;
type Constant<V> = V extends string | number | bigint ? V : ConstantOf<V>;

/**
 * The `$` of a callback: one Column for each column of the row. A helper that takes it serves in any step.
 * @example
 * const total = ($: Columns<{ price: number; qty: number }>) => $.price.multiply($.qty);
 */
export type Columns<Row, Uses = AnyUse> = { readonly [K in keyof Row]-?: Column<Nulled<Row[K]>, Uses, K> };
export type GroupColumns<Row, Keys> = { readonly [K in keyof Row]-?: Column<Nulled<Row[K]>, UseOfColumn<K, Keys>, K> };

/** Distributes, so that inside a generic helper `$` has the columns of the constraint. */
export type ColumnsOf<Row, Whole = Row> = Row extends unknown ? Columns<AsRecord<Row, Whole>, "column"> : never;
export type GroupColumnsOf<Row, Keys, Whole = Row> = Row extends unknown
  ? GroupColumns<AsRecord<Row, Whole>, Keys>
  : never;
