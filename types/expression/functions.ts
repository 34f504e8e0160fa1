// The Column form of each function, derived from its line in the signature table.
import type { Checked, CheckResult } from "../check.js";
import type {
  ArgumentProblem,
  EmptyOf,
  EmptyUnlessGrouped,
  FormOf,
  ParametersOf,
  ResultOf,
  UsesOfCall,
} from "../functions/call.js";
import type { Argument, InheritedUses, Operand, ValueOf } from "../functions/operand.js";
import type { FieldNames, LambdaParameters } from "../functions/results.js";
import type { FunctionName } from "../functions/table.js";
import type { CaseConflicts, Repeated } from "../schema/columns.js";
import type { ColumnType, Schema } from "../schema/schema.js";
import type { Aggregate, Called, Column, Generated, KnownType, When } from "./column.js";

/** The type of the camelCase export of the function that SQL calls `Name`. */
export type PublicFunction<Name extends FunctionName> = Name extends keyof CustomSignatures
  ? CustomSignatures[Name]
  : StandardSignature<Name>;

// Each form is an exported alias, so that declaration files name it rather than spell it out for every function.
export type StandardSignature<Name> = FunctionOf<Name, Arguments<ParametersOf<Name>>>;
type FunctionOf<Name, Shape extends unknown[]> = <Args extends Shape>(...args: Each<Name, Args>) => Result<Name, Args>;

type Arguments<Parameters> = Extract<{ [I in keyof Parameters]: Argument }, unknown[]>;
type Each<Name, Args extends unknown[]> = { [I in keyof Args]: Nth<Name, Args, I, Args[I]> };
type Nth<Name, Args extends unknown[], I, A> = Checked<A, CheckResult<ArgumentProblem<Name, Args, I, A, "columns">>>;

type Result<Name, Args extends unknown[], Value = ResultOf<Name, Args>, Uses = UsesOfCall<Name, Args[number]>> =
  FormOf<Name> extends "generator"
    ? Generated<Value, Uses>
    : FormOf<Name> extends "aggregate" | "ranking"
      ? Aggregate<Value | EmptyUnlessGrouped<Name, Args[number]>, Uses, Value, EmptyOf<Name>>
      : Column<Value, Uses, never>;

type AsColumns<Values> = { [I in keyof Values]: Column<Values[I], never> };

/** The lambda that follows the arguments `Earlier`. A mistake in its body is reported on its result. */
type LambdaAfter<Name, Earlier extends unknown[], Body> = (
  ...parameters: AsColumns<LambdaParameters<Name, Earlier>>
) => Nth<Name, [...Earlier, Body], `${Earlier["length"]}`, Body>;

export type OverElements<Name> = <Items extends Argument, Body extends Argument>(
  array: Nth<Name, [Items], "0", Items>,
  lambda: LambdaAfter<Name, [Items], Body>,
) => Called<Name, [Items, Body]>;

export type Cast<Name> = <Value extends Argument, Type extends ColumnType<unknown> | string>(
  value: Nth<Name, [Value], "0", Value>,
  type: Checked<Type, KnownType<Type>>,
) => Called<Name, [Value, Type]>;

type MemberProblem<A> = A extends unknown ? ArgumentProblem<"struct", [A], "0", A, "columns"> : never;
type StructProblem<A, Args extends unknown[]> = A extends Operand | string
  ? MemberProblem<A> | Repeated<FieldNames<Args>, "use struct({ ... })">
  : MemberProblem<A[keyof A]> | CaseConflicts<keyof A>;

export type ZipWith = <Left extends Argument, Right extends Argument, Body extends Argument>(
  left: Nth<"zip_with", [Left], "0", Left>,
  right: Nth<"zip_with", [Left, Right], "1", Right>,
  lambda: LambdaAfter<"zip_with", [Left, Right], Body>,
) => Called<"zip_with", [Left, Right, Body]>;

export type Fold = <
  Items extends Argument,
  Start extends Argument,
  Merged extends Argument,
  Finished extends Argument = never,
>(
  array: Nth<"aggregate", [Items], "0", Items>,
  start: Nth<"aggregate", [Items, Start], "1", Start>,
  merge: LambdaAfter<"aggregate", [Items, Start], Merged>,
  finish?: LambdaAfter<"aggregate", [Items, Start, Merged], Finished>,
) => Called<"aggregate", [Finished] extends [never] ? [Items, Start, Merged] : [Items, Start, Merged, Finished]>;

export type ArraySort = <Items extends Argument, Order extends Argument = never>(
  array: Nth<"array_sort", [Items], "0", Items>,
  comparator?: LambdaAfter<"array_sort", [Items], Order>,
) => Called<"array_sort", [Items, Order]>;

export type FirstWhen = <Args extends [Argument, Argument]>(...args: Each<"when", Args>) => When<Args>;

export type FromJson = <Text extends Argument, Shape extends Schema<unknown> | ColumnType<unknown> | string>(
  json: Nth<"from_json", [Text], "0", Text>,
  shape: Checked<Shape, KnownType<Shape>>,
  options?: Readonly<Record<string, string | number | boolean>>,
) => Called<"from_json", [Text, Shape]>;

export type Struct = <Args extends Argument[]>(
  ...fields: { [I in keyof Args]: Checked<Args[I], CheckResult<StructProblem<Args[I], Args>>> }
) => Args extends [infer Fields extends Record<string, Argument>]
  ? Fields extends Operand
    ? Called<"struct", Args>
    : Column<{ -readonly [K in keyof Fields]: ValueOf<Fields[K]> }, InheritedUses<Fields[keyof Fields]>>
  : Called<"struct", Args>;

/** Functions whose Column form takes more than Columns and constants. */
interface CustomSignatures {
  transform: OverElements<"transform">;
  filter: OverElements<"filter">;
  exists: OverElements<"exists">;
  forall: OverElements<"forall">;
  zip_with: ZipWith;
  array_sort: ArraySort;
  aggregate: Fold;
  when: FirstWhen;
  cast: Cast<"cast">;
  try_cast: Cast<"try_cast">;
  from_json: FromJson;
  struct: Struct;
}
