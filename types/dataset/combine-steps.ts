import type { Checked, CheckedNames } from "../check.js";
import type { LeftRows, MayLack, SameSchema, United } from "../plan/combine.js";
import type { CanCross, CanJoin, Joined, JoinKind, JoinOn, JoinOptions } from "../plan/join.js";
import type { CommonPlace, DatasetAt, HasRow, Moved, Place } from "../plan/place.js";
import type { Name } from "../schema/columns.js";

/** A dataset that is not a stream. */
type Table = HasRow<unknown, Place> & { collect: unknown };

type Shared<P extends Place, Other extends Table> = CommonPlace<P, Other["~place"]>;
type LeftSide<Row, P extends Place, Other extends Table> = Moved<Row, P, Shared<P, Other>>;
type RightSide<P extends Place, Other extends Table> = Moved<Other["~row"], Other["~place"], Shared<P, Other>>;

type SameColumns<Row, P extends Place, Other extends Table, AllowMissing = false> = SameSchema<
  LeftSide<Row, P, Other>,
  RightSide<P, Other>,
  MayLack<Row, Other["~row"], AllowMissing>
>;

type SetStep = <Row, P extends Place, Other extends Table>(
  this: HasRow<Row, P>,
  other: Checked<Other, SameColumns<Row, P, Other>>,
) => DatasetAt<Shared<P, Other>, LeftRows<LeftSide<Row, P, Other>, RightSide<P, Other>>>;

/** The steps that take a second dataset. */
export interface CombineSteps {
  /**
   * Appends the rows of a dataset that has the same columns, matched by name. Duplicates stay. With
   * `allowMissingColumns`, a column that one side lacks is null there.
   * @example
   * processed.union(incoming);
   */
  union<Row, P extends Place, Other extends Table, AllowMissing extends boolean = false>(
    this: HasRow<Row, P>,
    other: Checked<Other, SameColumns<Row, P, Other, AllowMissing>>,
    options?: { allowMissingColumns?: AllowMissing | undefined },
  ): DatasetAt<Shared<P, Other>, United<LeftSide<Row, P, Other>, RightSide<P, Other>, Shared<P, Other>>>;

  /**
   * Keeps the distinct rows that the other dataset has too.
   * @example
   * monday.intersect(tuesday);
   */
  intersect: SetStep;

  /**
   * Keeps each row as many times as both datasets have it.
   * @example
   * ordered.intersectAll(shipped);
   */
  intersectAll: SetStep;

  /**
   * Keeps the distinct rows that the other dataset lacks.
   * @example
   * incoming.except(processed);
   */
  except: SetStep;

  /**
   * Removes one copy of a row for each copy that the other dataset has.
   * @example
   * ordered.exceptAll(shipped);
   */
  exceptAll: SetStep;

  /**
   * Pairs rows by keys or by a condition; null keys match nothing. Keys in a list come first and once. Otherwise the
   * result has the left side's columns, then the right's.
   * @example
   * orders.join(products, ["sku"], "left");
   * sales.join(shops, { shop: "code" }, "inner", { expect: "many-to-one" });
   * sales.join(prices, (l, r) => l.sku.eq(r.sku).and(l.at.gte(r.since)), "inner", { suffix: "_price" });
   */
  join<
    Row,
    P extends Place,
    Other extends Table,
    const On extends JoinOn<Row, Other["~row"]>,
    How extends JoinKind = "inner",
    Suffix extends string = never,
  >(
    this: HasRow<Row, P>,
    other: Other,
    on: CheckedNames<On, CanJoin<Row, Other["~row"], On, How, Suffix>, Name<Row>>,
    how?: How,
    options?: JoinOptions<Suffix>,
  ): DatasetAt<
    Shared<P, Other>,
    Joined<LeftSide<Row, P, Other>, RightSide<P, Other>, On, How, Suffix, Shared<P, Other>>
  >;

  /**
   * Pairs every row with every row of the other dataset.
   * @example
   * sizes.crossJoin(colours);
   */
  crossJoin<Row, P extends Place, Other extends Table>(
    this: HasRow<Row, P>,
    other: Checked<Other, CanCross<Row, Other["~row"]>>,
  ): DatasetAt<
    Shared<P, Other>,
    Joined<LeftSide<Row, P, Other>, RightSide<P, Other>, [], "inner", never, Shared<P, Other>>
  >;
}
