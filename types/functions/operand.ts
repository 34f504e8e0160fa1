// What the compiler knows of an expression, whether it was written in Column methods or in SQL.
import type { Failed, IsLiteral } from "../check.js";
import type { Atom, Common, Compatible, KindOf, NullOf, Numeric, Temporal, Widened } from "../schema/values.js";

/** None of these properties exists at run time. */
export type Operand<Value = unknown, Uses = unknown, Name = string> = {
  readonly "~value": Value;
  /**
   * The kinds of subexpression that it contains (its *uses*), as a union of the types below. It decides which clauses
   * accept it.
   */
  readonly "~uses": Uses;
  /** The name of a bare column or field. */
  readonly "~name": Name;
};

/** A constant, whole or not. Beside a decimal, a bigint or a date it takes that type. */
export type LiteralUse = "literal" | "whole literal";

/** A bare column: of a row, of the rows of a group, or one of the group's keys. */
export type ColumnUse = "column" | "grouped" | "key";

/** The uses that disappear when they are wrapped in an aggregate. */
export type PlainUse = LiteralUse | ColumnUse;

/**
 * The uses of a column that is declared only as `Column<Value>`, as a helper's parameter is. It takes any finished
 * expression, and the clause is then checked at run time.
 */
export type AnyUse = PlainUse | "aggregate" | "window" | "unchecked" | Mention<unknown> | Embedded<unknown>;

/** A column named in text, as by `desc("at")`. The step that receives it looks it up. */
export type Mention<Name> = { column: Name };

/** SQL text inside a larger expression. The step that receives it checks it. */
export type Embedded<Text> = { sql: Text };

export type Failure<Message = string> = Operand<unknown, Failed<Message>>;

/** What a function takes: an expression, or a constant. */
export type Argument = Operand | Exclude<Atom, symbol | undefined> | object;

export type ValueOf<A> = A extends { "~value": infer V } ? V : ConstantOf<A>;
export type UsesOf<A> = A extends { "~uses": infer U } ? (AnyUse extends U ? "unchecked" : U) : LiteralUseOf<A>;

export type LiteralUseOf<A> = A extends number ? (`${A}` extends `${bigint}` ? "whole literal" : "literal") : "literal";

/** The column type of a JavaScript constant. */
export type ConstantOf<A> = A extends Atom
  ? Widened<A>
  : A extends readonly (infer E)[]
    ? ConstantOf<E>[]
    : A extends ReadonlyMap<infer K, infer V>
      ? Map<ConstantOf<K>, ConstantOf<V>>
      : { -readonly [K in keyof A]-?: ConstantOf<A[K]> };

/** The uses that a call inherits from its arguments. */
export type InheritedUses<A> = Exclude<UsesOf<A>, LiteralUse>;

/** How a message refers to an argument. */
export type Subject<A> = A extends { "~name": infer Name extends string }
  ? IsLiteral<Name> extends true
    ? `column ${Name}`
    : IsConstant<A> extends true
      ? "the value"
      : "the expression"
  : "the value";

export type IsConstant<A> = [UsesOf<A>] extends [never] ? false : [UsesOf<A>] extends [LiteralUse] ? true : false;

/** An argument's type after coercion to values of the kinds `Others`, as `typeBeside` gives it at run time. */
type TypeBeside<A, Others> = A extends unknown
  ? IsConstant<A> extends true
    ? [KindOf<ValueOf<A>>, Others] extends [never, unknown] | [unknown, never]
      ? ValueOf<A>
      : IsCoerced<KindOf<ValueOf<A>>, UsesOf<A>, Others> extends true
        ? NullOf<ValueOf<A>>
        : ValueOf<A>
    : ValueOf<A>
  : never;

type IsCoerced<Own, Uses, Others> = Own extends "text"
  ? [Others] extends [Temporal]
    ? true
    : false
  : Own extends "number"
    ? [Others] extends ["decimal" | (Uses extends "whole literal" ? "bigint" : never)]
      ? true
      : false
    : false;

/** Argument by argument, since `string` would swallow a date or a decimal in a union of their values. */
export type KindsOf<A> = A extends unknown ? KindOf<ValueOf<A>> : never;
type CoercingKinds<A> = Extract<KindsOf<A>, Temporal | Exclude<Numeric, "number">>;

/** The one type that a union of arguments converts to, as `unify` gives it at run time. */
export type Unified<A> = [CoercingKinds<A>] extends [never]
  ? Common<ValueOf<A>>
  : Common<TypeBeside<A, CoercingKinds<A>>>;

/** Whether two arguments can be compared, or stand in one column. */
export type Comparable<A, B> =
  Compatible<ValueOf<A>, ValueOf<B>> extends true
    ? true
    : Compatible<TypeBeside<A, CoercingKinds<B>>, TypeBeside<B, CoercingKinds<A>>>;

/** The use of a bare column, where rows are grouped by `Keys`. */
export type UseOfColumn<Name, Keys> = [Keys] extends [never] ? "column" : Name extends Keys ? "key" : "grouped";
