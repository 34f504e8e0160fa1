// The types from which the signature table is built.
import type { Kind, Numeric, Temporal } from "../schema/values.js";

/**
 * What a parameter takes, as a union of: kinds of value, or "any"; a further rule, such as a relation to another argument; and "literal" where
 * a bare string is a constant. Elsewhere PySpark would read it as a column name, so it does not compile.
 */
export type Parameter = Kind | "any" | Relation | "literal" | "lambda";
export type Relation = "like first" | "like second" | "element" | "key" | "subscript" | "ordered" | "end" | "step";

export type Whole = "number" | "bigint";
export type Word = "text" | "literal";
export type Time = Temporal | "text";
export type Flag = "boolean";

/** A value that converts to text implicitly. */
export type Printable = "text" | "boolean" | "binary" | Numeric | Temporal;

export type Form = "strict" | "exact" | "aggregate" | "ranking" | "generator";

export type Signature<F extends Form = Form, Parameters = (Parameter | undefined)[], Result = unknown, Empty = null> = {
  form: F;
  parameters: Parameters;
  result: Result;
  empty: Empty;
};

/** Null if an argument is null. */
export type Strict<Parameters, Result> = Signature<"strict", Parameters, Result, never>;

/** `Result` includes null where that is possible. */
export type Exact<Parameters, Result> = Signature<"exact", Parameters, Result, never>;

/** `Result` is for a group that has rows. `Empty` is the value over no rows. */
export type Aggregating<Parameters, Result, Empty = null> = Signature<"aggregate", Parameters, Result, Empty>;

/** Exists only over a window. */
export type Ranking<Parameters, Result> = Signature<"ranking", Parameters, Result, never>;

/** `Outputs` is the list of fields that it gives. */
export type Generating<Parameters, Outputs> = Signature<"generator", Parameters, Outputs, never>;
