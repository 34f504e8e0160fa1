import type { Checked, Verdict } from "../check.js";
import type { GroupColumnsOf } from "../expression/column.js";
import type { Operand } from "../expression/operand.js";
import type * as Group from "../plan/aggregate.js";
import type { Clash, Name } from "../plan/columns.js";
import type { Entering, Fits, Layout } from "../schema/fit.js";
import type { Mapped } from "./dataset.js";
import type { At, Of, Place } from "./place.js";

type GroupCallback<Row, Keys> = (columns: GroupColumnsOf<Row, Keys>) => unknown;
export type Aggregates<Row, Keys> = GroupCallback<Row, Keys> | Record<string, Operand>;

/**
 * Rows in groups, by the columns `Keys`. Those in `Unsure` came from a name of a union type, and may not be keys.
 * @example
 * const bySku = orders.groupBy("sku");
 */
export interface GroupedDataset<out Row = unknown, Keys = never, P extends Place = Place, Unsure = never>
  extends Of<Row, P> {
  /**
   * Gives a row for each group: its keys, then these aggregates.
   * @example
   * orders.groupBy("sku").agg(($) => ({ units: sum($.qty), last: max($.at) }));
   */
  agg<R, E extends Aggregates<R, Keys>>(
    this: Of<R>,
    aggregates: Checked<E, Group.AreAggregates<R, Keys, E>>,
  ): At<P, Group.Aggregated<R, Keys, Unsure, E>>;

  /**
   * Gives a row for each group: its keys, then `count`.
   * @example
   * orders.groupBy("sku").count();
   */
  count<R>(this: Checked<Of<R>, Verdict<Clash<Keys, "count", "use agg">>>): At<P, Group.Counted<R, Keys, Unsure>>;

  /**
   * Makes a column of each listed value of `column`, for `agg` to fill.
   * @example
   * sales.groupBy("shop").pivot("month", ["jan", "feb"]).agg(($) => sum($.qty));
   */
  pivot<R, K extends Name<R>, const Values extends readonly Group.PivotValue[]>(
    this: Of<R>,
    column: Checked<K, Group.CanPivot<R, K, Keys>>,
    values: Checked<Values, Group.ArePivotValues<R, K, Keys, Values>>,
  ): PivotedDataset<R, Keys, P, Unsure, Group.PivotNames<Values>>;

  /**
   * Gives the row that a function makes of each group. The rows of a group are in the upstream ordering.
   * @example
   * orders.groupBy("sku").mapGroups(({ sku }, rows) => ({ sku, notes: rows.map((row) => row.note).join() }));
   */
  mapGroups<R, U, S extends Layout | undefined = undefined>(
    this: Of<R>,
    change: (key: Group.GroupKey<R, Keys, Unsure>, rows: R[]) => Entering<U, U, S>,
    schema?: Checked<S, Fits<U, S>>,
  ): Mapped<P, U, S>;

  /**
   * Gives any number of rows for each group.
   * @example
   * orders.orderBy(desc("qty")).groupBy("sku").flatMapGroups((_, rows) => rows.slice(0, 3));
   */
  flatMapGroups<R, U, S extends Layout | undefined = undefined>(
    this: Of<R>,
    expand: (key: Group.GroupKey<R, Keys, Unsure>, rows: R[]) => Entering<Iterable<U>, U, S>,
    schema?: Checked<S, Fits<U, S>>,
  ): Mapped<P, U, S>;
}

/**
 * Rows in groups, with a column to come for each of `Names`.
 * @example
 * const byMonth = sales.groupBy("shop").pivot("month", ["jan", "feb"]);
 */
export interface PivotedDataset<out Row, Keys, P extends Place, Unsure, Names extends readonly string[]>
  extends Of<Row, P> {
  /**
   * Gives a row for each group: its keys, then this aggregate for each value. It is null where no row has the value.
   * @example
   * byMonth.agg(($) => sum($.qty));
   */
  agg<R, E extends GroupCallback<R, Keys> | Operand>(
    this: Of<R>,
    aggregate: Checked<E, Group.IsAggregate<R, Keys, E>>,
  ): At<P, Group.Pivoted<R, Keys, Unsure, Names, E>>;
}
