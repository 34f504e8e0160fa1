import type { Failed } from "../check.js";
import type { Mention, Operand, Subject, UsesOf, ValueOf } from "../functions/operand.js";
import type { Unordered } from "../schema/objects.js";

/**
 * A column or expression with a direction, for `orderBy`.
 * @example
 * const newestFirst = desc("at");
 */
export interface SortKey<out Uses = unknown> {
  readonly "~uses": Uses;
  readonly "~sorted": true;
}

/**
 * Where nulls go. By default they are first when ascending, and last when descending.
 * @example
 * orders.orderBy(asc("note", { nulls: "last" }));
 */
export interface SortOptions {
  nulls?: "first" | "last" | undefined;
}

/** What a list of keys is made of. A string is a column's name. */
export type UsesOfKey<Key> = Key extends string ? Mention<Key> : UsesOf<Key>;

/** As `UsesOfKey`, with a failure if the key's values have no order. The step checks that for a name. */
export type UsesOfSortKey<Key> = Key extends Operand
  ? UsesOf<Key> | FailedIf<Unordered<ValueOf<Key>, Subject<Key>>>
  : Key extends string
    ? { column: Key; sorted: true }
    : UsesOf<Key>;
type FailedIf<Problem> = Problem extends unknown ? Failed<Problem> : never;

export type AscFunction = <Key extends string | Operand>(
  column: Key,
  options?: SortOptions,
) => SortKey<UsesOfSortKey<Key>>;
export type DescFunction = AscFunction;

/** A generator in a window's key counts as nested in an expression, which is an error. */
type InWindow<Use> = Use extends "generator" ? "nested" : Use;

type Unbounded<Side> = number & { readonly "~unbounded": Side };
type SideOf<Bound extends number> =
  Bound extends Unbounded<infer Side>
    ? Side
    : number extends Bound
      ? "preceding" | "following"
      : Bound extends 0
        ? "current"
        : `${Bound}` extends `-${string}`
          ? "preceding"
          : "following";

/** A frame that holds the current row is never empty, so a sum over it is not null. */
type Framing<Uses> = <Start extends number, End extends number>(
  start: Start,
  end: End,
) => WindowSpec<Uses, "following" extends SideOf<Start> ? true : "preceding" extends SideOf<End> ? true : false>;

/**
 * The rows that a window function sees. The step that receives it checks the columns that it names.
 * @example
 * const newest = Window.partitionBy("user").orderBy(desc("at"));
 */
export interface WindowSpec<out Uses = never, out MayBeEmpty extends boolean = false> {
  readonly "~uses": Uses;
  readonly "~mayBeEmpty": MayBeEmpty;
  /**
   * Splits the rows into groups that do not see each other.
   * @example
   * Window.partitionBy("user", "day");
   */
  partitionBy<Keys extends (string | Operand)[]>(
    ...keys: Keys
  ): WindowSpec<Uses | InWindow<UsesOfKey<Keys[number]>>, MayBeEmpty>;
  /**
   * Sorts each partition. An aggregate then covers the rows up to the current one and its ties.
   * @example
   * Window.orderBy(desc("at"), "id");
   */
  orderBy<Keys extends (string | Operand | SortKey)[]>(
    ...keys: Keys
  ): WindowSpec<Uses | InWindow<UsesOfSortKey<Keys[number]>>, MayBeEmpty>;
  /**
   * Limits an aggregate to the rows between two offsets from the current row, both included.
   * @example
   * Window.orderBy("at").rowsBetween(-2, Window.currentRow);
   */
  rowsBetween: Framing<Uses>;
  /**
   * Limits an aggregate to the rows whose sort key is between two offsets from the current row's.
   * @example
   * Window.orderBy("day").rangeBetween(-7, 0);
   */
  rangeBetween: Framing<Uses>;
}

export interface WindowFactory extends Omit<WindowSpec, `~${string}`> {
  /** The first row of the partition. */
  readonly unboundedPreceding: Unbounded<"preceding">;
  readonly currentRow: 0;
  /** The last row of the partition. */
  readonly unboundedFollowing: Unbounded<"following">;
}
