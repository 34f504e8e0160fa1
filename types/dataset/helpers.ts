import type { Checked, CheckResult } from "../check.js";
import type { UnknownColumn } from "../schema/columns.js";
import type { Atom, KindName, KindOf } from "../schema/values.js";

/** Lazy iterables for `flatMap`, named as in Scala. Each takes O(1) memory. */
export interface SeqFactory {
  /**
   * `count` copies of a value. A plain object is cloned for each; a negative count gives nothing.
   * @example
   * cart.flatMap((line) => Seq.fill(line.qty)(line));
   */
  fill(count: number | bigint): <Value>(value: Value) => Iterable<Value>;
  /**
   * The results of a function for 0, 1, ... `count - 1`.
   * @example
   * cart.flatMap((line) => Seq.tabulate(line.qty)((unit) => ({ ...line, unit })));
   */
  tabulate(count: number | bigint): <Value>(make: (index: number) => Value) => Iterable<Value>;
  /**
   * The whole numbers from `from` up to, but not including, `until`.
   * @example
   * cart.explodeWith("qty", "unit", (qty) => Seq.range(0, qty));
   */
  range(from: number, until: number): Iterable<number>;
}

/** The changes are read as constants, so that a literal fits an enum. That also makes their arrays readonly. */
type Writable<V> = V extends Atom | ReadonlyMap<unknown, unknown> ? V : { -readonly [K in keyof V]: Writable<V[K]> };

type ChangeProblem<Row, Changes, K extends keyof Changes> = K extends keyof Row
  ? [Changes[K]] extends [Row[K]]
    ? never
    : [Writable<Changes[K]>] extends [Row[K]]
      ? never
      : KindOf<Changes[K]> extends KindOf<Row[K]>
        ? `the new value does not fit column ${K & string}`
        : `column ${K & string} is ${KindName<Row[K]>}, not ${KindName<Changes[K]>}`
  : UnknownColumn<Row, K>;

type CanChange<Row, Changes> = Row extends unknown
  ? CheckResult<Partial<Row> extends Changes ? never : ChangeProblem<Row, Changes, keyof Changes>>
  : never;

export type CopyFunction = <Row extends object, const Changes extends Partial<Row> | object = Partial<Row>>(
  row: Row,
  changes?: Checked<Changes, CanChange<Row, Changes>>,
) => Row;
