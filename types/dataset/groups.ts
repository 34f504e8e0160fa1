import type { Checked, CheckResult } from "../check.js";
import type { GroupColumnsOf } from "../expression/column.js";
import type { Operand } from "../functions/operand.js";
import type * as Group from "../plan/aggregate.js";
import type { DatasetAt, HasRow, Mapped, Place } from "../plan/place.js";
import type { Clash, Name } from "../schema/columns.js";
import type { CheckedInput, FitsSchema, SchemaOrType } from "../schema/fit.js";

type GroupCallback<Row, Keys> = (columns: GroupColumnsOf<Row, Keys>) => unknown;
export type Aggregates<Row, Keys> = GroupCallback<Row, Keys> | Record<string, Operand>;

/**
 * Rows in groups, by the columns `Keys`. Those in `Uncertain` came from a name of a union type, and may not be keys.
 * @example
 * const bySku = orders.groupBy("sku");
 */
export interface GroupedDataset<out Row = unknown, Keys = never, P extends Place = Place, Uncertain = never>
  extends HasRow<Row, P> {
  /**
   * Gives a row for each group: its keys, then these aggregates.
   * @example
   * orders.groupBy("sku").agg(($) => ({ units: sum($.qty), last: max($.at) }));
   */
  agg<R, E extends Aggregates<R, Keys>>(
    this: HasRow<R>,
    aggregates: Checked<E, Group.AreAggregates<R, Keys, E>>,
  ): DatasetAt<P, Group.Aggregated<R, Keys, Uncertain, E>>;

  /**
   * Gives a row for each group: its keys, then `count`.
   * @example
   * orders.groupBy("sku").count();
   */
  count<R>(
    this: Checked<HasRow<R>, CheckResult<Clash<Keys, "count", "use agg">>>,
  ): DatasetAt<P, Group.Counted<R, Keys, Uncertain>>;

  /**
   * Makes a column of each listed value of `column`, for `agg` to fill.
   * @example
   * sales.groupBy("shop").pivot("month", ["jan", "feb"]).agg(($) => sum($.qty));
   */
  pivot<R, K extends Name<R>, const Values extends readonly Group.PivotValue[]>(
    this: HasRow<R>,
    column: Checked<K, Group.CanPivot<R, K, Keys>>,
    values: Checked<Values, Group.ArePivotValues<R, K, Keys, Values>>,
  ): PivotedDataset<R, Keys, P, Uncertain, Group.PivotNames<Values>>;

  /**
   * Calls a function with each group, and gives one row for each. The rows of a group are in the upstream ordering.
   * @example
   * orders.groupBy("sku").mapGroups(({ sku }, rows) => ({ sku, notes: rows.map((row) => row.note).join() }));
   */
  mapGroups<R, U, S extends SchemaOrType | undefined = undefined>(
    this: HasRow<R>,
    change: (key: Group.GroupKey<R, Keys, Uncertain>, rows: R[]) => CheckedInput<U, U, S>,
    schema?: Checked<S, FitsSchema<U, S>>,
  ): Mapped<P, U, S>;

  /**
   * Gives any number of rows for each group.
   * @example
   * orders.orderBy(desc("qty")).groupBy("sku").flatMapGroups((_, rows) => rows.slice(0, 3));
   */
  flatMapGroups<R, U, S extends SchemaOrType | undefined = undefined>(
    this: HasRow<R>,
    expand: (key: Group.GroupKey<R, Keys, Uncertain>, rows: R[]) => CheckedInput<Iterable<U>, U, S>,
    schema?: Checked<S, FitsSchema<U, S>>,
  ): Mapped<P, U, S>;
}

/**
 * Grouped rows, whose `agg` gives a column for each of `Names`.
 * @example
 * const byMonth = sales.groupBy("shop").pivot("month", ["jan", "feb"]);
 */
export interface PivotedDataset<out Row, Keys, P extends Place, Uncertain, Names extends readonly string[]>
  extends HasRow<Row, P> {
  /**
   * Gives a row for each group: its keys, then this aggregate for each value. It is null where no row has the value.
   * @example
   * byMonth.agg(($) => sum($.qty));
   */
  agg<R, E extends GroupCallback<R, Keys> | Operand>(
    this: HasRow<R>,
    aggregate: Checked<E, Group.IsAggregate<R, Keys, E>>,
  ): DatasetAt<P, Group.Pivoted<R, Keys, Uncertain, Names, E>>;
}
