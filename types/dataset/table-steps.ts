import type { Checked, Verdict } from "../check.js";

import type { GroupColumnsOf } from "../expression/column.js";
import type { Operand } from "../expression/operand.js";
import type { Clash, EachColumn, HasColumns, Name } from "../plan/columns.js";
import type * as Combine from "../plan/combine.js";
import type { DedupeOptions, EachKey, Ordering } from "../plan/order.js";
import type { At, Of, Place } from "./place.js";

type Aggregates<Row, Keys> = ((columns: GroupColumnsOf<Row, Keys>) => unknown) | Record<string, Operand>;

/**
 * Rows in groups, by the columns `Keys`.
 * @example
 * const bySku = orders.groupBy("sku");
 */
export interface GroupedDataset<out Row = unknown, Keys = never, P extends Place = Place> extends Of<Row, P> {
  /**
   * Gives a row for each group: its keys, then these aggregates.
   * @example
   * orders.groupBy("sku").agg(($) => ({ units: sum($.qty), last: max($.at) }));
   */
  agg<R, E extends Aggregates<R, Keys>>(
    this: Of<R>,
    aggregates: Checked<E, Combine.AreAggregates<R, Keys, E>>,
  ): At<P, Combine.Aggregated<R, Keys, E>>;

  /**
   * Gives a row for each group: its keys, then `count`.
   * @example
   * orders.groupBy("sku").count();
   */
  count<R>(this: Checked<Of<R>, Verdict<Clash<Keys, "count", "use agg">>>): At<P, Combine.Counted<R, Keys>>;
}

/** Data in memory goes to the engine of what it is combined with. */
type Meeting<P extends Place, Other extends Place> = Other extends { inMemory: true } ? P : Other;

/** A dataset that is not a stream. */
type Table<Row, P extends Place> = Of<Row, P> & { collect: unknown };

type SetStep<Name> = <Row, P extends Place, Other extends Table<unknown, Place>>(
  this: Of<Row, P>,
  other: Checked<Other, Combine.SameSchema<Row, Other["~row"]>>,
) => At<
  Meeting<P, Other["~place"]>,
  Name extends "union" ? Combine.United<Row, Other["~row"]> : Combine.LeftRows<Row, Other["~row"]>
>;

/** The steps that need more than one row at a time, so that a stream lacks them. */
export interface TableSteps {
  /**
   * Sorts the rows. The sort is stable, and decides which row a later `dropDuplicates` keeps.
   * @example
   * orders.orderBy("sku", desc("at"));
   */
  orderBy<Row, P extends Place, Keys extends Ordering<Row>[]>(
    this: Of<Row, P>,
    ...keys: EachKey<Row, Keys>
  ): At<P, Row>;

  /**
   * Keeps one whole row for each value of these columns, or of all columns.
   * @example
   * users.orderBy(desc("at")).dropDuplicates(["id"]);
   */
  dropDuplicates<
    Row,
    P extends Place,
    const Names extends readonly Name<Row>[],
    const Keys extends readonly Ordering<Row>[],
  >(this: Of<Row, P>, columns?: EachColumn<Row, Names>, options?: DedupeOptions<EachKey<Row, Keys>>): At<P, Row>;

  /**
   * Repeats the rows of each class evenly, until every class has the size of the largest.
   * @example
   * samples.oversample("label");
   */
  oversample<Row, P extends Place, K extends Name<Row>>(
    this: Of<Row, P>,
    column: Checked<K, HasColumns<Row, K>>,
  ): At<P, Row>;

  /**
   * Keeps the first rows.
   * @example
   * orders.orderBy(desc("qty")).limit(10);
   */
  limit(count: number): this;

  /**
   * Skips the first rows.
   * @example
   * orders.orderBy("at").offset(20).limit(10);
   */
  offset(count: number): this;

  /**
   * Keeps each row with this probability. The rows that a seed chooses differ by engine.
   * @example
   * orders.sample(0.1, { seed: 7 });
   */
  sample(fraction: number, options?: { seed?: number | undefined }): this;

  /**
   * Spreads the rows over Spark's partitions, by count, by columns or both. The rows stay the same.
   * @example
   * orders.repartition(8, "sku");
   */
  repartition<Row, P extends Place, First extends Name<Row> | number, Rest extends Name<Row>[]>(
    this: Of<Row, P>,
    first?: Checked<First, HasColumns<Row, First>>,
    ...columns: EachColumn<Row, Rest>
  ): At<P, Row>;

  /**
   * Keeps the rows once they have been computed, for later actions.
   * @example
   * const units = orders.explodeQuantity("qty").cache();
   */
  cache(): this;

  /**
   * Appends the rows of a dataset that has the same columns, matched by name. Duplicates stay.
   * @example
   * processed.union(incoming);
   */
  union: SetStep<"union">;

  /**
   * Keeps the distinct rows that the other dataset has too.
   * @example
   * monday.intersect(tuesday);
   */
  intersect: SetStep<"intersect">;

  /**
   * Keeps the distinct rows that the other dataset lacks.
   * @example
   * incoming.except(processed);
   */
  except: SetStep<"except">;

  /**
   * Groups the rows by columns, for `agg` or `count`. Null keys form a group.
   * @example
   * orders.groupBy("sku").count();
   */
  groupBy<Row, P extends Place, Keys extends Name<Row>[]>(
    this: Of<Row, P>,
    ...keys: { [I in keyof Keys]: Checked<Keys[I], Combine.IsGroupKey<Row, Keys[I], Keys>> }
  ): GroupedDataset<Row, Keys[number], P>;

  /**
   * Aggregates all the rows into one. There may be none, so a sum may be null.
   * @example
   * orders.agg(($) => ({ units: sum($.qty), lines: count() }));
   */
  agg<Row, P extends Place, E extends Aggregates<Row, never>>(
    this: Of<Row, P>,
    aggregates: Checked<E, Combine.AreAggregates<Row, never, E>>,
  ): At<P, Combine.Aggregated<Row, never, E>>;

  /**
   * Pairs rows whose key columns are equal. The keys come first and once; null keys match nothing.
   * @example
   * orders.join(products, ["sku"], "left");
   */
  join<
    Row,
    P extends Place,
    Other extends Table<unknown, Place>,
    const Keys extends readonly Name<Row>[],
    How extends Combine.JoinKind = "inner",
  >(
    this: Of<Row, P>,
    other: Other,
    keys: { [I in keyof Keys]: Checked<Keys[I], Combine.IsJoinKey<Row, Other["~row"], Keys[I], Keys[number], How>> },
    how?: How,
  ): At<Meeting<P, Other["~place"]>, Combine.Joined<Row, Other["~row"], Keys[number], How>>;

  /**
   * Pairs every row with every row of the other dataset.
   * @example
   * sizes.crossJoin(colours);
   */
  crossJoin<Row, P extends Place, Other extends Table<unknown, Place>>(
    this: Of<Row, P>,
    other: Checked<Other, Combine.CanCross<Row, Other["~row"]>>,
  ): At<Meeting<P, Other["~place"]>, Combine.Joined<Row, Other["~row"], never, "inner">>;
}
