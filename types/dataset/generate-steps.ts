import type { Checked } from "../check.js";
import type { Expression } from "../expression/bind.js";
import type { HasKind, Name } from "../plan/columns.js";
import type * as Generate from "../plan/generate.js";
import type { Numeric } from "../schema/values.js";
import type { At, Of, Place } from "./place.js";

/** `Outer` is `null` for the outer forms, and `Position` the default name of the position, if there is one. */
type Explode<Outer, Position extends string> = <
  Row,
  P extends Place,
  K extends Name<Row>,
  As extends string = never,
  Pos extends string = Position,
  Key extends string = "key",
  Value extends string = "value",
>(
  this: Of<Row, P>,
  column: Checked<K, Generate.CanExplode<Row, K, [As, Pos, Key, Value]>>,
  options?: Generate.ExplodeOptions<As, Pos, Key, Value>,
) => At<P, Generate.ExplodedRow<Row, K, [As, Pos, Key, Value], Outer>>;

type Inline<Outer> = <Row, P extends Place, K extends Name<Row>>(
  this: Of<Row, P>,
  column: Checked<K, Generate.CanInline<Row, K>>,
) => At<P, Generate.InlinedRow<Row, K, Outer>>;

/** The steps that make several rows of one. */
export interface GenerateSteps {
  /**
   * Gives a row for each element of an array, in the array's place. A map becomes `key` and `value`. Null and empty
   * give no row.
   * @example
   * games.explode("points");
   * games.explode("points", { as: "point" });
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
    this: Of<Row, P>,
    count: Checked<By, Generate.IsCount<Row, By>>,
    options?: Generate.ReplicateOptions<Checked<Index, Generate.IsNew<Row, Index>>>,
  ): At<P, Generate.Numbered<Row, Index>>;

  /**
   * Gives a row for each unit of a quantity, and sets the column to 1, so that its sum stays the same.
   * @example
   * orders.explodeQuantity("qty");
   */
  explodeQuantity<Row, P extends Place, K extends Name<Row>, Index extends string = never>(
    this: Of<Row, P>,
    column: Checked<K, HasKind<Row, K, Numeric>>,
    options?: Generate.ReplicateOptions<Checked<Index, Generate.IsNew<Row, Index>>>,
  ): At<P, Generate.Numbered<Generate.Units<Row, K>, Index>>;
}
