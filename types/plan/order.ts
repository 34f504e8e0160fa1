// Rules for sort keys.
import type { Checked, Verdict } from "../check.js";
import type { Bound, InCondition, UseProblem } from "../expression/bind.js";
import type { Operand } from "../expression/operand.js";
import type { SortKey, UsesOfKey } from "../expression/window.js";
import type { Name } from "./columns.js";

/** A column's name, `asc(...)` or `desc(...)`, or an expression. */
export type Ordering<Row> = Name<Row> | SortKey | Operand;

type IsKey<Row, Key> = Row extends unknown
  ? Verdict<string extends Key ? never : UseProblem<Row, UsesOfKey<Bound<Row, Key>>, InCondition>>
  : never;

export type EachKey<Row, Keys> = { [I in keyof Keys]: Checked<Keys[I], IsKey<Row, Keys[I]>> };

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
