// Resolves calls and names for the type-level SQL parser. The rules are those of the Column functions.
import type { OrElse } from "../../check.js";
import type {
  CallProblem,
  EmptyOf,
  EmptyUnlessGrouped,
  FormOf,
  KindProblem,
  ParametersOf,
  ResultOf,
  TypeMismatch,
  UsesOfCall,
} from "../../functions/call.js";
import type { Failure, InheritedUses, Operand, UseOfColumn, UsesOf, ValueOf } from "../../functions/operand.js";
import type { Branches, FieldNames, StructIn } from "../../functions/results.js";
import type { CaseInsensitiveMatch, Repeated } from "../../schema/columns.js";
import type { Field, KnownNames, ValueAt } from "../../schema/row.js";
import type { ShiftedBy, ShiftProblem } from "../interval.js";
import type { Lambda } from "./state.js";

/** The record that names are looked up in, and the keys that it is grouped by. */
export type Scope<Row = unknown, Keys = unknown> = { row: Row; keys: Keys };

/** The parts of an aggregate's type that `OVER` needs. */
export type Windowable<Filled = unknown, Empty = unknown, Uses = unknown> = { "~over": [Filled, Empty, Uses] };

export type Apply<Name, Args extends unknown[]> = Name extends "+" | "-"
  ? Args extends [infer Moved, { "~interval": infer P }]
    ? ApplyInterval<Moved, P>
    : [Name, Args] extends ["+", [{ "~interval": infer P }, infer Moved]]
      ? ApplyInterval<Moved, P>
      : ApplyCall<Name, Args>
  : ApplyCall<Name, Args>;

type ApplyInterval<A, P> = [ShiftProblem<A>] extends [never]
  ? Operand<ShiftedBy<ValueOf<A>, P>, InheritedUses<A>>
  : Failure<ShiftProblem<A>>;

type ApplyCall<Name, Args extends unknown[]> =
  OrElse<ArityProblem<Name, Args>, OrElse<CallProblem<Name, Args, "sql">, FieldClash<Name, Args>>> extends infer Problem
    ? [Problem] extends [never]
      ? Applied<Name, Args, ResultOf<Name, Args>, UsesOfCall<Name, Args[number]>>
      : Failure<Problem>
    : never;

type FieldClash<Name, Args extends unknown[]> = Name extends "struct"
  ? Repeated<FieldNames<Args>, "name one with AS">
  : Name extends "named_struct"
    ? Repeated<GivenNames<Args>, "rename one">
    : never;
type GivenNames<Args, Names extends string[] = []> = Args extends [infer Name, unknown, ...infer Rest]
  ? GivenNames<Rest, [...Names, Name extends string ? Name : string]>
  : Names;

type Applied<Name, Args extends unknown[], Value, Uses> =
  FormOf<Name> extends "aggregate" | "ranking"
    ? Operand<Value | EmptyUnlessGrouped<Name, Args[number]>, Uses> &
        Windowable<Value, EmptyOf<Name>, InheritedUses<Args[number]>>
    : Operand<Value, Uses, Name extends "cast" | "try_cast" ? BareName<Args[0]> : string>;

/** As in Spark, a cast of a column keeps the column's name. */
type BareName<A> = A extends BareColumn<infer Name> ? Name : string;
type BareColumn<Name> = { "~bare": Name };

type ArityProblem<Name, Args extends unknown[]> =
  { [I in keyof Args]: never } extends ParametersOf<Name>
    ? never
    : `${Name & string} does not take ${Args["length"]} argument${Args["length"] extends 1 ? "" : "s"}`;

export type ApplyCase<Args extends unknown[]> =
  CaseProblem<Args, Args[1]> extends infer Problem
    ? [Problem] extends [never]
      ? Operand<Branches<Args>, InheritedUses<Args[number]>>
      : Failure<Problem>
    : never;

type CaseProblem<Args, First> = Args extends [infer Condition, infer Value, ...infer Rest]
  ? [KindProblem<"boolean", Condition> | TypeMismatch<First, Value>] extends [never]
    ? CaseProblem<Rest, First>
    : OrElse<KindProblem<"boolean", Condition>, TypeMismatch<First, Value>>
  : Args extends [infer Otherwise]
    ? TypeMismatch<First, Otherwise>
    : never;

/** As in Spark, SQL text finds a name in any letter case. */
type DeclaredName<Row, Name extends string> = Name extends keyof Row
  ? Name
  : CaseInsensitiveMatch<KnownNames<Row>, Name>;

export type ApplyField<Owner, Name extends string> = Renamed<
  Apply<"[]", [Owner, OrElse<DeclaredName<StructIn<ValueOf<Owner>>, Name>, Name>]>,
  Name
>;

export type Renamed<A, Name> = Operand<ValueOf<A>, UsesOf<A>, Name>;

/** A lambda's parameter, or else a column. */
export type Resolve<Name extends string, Stack, S extends Scope> = Stack extends [infer Top, infer Below]
  ? Top extends Lambda<infer Bound>
    ? Lowercase<Name> extends (Bound & Field)["name"]
      ? Operand<Extract<Bound, Field<Lowercase<Name>>>["value"], never, Name>
      : Resolve<Name, Below, S>
    : Resolve<Name, Below, S>
  : ColumnNamed<DeclaredName<S["row"], Name>, Name, S>;

type ColumnNamed<Found, Name extends string, S extends Scope> = [Found] extends [never]
  ? Failure<`no column named ${Name}`>
  : Operand<ValueAt<S["row"], Found>, UseOfColumn<Found, S["keys"]>, Name> & BareColumn<Name>;
