// Rules and result types of `withField` and `dropFields`. A path such as `"address.zip"` reaches into nested structs.
import type { IsLiteral } from "../check.js";
import type { Clash } from "../schema/columns.js";
import type { Field, FieldsOf, KnownNames, OptionalField, RowOf } from "../schema/row.js";
import type { KindName, KindOf, Missing, Present } from "../schema/values.js";

type NotAStruct<V, Owner extends string> = `${Owner} is ${KindName<V, "struct">}, not a struct`;
type NoField<Owner extends string, Name extends string> =
  IsLiteral<Name> extends true ? `${Owner} has no field named ${Name}` : never;

export type SetProblem<V, Path, Owner extends string> = unknown extends V
  ? never
  : KindOf<V> extends "struct"
    ? Path extends keyof Present<V>
      ? never
      : Path extends `${infer Head}.${infer Rest}`
        ? Head extends keyof Present<V>
          ? SetProblem<Present<V>[Head], Rest, `field ${Head}`>
          : NoField<Owner, Head>
        : Clash<KnownNames<Present<V>>, Path, "choose another name">
    : NotAStruct<V, Owner>;

/** `All` are the paths that the call drops. */
export type DropProblem<V, Path, All, Owner extends string> = unknown extends V
  ? never
  : KindOf<V> extends "struct"
    ? Path extends keyof Present<V>
      ? [keyof Present<V>, IsLiteral<All & string>] extends [All, true]
        ? `${Owner} would have no field left`
        : never
      : Path extends `${infer Head}.${infer Rest}`
        ? Head extends keyof Present<V>
          ? DropProblem<Present<V>[Head], Rest, Below<All, Head>, `field ${Head}`>
          : NoField<Owner, Head>
        : NoField<Owner, Path & string>
    : NotAStruct<V, Owner>;

/** The paths inside the field `Name`. */
type Below<Paths, Name> = Paths extends `${Name & string}.${infer Rest}` ? Rest : never;

/** A new struct has null for an optional field that other rows have. */
type Rebuilt<F extends Field> = F extends { optional: true } ? OptionalField<F["name"], F["value"] | null> : F;

export type WithField<V, Path extends string, Value> = unknown extends V
  ? unknown
  : V extends Missing
    ? null
    : Path extends unknown
      ? IsLiteral<Path> extends false
        ? Record<string, unknown>
        : Path extends `${infer Head extends keyof V & string}.${infer Rest}`
          ? RowOf<Rebuilt<FieldsOf<V, Head>> | Field<Head, WithField<V[Head], Rest, Value>>>
          : RowOf<Rebuilt<FieldsOf<V, Path>> | Field<Path, Value>>
      : never;

export type WithoutFields<V, Paths> = unknown extends V
  ? unknown
  : V extends Missing
    ? null
    : string extends Paths
      ? Record<string, unknown>
      : RowOf<Rebuilt<Pruned<FieldsOf<V, Paths>, Paths>>>;
type Pruned<F extends Field, Paths> = F extends unknown
  ? [Below<Paths, F["name"]>] extends [never]
    ? F
    : Field<F["name"], WithoutFields<F["value"], Below<Paths, F["name"]>>>
  : never;
