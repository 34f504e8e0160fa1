import type { Checked, CheckResult, IfResolved } from "../check.js";
import type { Operand } from "../functions/operand.js";
import type { Reject } from "../options.js";
import type { IsNew } from "../plan/generate.js";
import type { Copyable, DatasetAt, HasRow, InProcess, Mapped, Place, Stored } from "../plan/place.js";
import type { HasColumns, Name } from "../schema/columns.js";
import type { CheckedInput, FitsSchema, SchemaOrType } from "../schema/fit.js";
import type { ValueAt, WithColumn } from "../schema/row.js";
import type { Schema, StandardSchema } from "../schema/schema.js";

export type RejectsOption = {
  /** Is called with each bad row. Without it, the first bad row is an error. */
  rejects?: ((reject: Reject) => void) | undefined;
};

type Test<Row> = ((row: Row) => unknown) | Operand | string;

type IsTest<F> = CheckResult<
  Operand | string extends F
    ? never
    : F extends (row: never) => infer Result
      ? unknown extends Result
        ? never
        : [Result] extends [boolean | null | undefined]
          ? never
          : "the predicate must return a boolean"
      : "filter takes a function of the row: give SQL or an expression to where"
>;

/** A type guard narrows the rows. */
type Kept<Row, F> = IfResolved<F, F extends Guard<Row, infer Narrower> ? Narrower : Row, Row>;
type Guard<Row, Narrower extends Row> = (row: Row) => row is Narrower;

type Output<S> = S extends StandardSchema<infer Row> ? Row : never;

/** The steps that run ordinary functions. In this process an action calls one at most once for each row, in order. */
export interface ClosureSteps<out T> extends HasRow<T> {
  /**
   * Replaces each row with a function's result for it. Without a schema, the column types are inferred from the
   * results.
   * @example
   * orders.map((order) => ({ sku: order.sku, total: order.price * order.qty }));
   */
  map<U, S extends SchemaOrType | undefined = undefined>(
    change: (row: T) => CheckedInput<U, U, S>,
    schema?: Checked<S, FitsSchema<U, S>>,
  ): Mapped<this["~place"], U, S>;

  /**
   * Replaces each row with any number of rows.
   * @example
   * orders.flatMap((order) => Seq.fill(order.qty)(copy(order, { qty: 1 })));
   */
  flatMap<U, S extends SchemaOrType | undefined = undefined>(
    expand: (row: T) => CheckedInput<Iterable<U>, U, S>,
    schema?: Checked<S, FitsSchema<U, S>>,
  ): Mapped<this["~place"], U, S>;

  /**
   * Calls a function with the rows of each partition. The partitioning differs by engine.
   * @example
   * orders.mapPartitions(function* (rows) { for (const row of rows) yield { sku: row.sku }; });
   */
  mapPartitions<U, S extends SchemaOrType | undefined = undefined>(
    change: (rows: Iterable<T>) => CheckedInput<Iterable<U>, U, S>,
    schema?: Checked<S, FitsSchema<U, S>>,
  ): Mapped<this["~place"], U, S>;

  /**
   * Keeps the rows that a function accepts. A type guard narrows the row type. For SQL or an expression, see `where`.
   * @example
   * orders.filter((order) => order.qty > 1);
   */
  filter<Row, P extends Place, F extends Test<Row>>(
    this: HasRow<Row, P>,
    test: Checked<F, IsTest<F>>,
  ): InProcess<P, Kept<Row, F>>;

  /**
   * Gives one row for each value that a function returns for the column `input`, and appends that value as `output`.
   * @example
   * orders.explodeWith("qty", "unit", (qty) => Seq.range(0, qty));
   */
  explodeWith<Row, P extends Place, Input extends Name<Row>, Out extends string, U>(
    this: Copyable<Row, P>,
    input: Checked<Input, HasColumns<Row, Input>>,
    output: Checked<Out, IsNew<Row, Out>>,
    expand: (value: ValueAt<Row, Input>) => Iterable<U>,
  ): DatasetAt<P, WithColumn<Row, Out, Stored<U, P>>>;

  /**
   * Checks each row against a schema, or parses it with a Standard Schema (Zod, Valibot, ArkType).
   * @example
   * Dataset.from(JSON.parse(text) as unknown[]).as(Order, { rejects: (reject) => bad.push(reject) });
   */
  as<S extends Schema | StandardSchema>(schema: S, options?: RejectsOption): Mapped<this["~place"], Output<S>, S>;

  /**
   * Calls a function with this dataset, so that a helper can stand in a chain.
   * @example
   * orders.transform(newestPerId).limit(10);
   */
  transform<Self, Result>(this: Self, steps: (dataset: Self) => Result): Result;
}
