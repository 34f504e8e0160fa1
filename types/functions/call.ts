// Applies a line of the signature table to arguments: first the rules, then the result.

import type { IfSome, IsLiteral, OrElse } from "../check.js";
import type { DictionaryAsMap, Unordered } from "../schema/objects.js";
import type { ElementOf, ExpectedKind, KeyOf, Kind, KindName, KindOf, NullOf, Present } from "../schema/values.js";
import type { Comparable, InheritedUses, Operand, PlainUse, Subject, UsesOf, ValueOf } from "./operand.js";
import type { StructIn } from "./results.js";
import type { Printable, Time, Whole } from "./signature.js";
import type { FunctionName, Functions, OperatorName, Operators } from "./table.js";

export type SignatureOf<Name, Args extends unknown[]> = Name extends OperatorName
  ? Operators<Args>[Name]
  : Functions<Args>[Name & FunctionName];

export type ParametersOf<Name> = SignatureOf<Name, []>["parameters"];
export type FormOf<Name> = SignatureOf<Name, []>["form"];

type ParameterAt<Parameters, I> = I extends keyof Parameters
  ? Present<Parameters[I]>
  : Parameters extends [unknown, ...(infer Rest)[]]
    ? Rest
    : Parameters[number & keyof Parameters];

/** SQL has no bare strings to mistake, and converts any simple value to text implicitly. */
export type Notation = "columns" | "sql";

/** What is wrong with argument `I` of a call. */
export type ArgumentProblem<Name, Args extends unknown[], I, A, S extends Notation> = OrElse<
  Misplaced<UsesOf<A>, FormOf<Name>>,
  ParameterProblem<ParameterAt<ParametersOf<Name>, I>, A, Args, S>
>;

/** What is wrong with any of the arguments. */
export type CallProblem<Name, Args extends unknown[], S extends Notation> = First<{
  [I in keyof Args]: ArgumentProblem<Name, Args, I, Args[I], S>;
}>;

type First<Problems extends unknown[]> = [Problems[number]] extends [never]
  ? never
  : Problems extends [infer Problem, ...infer Rest]
    ? OrElse<Problem, First<Rest>>
    : Problems[number];

export type NestedGenerator = "a generator cannot be nested in an expression: give it a withColumn of its own";
export type MissingWindow = "a window function needs a window: add over(...)";

export type Misplaced<Uses, Form> = "generator" extends Uses
  ? NestedGenerator
  : "ranking" extends Uses
    ? MissingWindow
    : Form extends "aggregate"
      ? IfSome<Uses & ("aggregate" | "window"), "an aggregate cannot hold an aggregate or a window function">
      : Form extends "window key"
        ? IfSome<Uses & "aggregate", "a window cannot hold an aggregate: compute it with agg first">
        : never;

type ParameterProblem<P, A, Args extends unknown[], S> = [A, S, P & "literal"] extends [string, "columns", never]
  ? BareString<A & string>
  : OrElse<KindProblem<Accepted<P, S>, A>, RelationProblem<P, A, Args>>;

type BareString<Text extends string> =
  IsLiteral<Text> extends true
    ? `a bare string is not a column: write $.${Text} or lit('${Text}')`
    : "a bare string is not a column: write $.name or lit(text)";

type Accepted<P, S> =
  | Extract<P, Kind>
  | (S extends "sql" ? (Extract<P, "text" | "date"> extends "text" ? IfSome<P & "text", Printable> : never) : never);

export type KindProblem<Expected extends Kind, A> = [Expected] extends [never]
  ? never
  : KindOf<"map" extends Expected ? DictionaryAsMap<ValueOf<A>> : ValueOf<A>> extends Expected
    ? never
    : `${Subject<A>} is ${KindName<ValueOf<A>, Expected>}, not ${ExpectedKind<Expected>}`;

type RelationProblem<P, A, Args extends unknown[], First = ValueOf<Args[0]>> = P extends "like first"
  ? TypeMismatch<Args[0], A>
  : P extends "like second"
    ? TypeMismatch<Args[1], A>
    : P extends "element"
      ? PartMismatch<ElementOf<First>, A, "elements">
      : P extends "key"
        ? PartMismatch<KeyOf<First>, A, "keys">
        : P extends "subscript"
          ? SubscriptProblem<KindOf<First>, First, A, Subject<Args[0]>>
          : P extends "ordered"
            ? Unordered<ValueOf<A>, Subject<A>>
            : P extends "end"
              ? IfSome<Exclude<KindOf<First | ValueOf<A>>, Time>, TypeMismatch<Args[0], A>>
              : P extends "step"
                ? IfSome<KindOf<First> & Whole, KindProblem<Whole, A>>
                : never;

export type TypeMismatch<A, B> =
  false extends Comparable<A, B>
    ? KindOf<ValueOf<A>> extends KindOf<ValueOf<B>>
      ? `${Subject<A>} and ${Subject<B>} hold different types`
      : `${Subject<A>} is ${KindName<ValueOf<A>>}, but ${OtherSubject<A, B>} is ${KindName<ValueOf<B>>}`
    : never;
type OtherSubject<A, B> = Subject<B> extends Subject<A> ? "the other" : Subject<B>;

type PartMismatch<Part, A, Parts extends string> =
  false extends Comparable<Operand<Part, never>, A>
    ? `${Subject<A>} is ${KindName<ValueOf<A>>}, but each of the ${Parts} is ${KindName<Part>}`
    : never;

type SubscriptProblem<K, V, A, Owner extends string> = K extends "map"
  ? PartMismatch<KeyOf<V>, A, "keys">
  : [A, KindOf<StructIn<V>>] extends [string, "struct"]
    ? A extends keyof StructIn<V>
      ? never
      : IsLiteral<A & string> extends true
        ? `${Owner} has no field named ${A & string}`
        : never
    : K extends "array"
      ? KindProblem<Whole, A>
      : never;

/** The value of a call. An aggregate's is for a group that has rows. */
export type ResultOf<Name, Args extends unknown[]> =
  FormOf<Name> extends "strict"
    ? Unnamed<SignatureOf<Name, Args>["result"] | NullOf<ValueOf<Args[number]>>>
    : Unnamed<SignatureOf<Name, Args>["result"]>;

/** Distributing drops a union's alias, so that a hover shows its members. */
type Unnamed<Value> = Value extends unknown ? Value : never;

export type EmptyOf<Name> = SignatureOf<Name, []>["empty"];

/** An aggregate's value over no rows. It is left out where the arguments show a group, which always has rows. */
export type EmptyUnlessGrouped<Name, A> = [UsesOf<A> & ("grouped" | "key")] extends [never] ? EmptyOf<Name> : never;

/** The uses that an aggregate inherits from its arguments. */
export type Aggregated<A> = Exclude<UsesOf<A>, PlainUse>;

/** The uses of a call. */
export type UsesOfCall<Name, A> = {
  strict: InheritedUses<A>;
  exact: InheritedUses<A>;
  aggregate: Aggregated<A> | "aggregate";
  ranking: InheritedUses<A> | "ranking";
  generator: InheritedUses<A> | "generator";
}[FormOf<Name>];
