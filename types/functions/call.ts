// Applies a line of the signature table to arguments: first the rules, then the result.
import type { Else, IfSome, IsLiteral } from "../check.js";
import type { Comparable, Operand, PassedOn, PlainUse, Subject, UsesOf, ValueOf } from "../expression/operand.js";
import type { Described, ElementOf, KeyOf, Kind, KindOf, NullOf, Present, Wanted } from "../schema/values.js";
import type { Fielded } from "./results.js";
import type { Printable, Whole } from "./signature.js";
import type { FunctionName, Functions, OperatorName, Operators } from "./table.js";

export type Callee = FunctionName | OperatorName;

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

/** SQL has no bare strings to mistake, and turns any simple value into text unasked. */
export type Spelling = "columns" | "sql";

/** What is wrong with argument `I` of a call. */
export type ArgumentProblem<Name, Args extends unknown[], I, A, S extends Spelling> = Else<
  Misplaced<UsesOf<A>, FormOf<Name>>,
  ParameterProblem<ParameterAt<ParametersOf<Name>, I>, A, Args, S>
>;

/** What is wrong with any of the arguments. */
export type CallProblem<Name, Args extends unknown[], S extends Spelling> = First<{
  [I in keyof Args]: ArgumentProblem<Name, Args, I, Args[I], S>;
}>;

type First<Problems extends unknown[]> = [Problems[number]] extends [never]
  ? never
  : Problems extends [infer Problem, ...infer Rest]
    ? Else<Problem, First<Rest>>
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
  : Else<KindProblem<Accepted<P, S>, A>, RelationProblem<P, A, Args>>;

type BareString<Text extends string> =
  IsLiteral<Text> extends true
    ? `a bare string is not a column: write $.${Text} or lit('${Text}')`
    : "a bare string is not a column: write $.name or lit(text)";

type Accepted<P, S> =
  | Extract<P, Kind>
  | (S extends "sql" ? (Extract<P, "text" | "date"> extends "text" ? IfSome<P & "text", Printable> : never) : never);

export type KindProblem<Want extends Kind, A> = [Want] extends [never]
  ? never
  : KindOf<ValueOf<A>> extends Want
    ? never
    : `${Subject<A>} is ${Described<ValueOf<A>, Want>}, not ${Wanted<Want>}`;

type RelationProblem<P, A, Args extends unknown[], First = ValueOf<Args[0]>> = P extends "like first"
  ? Unlike<Args[0], A>
  : P extends "like second"
    ? Unlike<Args[1], A>
    : P extends "element"
      ? UnlikePart<ElementOf<First>, A, "elements">
      : P extends "key"
        ? UnlikePart<KeyOf<First>, A, "keys">
        : P extends "subscript"
          ? SubscriptProblem<KindOf<First>, First, A, Subject<Args[0]>>
          : never;

export type Unlike<A, B> =
  false extends Comparable<A, B>
    ? KindOf<ValueOf<A>> extends KindOf<ValueOf<B>>
      ? `${Subject<A>} and ${Subject<B>} hold different types`
      : `${Subject<A>} is ${Described<ValueOf<A>>}, but ${OtherSubject<A, B>} is ${Described<ValueOf<B>>}`
    : never;
type OtherSubject<A, B> = Subject<B> extends Subject<A> ? "the other" : Subject<B>;

type UnlikePart<Part, A, Parts extends string> =
  false extends Comparable<Operand<Part, never>, A>
    ? `${Subject<A>} is ${Described<ValueOf<A>>}, but each of the ${Parts} is ${Described<Part>}`
    : never;

type SubscriptProblem<K, V, A, Owner extends string> = K extends "map"
  ? UnlikePart<KeyOf<V>, A, "keys">
  : [A, KindOf<Fielded<V>>] extends [string, "struct"]
    ? A extends keyof Fielded<V>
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

/** What no rows add to an aggregate's value, unless its arguments show that it is over a group. */
export type EmptyUnlessGrouped<Name, A> = [UsesOf<A> & ("grouped" | "key")] extends [never] ? EmptyOf<Name> : never;

/** What an aggregate leaves of its arguments' uses. */
export type Aggregated<A> = Exclude<UsesOf<A>, PlainUse>;

/** What a call is made of. */
export type UsesOfCall<Name, A> = {
  strict: PassedOn<A>;
  exact: PassedOn<A>;
  aggregate: Aggregated<A> | "aggregate";
  ranking: PassedOn<A> | "ranking";
  generator: PassedOn<A> | "generator";
}[FormOf<Name>];
