import type { Checked, CheckResult, OrElse } from "../check.js";
import type { DatasetAt, Mapped, Place } from "../plan/place.js";
import type { Repeated } from "../schema/columns.js";
import type { CheckedInput, FitsSchema, InputRow, SchemaOrType } from "../schema/fit.js";
import type { Normalized } from "../schema/normalize.js";
import type { HoldsDictionary } from "../schema/objects.js";
import type { NamedField, RowOf } from "../schema/row.js";
import type { Schema } from "../schema/schema.js";
import type { AsyncObjectDataset, Dataset, InMemory, MemoryDataset, ObjectDataset, OnEngine } from "./dataset.js";

type Cell<Tuple extends readonly unknown[], I> = Tuple extends unknown
  ? I extends keyof Tuple
    ? Tuple[I]
    : Tuple[number]
  : never;

type TupleRow<Tuple extends readonly unknown[], Columns> =
  Columns extends Schema<infer Row>
    ? Row
    : Columns extends readonly string[]
      ? RowOf<{ [I in keyof Columns]: NamedField<Columns[I], Normalized<Cell<Tuple, I>>> }[number]>
      : never;

type AreNames<Tuple extends readonly unknown[], Columns> = CheckResult<
  Columns extends readonly string[]
    ? OrElse<
        Repeated<Columns, "choose another name">,
        number extends Tuple["length"] | Columns["length"]
          ? never
          : Tuple["length"] extends Columns["length"]
            ? never
            : `each row needs one value for each of the ${Columns["length"]} names`
      >
    : never
>;

/** Rows that must be awaited. A function is called for each action; a one-shot iterator serves only one. */
type AsyncRows<T> = AsyncIterable<T> | (() => AsyncIterable<T> | Iterable<T>);

/** `Rows` if `from` would pad a dictionary in them, and otherwise a type that no argument has. */
type WithDictionary<Rows, T, S> = S extends SchemaOrType
  ? never
  : true extends HoldsDictionary<T>
    ? CheckedInput<Rows, T, S>
    : never;

interface TableSources<P extends Place> {
  /**
   * A dataset of arrays whose values stand in the order of the columns, as in Spark's `createDataFrame`.
   * @example
   * Dataset.fromTuples([["A", 2], ["B", 1]], ["sku", "qty"]);
   */
  fromTuples<Tuple extends readonly unknown[] | [], const Columns extends readonly string[] | Schema>(
    rows: Iterable<Tuple>,
    columns: Checked<Columns, AreNames<Tuple, Columns>>,
  ): DatasetAt<P, TupleRow<Tuple, Columns>>;

  /**
   * The numbers from 0 up to, but not including, `count`, in a column named `id`.
   * @example
   * Dataset.range(3);
   */
  range(count: number): DatasetAt<P, { id: number }>;
}

export interface EngineSources extends TableSources<OnEngine> {
  /**
   * A table of objects or scalars, from an iterable, an async iterable, or a function that gives one. With a schema
   * the rows are checked, and only its columns are kept.
   * @example
   * engine.from([{ sku: "A", qty: 2 }]);
   */
  from<T, S extends SchemaOrType | undefined = undefined>(
    rows: CheckedInput<Iterable<T> | AsyncRows<T>, T, S>,
    schema?: Checked<S, FitsSchema<T, S>>,
  ): Mapped<OnEngine, T, S>;
}

export interface DatasetFactory extends TableSources<InMemory> {
  /**
   * A dataset of your objects, as they are. Nothing is padded, converted or rebuilt.
   * @example
   * const tickets: Line[] = Dataset.of(cart).explodeQuantity("qty").toArray();
   */
  of<T>(objects: Iterable<T>): ObjectDataset<T>;
  /**
   * A dataset of the objects that an async iterable gives, as they are. A function is called for each action.
   * @example
   * for await (const batch of Dataset.of(fetchPages).batches(500)) await save(batch);
   */
  of<T>(objects: AsyncRows<T>): AsyncObjectDataset<T>;

  // Of four overloads the compiler reports only the last. That one takes any source, so a mistake is still one sentence.
  /** @deprecated `from` gives every row all the keys of a dictionary. Use `Dataset.of`, or a schema with `t.map`. */
  from<T, S extends SchemaOrType | undefined = undefined>(
    rows: WithDictionary<Iterable<T>, T, S>,
    schema?: S,
  ): MemoryDataset<InputRow<T, S>>;
  /**
   * A table of objects or scalars: every row gets every column, and null is the only missing value. With a schema the
   * rows are checked, and only its columns are kept.
   * @example
   * Dataset.from([{ sku: "A", qty: 2 }]);
   */
  from<T, S extends SchemaOrType | undefined = undefined>(
    rows: CheckedInput<Iterable<T>, T, S>,
    schema?: Checked<S, FitsSchema<T, S>>,
  ): MemoryDataset<InputRow<T, S>>;
  /** @deprecated `from` gives every row all the keys of a dictionary. Use `Dataset.of`, or a schema with `t.map`. */
  from<T, S extends SchemaOrType | undefined = undefined>(
    rows: WithDictionary<AsyncRows<T>, T, S>,
    schema?: S,
  ): Dataset<InputRow<T, S>>;
  /**
   * A table of the rows that an async iterable gives, read with backpressure. A function is called for each action.
   * @example
   * await Dataset.from(() => cursor.rows(), Order).write.parquet("orders.parquet");
   */
  from<T, S extends SchemaOrType | undefined = undefined>(
    rows: CheckedInput<Iterable<T> | AsyncRows<T>, T, S>,
    schema?: Checked<S, FitsSchema<T, S>>,
  ): Dataset<InputRow<T, S>>;
}
