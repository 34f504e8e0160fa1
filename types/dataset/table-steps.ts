import type { Checked } from "../check.js";
import type { Aggregated, AreAggregates, IsGroupKey, Summary } from "../plan/aggregate.js";
import type { CheckedKeys, CheckedOrder, DedupeOptions, EachKey, Keys, KeysCallback, Ordering } from "../plan/order.js";
import type { Chosen, Copyable, DatasetAt, HasRow, Mapped, Place } from "../plan/place.js";
import type { EachColumn, HasColumns, Name } from "../schema/columns.js";
import type { CheckedInput, FitsSchema, SchemaOrType } from "../schema/fit.js";
import type { UncertainNames, ValueAt } from "../schema/row.js";
import type { Aggregates, GroupedDataset } from "./groups.js";

type SeedOptions = { seed?: number | undefined };

type MapAsyncOptions<S> = {
  /** The most calls that run at once. The default is 8. */
  concurrency?: number | undefined;
  /** Checks the results. Without it, the column types are inferred from them. */
  schema?: S;
};

/** An object has only text keys, so it names a number or a boolean by its text. */
type Fractions<Value> =
  | ReadonlyMap<Value, number>
  | { readonly [K in unknown extends Value ? string : `${Value & (string | number | bigint | boolean)}`]?: number };

/** The steps over one dataset that a stream lacks. */
export interface TableSteps {
  /**
   * Sorts the rows. The sort is stable, and decides which row a later `dropDuplicates` keeps.
   * @example
   * orders.orderBy("sku", desc("at"));
   * orders.orderBy(($) => [lower($.sku), $.at.desc()]);
   */
  orderBy<Row, P extends Place, By extends (Ordering<Row> | KeysCallback<Row>)[]>(
    this: HasRow<Row, P>,
    ...keys: EachKey<Row, By>
  ): DatasetAt<P, Row>;

  /**
   * Keeps one whole row for each value of a key: a column, several, expressions, or by default all columns.
   * @example
   * users.orderBy(desc("at")).dropDuplicates("id");
   * users.dropDuplicates(($) => [lower($.email)]);
   */
  dropDuplicates<
    Row,
    P extends Place,
    const K extends Keys<Row>,
    const By extends readonly Ordering<Row>[] | KeysCallback<Row>,
  >(
    this: HasRow<Row, P>,
    keys?: CheckedKeys<Row, K>,
    options?: DedupeOptions<CheckedOrder<Row, By>>,
  ): DatasetAt<P, Row>;

  /**
   * Keeps every row whose key repeats. By default the key is all columns.
   * @example
   * users.duplicates(["email"]);
   */
  duplicates<Row, P extends Place, const K extends Keys<Row>>(
    this: HasRow<Row, P>,
    keys?: CheckedKeys<Row, K>,
  ): DatasetAt<P, Row>;

  /**
   * Gives the same rows, or fails the job with `EXPECTATION_FAILED` if a key repeats.
   * @example
   * orders.expectUnique(["id"]);
   */
  expectUnique<Row, P extends Place, const K extends Keys<Row>>(
    this: HasRow<Row, P>,
    keys: CheckedKeys<Row, K>,
  ): DatasetAt<P, Row>;

  /**
   * Repeats the rows of each class evenly, until every class has the size of the largest.
   * @example
   * samples.oversample("label");
   */
  oversample<Row, P extends Place, K extends Name<Row>>(
    this: Copyable<Row, P>,
    column: Checked<K, HasColumns<Row, K>>,
  ): DatasetAt<P, Row>;

  /**
   * Keeps the first rows.
   * @example
   * orders.orderBy(desc("qty")).limit(10);
   */
  limit<Self>(this: Self, count: number): Chosen<Self>;

  /**
   * Skips the first rows.
   * @example
   * orders.orderBy("at").offset(20).limit(10);
   */
  offset<Self>(this: Self, count: number): Chosen<Self>;

  /**
   * Keeps each row with this probability. The rows that a seed chooses differ by engine.
   * @example
   * orders.sample(0.1, { seed: 7 });
   */
  sample<Self>(this: Self, fraction: number, options?: SeedOptions): Chosen<Self>;

  /**
   * Keeps each row with the probability given for its value in a column. Rows with other values are dropped.
   * @example
   * samples.sampleBy("label", { cat: 0.1, dog: 0.5 }, { seed: 7 });
   */
  sampleBy<Row, P extends Place, K extends Name<Row>>(
    this: HasRow<Row, P>,
    column: Checked<K, HasColumns<Row, K>>,
    fractions: NoInfer<Fractions<ValueAt<Row, K>>>,
    options?: SeedOptions,
  ): DatasetAt<P, Row>;

  /**
   * Puts each row in exactly one part, with probabilities in proportion to the weights.
   * @example
   * const [train, test] = samples.randomSplit([0.8, 0.2], { seed: 7 });
   */
  randomSplit<Self, const Weights extends readonly number[]>(
    this: Self,
    weights: Weights,
    options?: SeedOptions,
  ): { -readonly [I in keyof Weights]: Chosen<Self> };

  /**
   * Spreads the rows over Spark's partitions, by count, by columns or both. The rows stay the same.
   * @example
   * orders.repartition(8, "sku");
   */
  repartition<Row, P extends Place, First extends Name<Row> | number, Rest extends Name<Row>[]>(
    this: HasRow<Row, P>,
    first?: Checked<First, HasColumns<Row, First>>,
    ...columns: EachColumn<Row, Rest>
  ): DatasetAt<P, Row>;

  /**
   * Keeps the rows once they have been computed, for later actions.
   * @example
   * const units = orders.explodeQuantity("qty").cache();
   */
  cache<Self>(this: Self): Chosen<Self>;

  /**
   * Groups the rows by columns, for `agg`, `count`, `pivot` or `mapGroups`. Null keys form a group.
   * @example
   * orders.groupBy("sku").count();
   */
  groupBy<Row, P extends Place, Names extends Name<Row>[]>(
    this: HasRow<Row, P>,
    ...keys: { [I in keyof Names]: Checked<Names[I], IsGroupKey<Row, Names[I], Names>> }
  ): GroupedDataset<Row, Names[number], P, UncertainNames<Names>>;

  /**
   * Aggregates all the rows into one. There may be none, so a sum may be null.
   * @example
   * orders.agg(($) => ({ units: sum($.qty), lines: count() }));
   */
  agg<Row, P extends Place, E extends Aggregates<Row, never>>(
    this: HasRow<Row, P>,
    aggregates: Checked<E, AreAggregates<Row, never, E>>,
  ): DatasetAt<P, Aggregated<Row, never, never, E>>;

  /**
   * Gives the count, mean, standard deviation, least and greatest value of each column of numbers or text, as text.
   * @example
   * await orders.describe().show();
   */
  describe<Row, P extends Place>(this: HasRow<Row, P>): DatasetAt<P, Summary<Row, P>>;

  /**
   * Replaces each row with an async function's result for it. The order is kept, and the first failure aborts the rest.
   * @example
   * orders.mapAsync(async (order, { signal }) => ({ ...order, price: await quote(order.sku, signal) }), { concurrency: 4 });
   */
  mapAsync<Row, P extends Place, U, S extends SchemaOrType | undefined = undefined>(
    this: HasRow<Row, P>,
    change: (row: Row, context: { signal: AbortSignal }) => CheckedInput<U | PromiseLike<U>, U, S>,
    options?: MapAsyncOptions<Checked<S, FitsSchema<U, S>>>,
  ): Mapped<P["awaited"], U, S>;
}
