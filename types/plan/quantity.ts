// Rules and the row type of `explodeQuantity`.
import type { CheckResult, IfResolved, OrElse } from "../check.js";
import type { Computed } from "../functions/results.js";
import type { Name, Repeated, WrongKind } from "../schema/columns.js";
import type { AsRecord, Field, FieldLike, Narrowed, StoredAt, ValueAt } from "../schema/row.js";
import type { NullOf, Numeric } from "../schema/values.js";
import type { ReplicateOptions } from "./generate.js";

/**
 * Options of `explodeQuantity`.
 * @example
 * lines.explodeQuantity("qty", { size: 12, split: ["total"] });
 */
export interface QuantityOptions<Index = string, Size = number | string, Split = Amounts<unknown>>
  extends ReplicateOptions<Index> {
  /** The size of a pack, or the column that holds it. With 12, a quantity of 27 becomes 12, 12 and 3. */
  size?: Size | undefined;
  /** Amounts to share among the new rows, so that each sum stays exact. A `number` needs its places: `{ total: 2 }`. */
  split?: Split | undefined;
}

/** Names, or decimal places by name. */
export type Amounts<Row> =
  readonly Name<Row>[] | { readonly [K in keyof AsRecord<Row>]?: number } | Readonly<Record<string, number>>;

type AmountNames<Split> = Split extends readonly (infer K)[] ? K : keyof Split;

export type IsSize<Row, Size> = Row extends unknown
  ? CheckResult<
      string extends Size
        ? never
        : Size extends number | bigint
          ? `${Size}` extends "0" | `-${string}` | `${string}.${string}`
            ? "the size of a pack must be a whole number from 1"
            : never
          : WrongKind<Row, Size, Numeric>
    >
  : never;

export type AreAmounts<Row, Split, Quantity> = Row extends unknown
  ? CheckResult<
      string extends AmountNames<Split>
        ? never
        : OrElse<
            WrongKind<Row, AmountNames<Split>, Numeric>,
            OrElse<
              Quantity extends AmountNames<Split>
                ? `column ${Quantity & string} is the quantity: leave it out of split`
                : never,
              Split extends readonly unknown[] ? Repeated<Split, "name it once"> : never
            >
          >
    >
  : never;

/** The quantity is no longer null. It and the amounts get new values, so neither keeps a literal type or a brand. */
export type Units<Row, K extends string, Split> = K extends unknown
  ? IfResolved<Row, Narrowed<Row, Changed<Row, K, Computed<ValueAt<Row, K>>> | Shares<Row, AmountNames<Split>>>, Row>
  : never;

type Shares<Row, K> = K extends keyof Row
  ? Changed<Row, K, Computed<ValueAt<Row, K>> | NullOf<ValueAt<Row, K>>>
  : never;

/** `never` if the column already has that type, so that the row type keeps its name. */
type Changed<Row, K, Value> = [ValueAt<Row, K>, Value] extends [Value, ValueAt<Row, K>]
  ? never
  : null extends Value
    ? FieldLike<Row, K, K, Value | Extract<StoredAt<Row, K>, undefined>>
    : Field<K, Value>;
