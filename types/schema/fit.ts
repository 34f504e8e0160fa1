// Whether values may enter under a schema. They may have extra fields and lack nullable ones.

import type { Checked, Verdict } from "../check.js";
import type { CaseTwins } from "../plan/columns.js";
import type { Normalized } from "./normalize.js";
import type { ColumnType, Infer, Schema } from "./schema.js";
import type { Described, ElementOf, EntryOf, KeyOf, KindOf, NullOf, Present, Scalar } from "./values.js";

/** The run time checks text against a date, a decimal or an enum, and a number against any numeric type. */
type Takes<K> = K extends "date"
  ? K | "text"
  : K extends "decimal"
    ? K | "text" | "number"
    : K extends "number" | "bigint"
      ? "number" | "bigint"
      : K extends "text"
        ? K | "date" | "decimal"
        : K;

export type ValueProblem<Given, Want, Path extends string> = unknown extends Want
  ? never
  : unknown extends Given
    ? never
    : NullOf<Given> extends NullOf<Want>
      ? KindProblem<Converted<Present<Given>, Present<Want>>, Present<Want>, Path>
      : `column ${Path} may be missing, but is not nullable`;

/** A map with text keys takes a plain object. */
type Converted<Given, Want> = [Want] extends [ReadonlyMap<string, unknown>]
  ? Given extends Scalar
    ? Given
    : Map<KeyOf<Want>, Exclude<Given[keyof Given], undefined>>
  : Given;

type KindProblem<Given, Want, Path extends string> = [Given] extends [Want]
  ? never
  : KindOf<Given> extends Takes<KindOf<Want>>
    ? InnerProblem<Given, Want, Path, KindOf<Want>>
    : `column ${Path} is ${Described<Given, Takes<KindOf<Want>>>}, not ${Described<Want>}`;

type InnerProblem<Given, Want, Path extends string, K> = K extends "array"
  ? ValueProblem<ElementOf<Given>, ElementOf<Want>, `${Path}[]`>
  : K extends "map"
    ? ValueProblem<KeyOf<Given>, KeyOf<Want>, `${Path}[]`> | ValueProblem<EntryOf<Given>, EntryOf<Want>, `${Path}[]`>
    : K extends "struct"
      ? FieldProblem<Given, Want, keyof Want, `${Path}.`>
      : never;

type FieldProblem<Given, Want, K extends keyof Want, Prefix extends string> = K extends string
  ? ValueProblem<FieldOf<Given, K>, Want[K], `${Prefix}${K}`>
  : never;
type FieldOf<Given, K> = Given extends unknown ? (K extends keyof Given ? Given[K] : null) : never;

type RowProblem<Given, Want> = [Given] extends [Want]
  ? never
  : string extends keyof Want | keyof Given
    ? never
    : FieldProblem<[Given] extends [Scalar] ? { value: Given } : Given, Want, keyof Want, "">;

/** A schema describes records, and a single column type describes scalars. */
export type Layout = Schema | ColumnType;

export type Fits<Given, S> = Verdict<
  unknown extends Given
    ? never
    : S extends Schema<infer Want>
      ? RowProblem<Given, Want>
      : S extends ColumnType<infer Want>
        ? ValueProblem<Given, Want, "value">
        : never
>;

/** The row type of values that enter with a schema, or without one. */
export type Entered<Given, S> = S extends Layout ? Infer<S> : Normalized<Given>;

/** `Carrier`, which holds values that enter. Without a schema to choose among them, all their fields become columns. */
export type Entering<Carrier, Given, S> = Checked<Carrier, Verdict<S extends Layout ? never : TwinFields<Given>>>;
type TwinFields<Given> = Given extends Scalar ? never : CaseTwins<keyof Given>;
