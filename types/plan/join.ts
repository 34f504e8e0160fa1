// Rules and row types of joins.
import type { CheckResult, IfSome, IsLiteral, OrElse } from "../check.js";
import type { Given, TypedProblem } from "../expression/bind.js";
import type { ColumnsOf } from "../expression/column.js";
import type { Clash, Name, NamesOf, UnknownColumn } from "../schema/columns.js";
import type { OptionalKeys, Padded } from "../schema/objects.js";
import type { AsRecord, Field, FieldsOf, OptionalField, RowOf, ValueAt } from "../schema/row.js";
import type { Beside, Callable, Common } from "../schema/values.js";
import type { LeftRows, TypeClash } from "./combine.js";
import type { KeepsObjects } from "./place.js";

export type JoinKind = "inner" | "left" | "right" | "full" | "semi" | "anti";

/**
 * Options of `join`.
 * @example
 * sales.join(shops, { shop: "code" }, "left", { suffix: "_shop", expect: "many-to-one" });
 */
export interface JoinOptions<Suffix = string> {
  /** Is appended to each name of the right side that the left side has too. */
  suffix?: Suffix | undefined;
  /** Fails the job if a key repeats on a "one" side. */
  expect?: "many-to-one" | "one-to-many" | "one-to-one" | undefined;
}

/** Names that both sides have, a map from left names to right names, or a condition. */
export type JoinOn<Left, Right> =
  | readonly Name<Left>[]
  | { readonly [K in keyof AsRecord<Left>]?: Name<Right> }
  | Readonly<Record<string, string>>
  | ((left: ColumnsOf<Left>, right: ColumnsOf<Right>) => unknown);

/** Only the keys of a list are merged into one column each. */
type MergedKeys<On> = On extends readonly (infer K)[] ? K : never;

/** A join builds plain objects, so the methods of a class are dropped. */
type DataFields<Row, Keys> = Row extends unknown ? NotMethods<FieldsOf<Row, Keys>> : never;
type NotMethods<F> = F extends Field<unknown, Callable> ? (unknown extends F["value"] ? F : never) : F;
type DataNames<Row, Keys> = Exclude<NamesOf<Row>, Keys> & DataFields<AsRecord<Row>, Keys>["name"];

/** Those of the names `K` that clash with `Taken`. */
type Shared<Taken, K> = K extends string ? IfSome<Clash<Taken, K, "">, K> : never;

type ColumnClash<LeftNames, RightNames, Suffix extends string, Fix extends string> = [Suffix] extends [never]
  ? `both sides have a column named ${Shared<LeftNames, RightNames>}: ${Fix}`
  : Clash<
      LeftNames | Exclude<RightNames, Shared<LeftNames, RightNames>>,
      `${Shared<LeftNames, RightNames>}${Suffix}`,
      "choose another suffix"
    >;

/** At run time, a name clashes only if some object on the left has it. */
type OptionalClash<Left, RightNames, Suffix, K = Shared<OptionalKeys<Left>, RightNames>> = IfSome<
  Suffix,
  `${K & string} is optional on the left, so a suffix might miss it: rename the right side's`
>;

type KeyProblem<Left, Right, K, RightNames> = OrElse<
  UnknownColumn<Left, K>,
  [UnknownColumn<Right, RightNames>] extends [never]
    ? TypeClash<Left, Right, K, RightNames>
    : `the other side has no column named ${RightNames & string}`
>;
type ListProblem<Left, Right, K> = K extends unknown ? KeyProblem<Left, Right, K, K> : never;
type PairProblem<Left, Right, On, K extends keyof On = keyof On> = K extends unknown
  ? KeyProblem<Left, Right, K, On[K]>
  : never;

type OnProblem<Left, Right, On> = On extends Callable
  ? unknown extends Given<On>
    ? never
    : TypedProblem<AsRecord<Left> & AsRecord<Right>, On, "boolean">
  : On extends readonly (infer K)[]
    ? ListProblem<Left, Right, K>
    : PairProblem<Left, Right, On>;

/**
 * A clash of the other columns is reported only once the keys are right. `On` admits `string[]` where the keys are not
 * literals, and before the compiler has read a callback.
 */
export type CanJoin<Left, Right, On, How, Suffix extends string> = Left extends unknown
  ? Right extends unknown
    ? CheckResult<
        [On] extends [Record<string, never> | readonly []]
          ? "a join needs a key: to pair all rows, use crossJoin"
          : string[] extends On
            ? never
            : OrElse<
                OnProblem<Left, Right, On>,
                How extends "semi" | "anti"
                  ? never
                  :
                      | ColumnClash<
                          DataNames<Left, never>,
                          DataNames<Right, MergedKeys<On>>,
                          Suffix,
                          "rename or drop one, or give a suffix"
                        >
                      | OptionalClash<Left, DataNames<Right, MergedKeys<On>>, Suffix>
              >
      >
    : never
  : never;

export type CanCross<Left, Right> = Left extends unknown
  ? Right extends unknown
    ? CheckResult<ColumnClash<DataNames<Left, never>, DataNames<Right, never>, never, "rename or drop one">>
    : never
  : never;

type KeyValue<A, B, How> = How extends "full"
  ? Common<A | B>
  : How extends "right"
    ? KeyValue<B, A, "left">
    : Beside<A, B>;
type KeyFields<Left, Right, K, How> = K extends string
  ? Field<K, KeyValue<ValueAt<Left, K>, ValueAt<Right, K>, How>>
  : never;

type Suffixed<F extends Field, Taken, Suffix extends string> = [Suffix] extends [never]
  ? F
  : F extends unknown
    ? [Shared<Taken, F["name"]>] extends [never]
      ? F
      : IsLiteral<Suffix> extends true
        ? F extends { optional: true }
          ? OptionalField<`${F["name"] & string}${Suffix}`, F["value"]>
          : Field<`${F["name"] & string}${Suffix}`, F["value"]>
        : Field<string>
    : never;

/**
 * The fields of a side that may have no match. After `Dataset.of` they are optional too, since an empty side has no
 * known columns to fill with null.
 */
type Unmatched<F extends Field, P> = F extends unknown
  ? P extends KeepsObjects
    ? OptionalField<F["name"], F["value"] | null>
    : F extends { optional: true }
      ? OptionalField<F["name"], F["value"] | null>
      : Field<F["name"], F["value"] | null>
  : never;

type SideFields<Row, Keys, Outer, P> = Outer extends true
  ? Unmatched<DataFields<AsRecord<Members<Row, P>>, Keys>, P>
  : DataFields<AsRecord<Members<Row, P>>, Keys>;
type Members<Row, P> = P extends KeepsObjects ? Padded<Row, never> : Row;

export type Joined<Left, Right, On, How, Suffix extends string, P> = How extends "semi" | "anti"
  ? LeftRows<Left, Right, MergedKeys<On>>
  : RowOf<
      | KeyFields<Left, Right, MergedKeys<On>, How>
      | SideFields<Left, MergedKeys<On>, How extends "right" | "full" ? true : false, P>
      | Suffixed<
          SideFields<Right, MergedKeys<On>, How extends "left" | "full" ? true : false, P>,
          DataNames<Left, never>,
          Suffix
        >
    >;
