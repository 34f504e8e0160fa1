// Rules for sort keys, and for the keys that tell rows apart.
import type { Checked, CheckedNames, CheckResult, OrElse } from "../check.js";
import type { Bound, ExpressionProblem, Given, InCondition, UseProblem } from "../expression/bind.js";
import type { ColumnsOf } from "../expression/column.js";
import type { SortKey, UsesOfSortKey } from "../expression/window.js";
import type { Operand } from "../functions/operand.js";
import type { EachColumn, EmptyList, Name, UnknownColumn } from "../schema/columns.js";
import type { Callable } from "../schema/values.js";

/** A column's name, `asc(...)` or `desc(...)`, or an expression. */
export type Ordering<Row> = Name<Row> | SortKey | Operand;

/** Gives a key, or a list of them. */
export type KeysCallback<Row> = (columns: ColumnsOf<Row>) => unknown;
type Listed<Result> = unknown extends Result ? never : Result extends readonly (infer Key)[] ? Key : Result;

type SortProblem<Row, Key> = Key extends string | SortKey | Operand
  ? string extends Key
    ? never
    : UseProblem<Row, UsesOfSortKey<Bound<Row, Key>>, InCondition>
  : ExpressionProblem<Row, Key, InCondition>;

type IsKey<Row, Key> = Row extends unknown
  ? CheckResult<
      SortKey | Operand extends Key ? never : SortProblem<Row, Key extends Callable ? Listed<Given<Key>> : Key>
    >
  : never;

export type EachKey<Row, By> = { [I in keyof By]: Checked<By[I], IsKey<Row, By[I]>> };

/** The sort keys of an option: a list, or a callback. */
export type CheckedOrder<Row, By> = CheckedNames<
  By,
  IsKey<Row, By extends Callable ? By : Listed<By>>,
  Ordering<Row>,
  EachKey<Row, By>
>;

/** One column, several, or expressions. */
export type Keys<Row> = Name<Row> | readonly Name<Row>[] | KeysCallback<Row>;

type KeyProblem<Row, Key> = Key extends unknown ? ExpressionProblem<Row, Key, InCondition> : never;

type AreKeys<Row, K> = Row extends unknown
  ? CheckResult<
      K extends Callable
        ? KeyProblem<Row, Listed<Given<K>>>
        : OrElse<EmptyList<K, "column">, UnknownColumn<Row, Listed<K>>>
    >
  : never;

export type CheckedKeys<Row, K> = CheckedNames<K, AreKeys<Row, K>, Name<Row>, EachColumn<Row, K>>;

/**
 * Which row of each key `dropDuplicates` keeps.
 * @example
 * users.dropDuplicates(["id"], { orderBy: [desc("at")] });
 */
export interface DedupeOptions<Keys> {
  /** `"none"` keeps only the keys that occur once. The default is `"first"`. */
  keep?: "first" | "last" | "none" | undefined;
  /** What "first" means. The default is the last `orderBy` upstream, else source order. */
  orderBy?: Keys | undefined;
}
