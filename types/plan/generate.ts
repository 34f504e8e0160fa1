// Rules and row types of the steps that multiply rows.
import type { CheckResult, IfSome, LiteralsOf, OrElse } from "../check.js";
import type { TypedProblem } from "../expression/bind.js";
import type { StructFields } from "../functions/results.js";
import type { Clash, EmptyList, NamesOf, Repeated, WrongKind } from "../schema/columns.js";
import type { DictionaryAsMap } from "../schema/objects.js";
import type { AsRecord, Edited, Extended, Field, NamedField, UncertainNames, ValueAt } from "../schema/row.js";
import type { ElementOf, EntryOf, KeyOf, KindOf, NullOf, Numeric } from "../schema/values.js";
import type { KeepsObjects, Spread, Unseen } from "./place.js";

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

/** The value to explode. After `Dataset.of`, a dictionary serves as a map. */
type Exploding<Row, K, P> = P extends KeepsObjects ? DictionaryAsMap<ValueAt<Row, K>> : ValueAt<Row, K>;
type Replaced<K, N extends Naming> = [N[0]] extends [never] ? K : never;

type Outputs<V, K, N extends Naming, Outer, P> =
  "map" extends KindOf<V>
    ?
        | NamedField<N[1], number | Outer>
        | Unseen<
            NamedField<N[2], KeyOf<V> | Outer> | NamedField<N[3], EntryOf<V> | Outer>,
            IfSome<Outer & NullOf<V>, string>,
            P
          >
    : NamedField<N[1], number | Outer> | NamedField<OrElse<N[0], K>, ElementOf<V> | Outer>;

/** `Outer` is `null` for the outer forms. */
export type ExplodedRow<Row, K, N extends Naming, Outer, P> = [K] extends [readonly unknown[]]
  ? InStep<Row, K, NamedField<N[1], number | Outer>>
  : [N[0]] extends [never]
    ? InPlace<Row, K, N, Outer, P>
    : Extended<Row, NamedField<N[1], number | Outer> | NamedField<N[0], Element<Row, K> | Outer>>;
type Element<Row, K> = Row extends unknown ? ElementOf<ValueAt<Row, K>> : never;
type InPlace<Row, K, N extends Naming, Outer, P, Whole = Row> = Row extends unknown
  ? K extends unknown
    ? Edited<Row, K, Outputs<Exploding<AsRecord<Row, Whole>, K, P>, K, N, Outer, P>, Whole>
    : never
  : never;

/** Several arrays in step, of which the shorter are padded with null. */
type InStep<Row, Names extends readonly unknown[], Position extends Field> = Row extends unknown
  ? Edited<Row, Names[number], Position | PaddedElements<Row, Names[number], UncertainNames<Names>>>
  : never;
type PaddedElements<Row, K, Uncertain> = K extends string
  ? Field<K, Element<Row, K> | null | (K extends Uncertain ? ValueAt<Row, K> : never)>
  : never;

type OutputClash<V, K, N extends Naming, Taken> = OrElse<
  Clash<Taken, N[1], "name the position with { pos }">,
  "map" extends KindOf<V>
    ? OrElse<
        IfSome<LiteralsOf<N[0]>, `column ${K & string} is a map: use key and value, not as`>,
        OrElse<
          Clash<Taken | N[1], N[2], "name the key with { key }">,
          Clash<Taken | N[1] | N[2], N[3], "name the value with { value }">
        >
      >
    : [Exclude<LiteralsOf<N[2]> | LiteralsOf<N[3]>, "key" | "value">] extends [never]
      ? [N[0]] extends [never]
        ? Clash<N[1], K, "name the position with { pos }">
        : Clash<Taken | N[1], N[0], "choose another name for as">
      : IfSome<KindOf<V>, `column ${K & string} is an array: use as, not key or value`>
>;

type InStepProblem<Row, Names extends readonly unknown[], N extends Naming> = OrElse<
  OrElse<EmptyList<Names, "column"> | WrongKind<Row, Names[number], "array">, Repeated<Names, "name it once">>,
  OrElse<
    IfSome<LiteralsOf<N[0]>, "arrays in step keep their names: leave out as">,
    Clash<NamesOf<Row>, N[1], "name the position with { pos }">
  >
>;

export type CanExplode<Row, K, N extends Naming, P> = Row extends unknown
  ? CheckResult<
      string extends K
        ? never
        : K extends readonly unknown[]
          ? InStepProblem<Row, K, N>
          : OrElse<
              "map" extends KindOf<Exploding<Row, K, P>> ? never : WrongKind<Row, K, "array" | "map">,
              OutputClash<Exploding<Row, K, P>, K, N, Exclude<NamesOf<Row>, Replaced<K, N>>>
            >
    >
  : never;

export type InlinedRow<Row, K, Outer, P> = Row extends unknown
  ? K extends unknown
    ? Edited<Row, K, Spread<Element<Row, K> | Outer, P>>
    : never
  : never;

export type CanInline<Row, K> = Row extends unknown
  ? CheckResult<
      string extends K
        ? never
        : OrElse<
            WrongKind<Row, K, "array">,
            KindOf<ElementOf<ValueAt<Row, K>>> extends "struct"
              ? Clash<Exclude<NamesOf<Row>, K>, StructFields<Element<Row, K>>["name"], "drop or rename it first">
              : `column ${K & string} is not an array of structs`
          >
    >
  : never;

export type IsCount<Row, By> = Row extends unknown
  ? CheckResult<
      NonNullable<unknown> extends By
        ? never
        : By extends number | bigint
          ? never
          : By extends string
            ? WrongKind<Row, By, Numeric>
            : TypedProblem<Row, By, Numeric>
    >
  : never;

export type IsNew<Row, K> = Row extends unknown ? CheckResult<Clash<NamesOf<Row>, K, "choose another name">> : never;

export type Numbered<Row, Index> = [Index] extends [never] ? Row : Extended<Row, NamedField<Index, number>>;
