// Whether input values fit a schema. They may have extra fields and lack nullable ones.

import type { Checked, CheckResult } from "../check.js";
import type { CaseConflicts } from "./columns.js";
import type { Normalized } from "./normalize.js";
import type { ColumnType, Infer, Schema } from "./schema.js";
import type { ElementOf, EntryOf, KeyOf, KindName, KindOf, NullOf, Present, Scalar } from "./values.js";

/** The run time checks text against a date, a decimal or an enum, and a number against any numeric type. */
type Accepts<K> = K extends "date"
  ? K | "text"
  : K extends "decimal"
    ? K | "text" | "number"
    : K extends "number" | "bigint"
      ? "number" | "bigint"
      : K extends "text"
        ? K | "date" | "decimal"
        : K;

export type ValueProblem<Given, Expected, Path extends string> = unknown extends Expected
  ? never
  : unknown extends Given
    ? never
    : NullOf<Given> extends NullOf<Expected>
      ? KindProblem<Converted<Present<Given>, Present<Expected>>, Present<Expected>, Path>
      : `column ${Path} may be missing, but is not nullable`;

/** A map with text keys takes a plain object. */
type Converted<Given, Expected> = [Expected] extends [ReadonlyMap<string, unknown>]
  ? Given extends Scalar
    ? Given
    : Map<KeyOf<Expected>, Exclude<Given[keyof Given], undefined>>
  : Given;

type KindProblem<Given, Expected, Path extends string> = [Given] extends [Expected]
  ? never
  : KindOf<Given> extends Accepts<KindOf<Expected>>
    ? InnerProblem<Given, Expected, Path, KindOf<Expected>>
    : `column ${Path} is ${KindName<Given, Accepts<KindOf<Expected>>>}, not ${KindName<Expected>}`;

type InnerProblem<Given, Expected, Path extends string, K> = K extends "array"
  ? ValueProblem<ElementOf<Given>, ElementOf<Expected>, `${Path}[]`>
  : K extends "map"
    ?
        | ValueProblem<KeyOf<Given>, KeyOf<Expected>, `${Path}[]`>
        | ValueProblem<EntryOf<Given>, EntryOf<Expected>, `${Path}[]`>
    : K extends "struct"
      ? FieldProblem<Given, Expected, keyof Expected, `${Path}.`>
      : never;

type FieldProblem<Given, Expected, K extends keyof Expected, Prefix extends string> = K extends string
  ? ValueProblem<FieldOf<Given, K>, Expected[K], `${Prefix}${K}`>
  : never;
type FieldOf<Given, K> = Given extends unknown ? (K extends keyof Given ? Given[K] : null) : never;

type RowProblem<Given, Expected> = [Given] extends [Expected]
  ? never
  : string extends keyof Expected | keyof Given
    ? never
    : FieldProblem<[Given] extends [Scalar] ? { value: Given } : Given, Expected, keyof Expected, "">;

/** A schema describes records, and a single column type describes scalars. */
export type SchemaOrType = Schema | ColumnType;

export type FitsSchema<Given, S> = CheckResult<
  unknown extends Given
    ? never
    : S extends Schema<infer Expected>
      ? RowProblem<Given, Expected>
      : S extends ColumnType<infer Expected>
        ? ValueProblem<Given, Expected, "value">
        : never
>;

/** The row type of input values, with a schema or without one. */
export type InputRow<Given, S> = S extends SchemaOrType ? Infer<S> : Normalized<Given>;

/** Checks `Carrier`, the container of the input values. Without a schema, all their fields become columns. */
export type CheckedInput<Carrier, Given, S> = Checked<
  Carrier,
  CheckResult<S extends SchemaOrType ? never : ConflictingFields<Given>>
>;
type ConflictingFields<Given> = Given extends Scalar ? never : CaseConflicts<keyof Given>;
