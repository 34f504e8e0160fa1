import type { Checked, CheckedNames } from "../check.js";
import type { Expression } from "../expression/bind.js";
import type * as Generate from "../plan/generate.js";
import type { Copyable, DatasetAt, Place } from "../plan/place.js";
import type { Amounts, AreAmounts, IsSize, QuantityOptions, Units } from "../plan/quantity.js";
import type { IsEnd, IsStart, IsStep, Ranged, RangeOptions } from "../plan/range.js";
import type { CanUnpivot, IsFree, Unpivoted } from "../plan/unpivot.js";
import type { HasKind, Name } from "../schema/columns.js";
import type { Numeric } from "../schema/values.js";

/** `Outer` is `null` for the outer forms, and `Position` the default name of the position, if there is one. */
type Explode<Outer, Position extends string> = <
  Row,
  P extends Place,
  const K extends Name<Row> | readonly Name<Row>[],
  As extends string = never,
  Pos extends string = Position,
  Key extends string = "key",
  Value extends string = "value",
>(
  this: Copyable<Row, P>,
  column: CheckedNames<K, Generate.CanExplode<Row, K, [As, Pos, Key, Value], P>, Name<Row>>,
  options?: Generate.ExplodeOptions<As, Pos, Key, Value>,
) => DatasetAt<P, Generate.ExplodedRow<Row, K, [As, Pos, Key, Value], Outer, P>>;

type Inline<Outer> = <Row, P extends Place, K extends Name<Row>>(
  this: Copyable<Row, P>,
  column: Checked<K, Generate.CanInline<Row, K>>,
) => DatasetAt<P, Generate.InlinedRow<Row, K, Outer, P>>;

/** The steps that turn one row into several. */
export interface GenerateSteps {
  /**
   * Gives a row for each element of an array, in the array's place. A map becomes `key` and `value`. Null and empty
   * give no row. Several arrays are exploded in step, and the shorter are padded with null.
   * @example
   * games.explode("points");
   * games.explode("points", { as: "point" });
   * baskets.explode(["sku", "qty"]);
   */
  explode: Explode<never, never>;

  /**
   * Like `explode`, but null and empty give one row, with null.
   * @example
   * games.explodeOuter("points");
   */
  explodeOuter: Explode<null, never>;

  /**
   * Like `explode`, with the position, counted from 0, before the element.
   * @example
   * games.posexplode("points", { pos: "round" });
   */
  posexplode: Explode<never, "pos">;

  /**
   * Like `posexplode`, but null and empty give one row, with nulls.
   * @example
   * games.posexplodeOuter("points");
   */
  posexplodeOuter: Explode<null, "pos">;

  /**
   * Gives a row for each struct of an array, with the struct's fields in the array's place.
   * @example
   * carts.inline("lines");
   */
  inline: Inline<never>;

  /**
   * Like `inline`, but null and empty give one row, with nulls.
   * @example
   * carts.inlineOuter("lines");
   */
  inlineOuter: Inline<null>;

  /**
   * Repeats each row a number of times: a constant, a column or an expression. Each copy is its own object.
   * @example
   * players.replicate(3);
   * orders.replicate("qty", { index: "copy" });
   */
  replicate<Row, P extends Place, By extends Name<Row> | Expression<Row>, Index extends string = never>(
    this: Copyable<Row, P>,
    count: Checked<By, Generate.IsCount<Row, By>>,
    options?: Generate.ReplicateOptions<Checked<Index, Generate.IsNew<Row, Index>>>,
  ): DatasetAt<P, Generate.Numbered<Row, Index>>;

  /**
   * Gives a row for each unit or pack of a quantity, so that the column's sum stays the same.
   * @example
   * orders.explodeQuantity("qty");
   * orders.explodeQuantity("qty", { size: 12, split: ["total"] });
   */
  explodeQuantity<
    Row,
    P extends Place,
    K extends Name<Row>,
    Index extends string = never,
    Size extends Name<Row> | number | bigint = Name<Row>,
    const Split extends Amounts<Row> = never,
  >(
    this: Copyable<Row, P>,
    column: Checked<K, HasKind<Row, K, Numeric>>,
    options?: QuantityOptions<
      Checked<Index, Generate.IsNew<Row, Index>>,
      Checked<Size, IsSize<Row, Size>>,
      [Split] extends [never] ? Amounts<Row> : CheckedNames<Split, AreAmounts<Row, Split, K>, Name<Row>>
    >,
  ): DatasetAt<P, Generate.Numbered<Units<Row, K, Split>, Index>>;

  /**
   * Gives a row for each whole number, date or timestamp from one column to another, and appends it. An end before the
   * start gives no row.
   * @example
   * stays.explodeRange("arrive", "leave", { as: "day" });
   * leases.explodeRange("from", "until", { as: "due", step: "1 month" });
   */
  explodeRange<
    Row,
    P extends Place,
    Start extends Name<Row>,
    End extends Name<Row>,
    As extends string,
    Step extends string | number | bigint = never,
  >(
    this: Copyable<Row, P>,
    start: Checked<Start, IsStart<Row, Start>>,
    end: Checked<End, IsEnd<Row, Start, End>>,
    options: RangeOptions<Checked<As, Generate.IsNew<Row, As>>, Checked<Step, IsStep<Row, Start, Step>>>,
  ): DatasetAt<P, Ranged<Row, Start | End, As>>;

  /**
   * Gives a row for each listed column, nulls included: the other columns, then its name and its value.
   * @example
   * sales.unpivot(["jan", "feb"], { name: "month", value: "qty" });
   */
  unpivot<Row, P extends Place, const Names extends readonly Name<Row>[], Label extends string, Value extends string>(
    this: Copyable<Row, P>,
    columns: CheckedNames<Names, CanUnpivot<Row, Names>, Name<Row>>,
    names: {
      name: Checked<Label, IsFree<Row, Names[number], Label>>;
      value: Checked<Value, IsFree<Row, Names[number], Value, Label>>;
    },
  ): DatasetAt<P, Unpivoted<Row, Names[number], Label, Value>>;
}
