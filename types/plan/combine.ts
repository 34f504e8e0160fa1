// Rules and row types of the set operations, and what joins share with them.
import type { CheckResult, IfResolved, OrElse } from "../check.js";
import type { NamesOf } from "../schema/columns.js";
import type { AnyKey, OptionalKeys } from "../schema/objects.js";
import type { AsRecord, Field, FieldsOf, Narrowed, OptionalField, RowOf, StoredAt, ValueAt } from "../schema/row.js";
import type { Beside, Common, Compatible, KindName, KindOf, Scalar } from "../schema/values.js";
import type { KeepsObjects } from "./place.js";

export type TypeClash<Left, Right, K, RightKey = K, A = ValueAt<Left, K>, B = ValueAt<Right, RightKey>> =
  Compatible<A, B> extends true
    ? never
    : KindOf<A> extends KindOf<B>
      ? `column ${K & string} holds different types on the two sides`
      : `column ${K & string} is ${KindName<A>} here, but ${[RightKey] extends [K] ? "" : `${RightKey & string} is `}${KindName<B>} on the other side`;

type Lacking<Row, Names> = Names extends keyof AsRecord<Row> ? never : Names & string;
type TypeClashes<Left, Right, K> = K extends unknown ? TypeClash<Left, Right, K> : never;

type SchemaProblem<Left, Right, MayLack> = OrElse<
  `the other side has no column named ${Lacking<Right, Exclude<NamesOf<Left>, MayLack>>}`,
  OrElse<
    `only the other side has column ${Lacking<Left, Exclude<NamesOf<Right>, MayLack>>}`,
    TypeClashes<Left, Right, NamesOf<Left>>
  >
>;

/** `MayLack` names the columns that only one side needs to have. */
export type SameSchema<Left, Right, MayLack> = Left extends unknown
  ? Right extends unknown
    ? CheckResult<SchemaProblem<Left, Right, MayLack>>
    : never
  : never;

/** A field that a row may lack, as a member of a tagged union does, need not be in the type of the other side. */
export type MayLack<Left, Right, AllowMissing> = [AllowMissing] extends [true]
  ? string
  : OptionalKeys<Left> | OptionalKeys<Right>;

type Both<Left, Right, K, P> = K extends string
  ? P extends KeepsObjects
    ? K extends OptionalKeys<AsRecord<Left | Right>>
      ? OptionalField<K, Common<StoredAt<Left, K> | StoredAt<Right, K>>>
      : Field<K, Common<ValueAt<Left, K> | ValueAt<Right, K>>>
    : Field<K, Common<ValueAt<Left, K> | ValueAt<Right, K>>>
  : never;

/** The rows of a union. If one side's type already covers the other, it is reused, so that hovers keep its name. */
export type United<Left, Right, P> = IfResolved<
  Left | Right,
  [Right, keyof AsRecord<Right>] extends [Left, AnyKey<AsRecord<Left>>]
    ? Left
    : [Left | Right] extends [Scalar]
      ? Common<Left | Right>
      : RowOf<Both<Left, Right, FieldNames<Left> | FieldNames<Right>, P>>,
  Left | Right
>;
type FieldNames<Row> = Row extends unknown ? FieldsOf<AsRecord<Row>>["name"] : never;

/** The columns of the left side that are coerced to the right side's type, as a date is to a timestamp. */
type Converted<Left, Right, K> = K extends string
  ? KindOf<ValueAt<Right, K>> extends KindOf<ValueAt<Left, K>>
    ? never
    : Field<K, Beside<ValueAt<Left, K>, ValueAt<Right, K>>>
  : never;

/** The result of a step that only keeps or drops the rows of the left side. */
export type LeftRows<Left, Right, Keys = NamesOf<Left>> = IfResolved<
  Left | Right,
  Narrowed<Left, Converted<Left, Right, Keys>>,
  Left
>;
