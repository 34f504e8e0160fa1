import type { Checked } from "../check.js";
import type { Callback, ColumnValue, Expression, Given, IsPredicate, RecordFields } from "../expression/bind.js";
import type { Operand } from "../functions/operand.js";
import type { Copyable, DatasetAt, HasRow, Place } from "../plan/place.js";
import type * as Shape from "../plan/shape.js";
import type { EachColumn, HasColumns, Name } from "../schema/columns.js";
import type { Edited, Extended, WithColumn } from "../schema/row.js";

/** The steps that choose, compute and test columns, one row at a time. */
export interface ShapeSteps {
  /**
   * Keeps the named columns, or computes new ones from a callback.
   * @example
   * orders.select("sku", "qty");
   * orders.select(($) => ({ sku: $.sku, total: $.price.multiply($.qty) }));
   */
  select<
    Row,
    P extends Place,
    First extends Name<Row> | Callback<Row> | Record<string, Operand>,
    Rest extends Name<Row>[],
  >(
    this: HasRow<Row, P>,
    first?: Checked<First, Shape.CanSelect<Row, First, Rest, P>>,
    ...rest: EachColumn<Row, Rest>
  ): DatasetAt<P, Shape.Selected<Row, First, Rest>>;

  /**
   * Computes columns from SQL. `*` stands for all of them, and `who.*` for the fields of a struct.
   * @example
   * games.selectExpr("team", "posexplode(points) AS (round, score)");
   */
  selectExpr<Row, P extends Place, Items extends Name<Row>[]>(
    this: HasRow<Row, P>,
    ...items: { [I in keyof Items]: Checked<Items[I], Shape.IsItem<Row, Items, I, Items[I], P>> }
  ): DatasetAt<P, Shape.SelectedSql<Row, Items, P>>;

  /**
   * Appends a column, or replaces one in place.
   * @example
   * orders.withColumn("total", ($) => $.price.multiply($.qty));
   * orders.withColumn("total", expr("price * qty"));
   */
  withColumn<Row, P extends Place, K extends Name<Row>, E extends Expression<Row>>(
    this: Copyable<Row, P>,
    name: Checked<K, Shape.CanName<Row, K>>,
    expression: Checked<E, Shape.IsColumn<Row, E, P>>,
  ): DatasetAt<P, WithColumn<Row, K, ColumnValue<Row, E>>>;

  /**
   * Appends or replaces several columns. Each expression sees the row as it was.
   * @example
   * orders.withColumns(($) => ({ sku: upper($.sku), total: $.price.multiply($.qty) }));
   */
  withColumns<Row, P extends Place, E extends Callback<Row> | Record<string, Operand>>(
    this: Copyable<Row, P>,
    expressions: Checked<E, Shape.AreColumns<Row, E, P>>,
  ): DatasetAt<P, Extended<Row, RecordFields<Row, Given<E>>>>;

  /**
   * Renames a column in place.
   * @example
   * orders.withColumnRenamed("qty", "quantity");
   */
  withColumnRenamed<Row, P extends Place, From extends Name<Row>, To extends string>(
    this: Copyable<Row, P>,
    from: Checked<From, HasColumns<Row, From>>,
    to: Checked<To, Shape.CanRename<Row, From, To>>,
  ): DatasetAt<P, Shape.Renamed<Row, From, To>>;

  /**
   * Renames several columns in place, all at once.
   * @example
   * orders.withColumnsRenamed({ qty: "quantity", at: "time" });
   */
  withColumnsRenamed<Row, P extends Place, const Names extends Shape.Renaming<Row>>(
    this: Copyable<Row, P>,
    names: Checked<Names, Shape.CanRenameAll<Row, Names>>,
  ): DatasetAt<P, Shape.RenamedAll<Row, Names>>;

  /**
   * Puts the fields of a struct in its place, as columns.
   * @example
   * orders.unnest("address");
   */
  unnest<Row, P extends Place, K extends Name<Row>>(
    this: Copyable<Row, P>,
    column: Checked<K, Shape.CanUnnest<Row, K>>,
  ): DatasetAt<P, Shape.Unnested<Row, K, P>>;

  /**
   * Removes columns.
   * @example
   * orders.drop("note", "at");
   */
  drop<Row, P extends Place, Names extends Name<Row>[]>(
    this: Copyable<Row, P>,
    ...names: EachColumn<Row, Names>
  ): DatasetAt<P, Edited<Row, Names[number], never>>;

  /**
   * Removes the rows that have a null in one of these columns, or in any column. Their types lose `null`.
   * @example
   * orders.dropNulls(["note"]);
   */
  dropNulls<Row, P extends Place, const Names extends readonly Name<Row>[] = never>(
    this: HasRow<Row, P>,
    columns?: EachColumn<Row, Names>,
  ): DatasetAt<P, [Names] extends [never] ? Shape.WithoutAnyNull<Row> : Shape.WithoutNulls<Row, Names>>;

  /**
   * Puts a value in place of each null. The types of these columns lose `null`.
   * @example
   * orders.fillNulls({ note: "", qty: 0 });
   */
  fillNulls<Row, P extends Place, const Values extends Shape.Fills<Row>>(
    this: Copyable<Row, P>,
    values: Checked<Values, Shape.CanFill<Row, Values>>,
  ): DatasetAt<P, Shape.Filled<Row, Values>>;

  /**
   * Keeps the rows for which an expression or a SQL condition is true. For a function of the row, see `filter`.
   * @example
   * orders.where(($) => $.qty.gt(1));
   * orders.where("qty > 1 AND note IS NULL");
   */
  where<Row, P extends Place, E extends Expression<Row> | string>(
    this: HasRow<Row, P>,
    condition: Checked<E, IsPredicate<Row, E>>,
  ): DatasetAt<P, Row>;

  /**
   * Gives the same rows, or fails the job with `EXPECTATION_FAILED` at one for which the condition is false or null.
   * @example
   * orders.expect(($) => $.qty.gt(0));
   * orders.expect("total >= 0");
   */
  expect<Row, P extends Place, E extends Expression<Row> | string>(
    this: HasRow<Row, P>,
    condition: Checked<E, IsPredicate<Row, E>>,
  ): DatasetAt<P, Row>;
}
