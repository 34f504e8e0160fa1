// Rules and row types of the steps that multiply rows.
import type { Else, IfSome, Settled, SpeltOut, Verdict } from "../check.js";
import type { TypedProblem } from "../expression/bind.js";
import type { Computed, Inlined } from "../functions/results.js";
import type { ElementOf, EntryOf, KeyOf, KindOf, Numeric } from "../schema/values.js";
import type { Clash, NamesOf, WrongKind } from "./columns.js";
import type { AsRecord, Edited, Extended, Field, Narrowed, ValueAt } from "./row.js";

/**
 * Names for the columns that `explode` gives.
 * @example
 * games.posexplode("points", { as: "point", pos: "round" });
 */
export interface ExplodeOptions<As = string, Pos = string, Key = string, Value = string> {
  /** Keeps the array, and appends the element under this name. */
  as?: As;
  /** The name of the position. */
  pos?: Pos;
  /** The name of a map's key. */
  key?: Key;
  /** The name of a map's value. */
  value?: Value;
}

/**
 * Options of `replicate` and `explodeQuantity`.
 * @example
 * orders.replicate("qty", { index: "copy", invalid: "drop" });
 */
export interface ReplicateOptions<Index = string> {
  /** A column, appended last, that counts the copies from 0. */
  index?: Index;
  /** What a null or negative count does. The default is `"error"`. */
  invalid?: "error" | "drop" | undefined;
}

/** The names that an explode was given, with `never` for those that it does not use. */
export type Naming<As = string, Pos = string, Key = string, Value = string> = [As, Pos, Key, Value];

type IsMap<Row, K> = "map" extends KindOf<ValueAt<Row, K>> ? true : false;
type Replaced<K, N extends Naming> = [N[0]] extends [never] ? K : never;
type Named<Name, Value> = Name extends string ? Field<Name, Value> : never;

type Outputs<Row, K, N extends Naming, Outer> =
  IsMap<Row, K> extends true
    ?
        | Named<N[1], number | Outer>
        | Named<N[2], KeyOf<ValueAt<Row, K>> | Outer>
        | Named<N[3], EntryOf<ValueAt<Row, K>> | Outer>
    : Named<N[1], number | Outer> | Named<Else<N[0], K>, ElementOf<ValueAt<Row, K>> | Outer>;

/** `Outer` is `null` for the outer forms. */
export type ExplodedRow<Row, K, N extends Naming, Outer> = [N[0]] extends [never]
  ? InPlace<Row, K, N, Outer>
  : Extended<Row, Named<N[1], number | Outer> | Named<N[0], Element<Row, K> | Outer>>;
type Element<Row, K> = Row extends unknown ? ElementOf<ValueAt<Row, K>> : never;
type InPlace<Row, K, N extends Naming, Outer, Whole = Row> = Row extends unknown
  ? K extends unknown
    ? Edited<Row, K, Outputs<AsRecord<Row, Whole>, K, N, Outer>, Whole>
    : never
  : never;

type OutputClash<Row, K, N extends Naming, Taken> = Else<
  Clash<Taken, N[1], "name the position with { pos }">,
  IsMap<Row, K> extends true
    ? Else<
        IfSome<SpeltOut<N[0]>, `column ${K & string} is a map: use key and value, not as`>,
        Else<
          Clash<Taken | N[1], N[2], "name the key with { key }">,
          Clash<Taken | N[1] | N[2], N[3], "name the value with { value }">
        >
      >
    : [Exclude<SpeltOut<N[2]> | SpeltOut<N[3]>, "key" | "value">] extends [never]
      ? [N[0]] extends [never]
        ? Clash<N[1], K, "name the position with { pos }">
        : Clash<Taken | N[1], N[0], "choose another name for as">
      : IfSome<KindOf<ValueAt<Row, K>>, `column ${K & string} is an array: use as, not key or value`>
>;

export type CanExplode<Row, K, N extends Naming> = Row extends unknown
  ? Verdict<
      string extends K
        ? never
        : Else<WrongKind<Row, K, "array" | "map">, OutputClash<Row, K, N, Exclude<NamesOf<Row>, Replaced<K, N>>>>
    >
  : never;

type StructFields<Row, K, Outer> = Inlined<ValueAt<Row, K>, Outer>[number];

export type InlinedRow<Row, K, Outer> = Row extends unknown ? Edited<Row, K, StructFields<Row, K, Outer>> : never;

export type CanInline<Row, K> = Row extends unknown
  ? Verdict<
      string extends K
        ? never
        : Else<
            WrongKind<Row, K, "array">,
            KindOf<ElementOf<ValueAt<Row, K>>> extends "struct"
              ? Clash<Exclude<NamesOf<Row>, K>, StructFields<Row, K, never>["name"], "drop or rename it first">
              : `column ${K & string} is not an array of structs`
          >
    >
  : never;

export type IsCount<Row, By> = Row extends unknown
  ? Verdict<
      NonNullable<unknown> extends By
        ? never
        : By extends number | bigint
          ? never
          : By extends string
            ? WrongKind<Row, By, Numeric>
            : TypedProblem<Row, By, Numeric>
    >
  : never;

export type IsNew<Row, K> = Row extends unknown ? Verdict<Clash<NamesOf<Row>, K, "choose another name">> : never;

export type Numbered<Row, Index> = [Index] extends [never] ? Row : Extended<Row, Named<Index, number>>;

/** The quantity becomes 1, so it is no longer null, nor of a narrower type. */
export type Units<Row, K extends string, Quantity = ValueAt<Row, K>> = Settled<
  Row,
  [Quantity, Computed<Quantity>] extends [Computed<Quantity>, Quantity]
    ? Row
    : Narrowed<Row, Field<K, Computed<Quantity>>>,
  Row
>;
