// How a mistake becomes a compile error. A rule gives a *problem*: a sentence, or `never` when all is well.
// `Verdict` turns that into "ok" or the sentence, and `Checked` makes the sentence the parameter's type.
import type { Last } from "ts-toolbelt/out/Union/Last.js";

/**
 * `Exact` once `Probe` is known. While `Probe` waits for a type parameter, as inside a generic helper, the compiler
 * sees `Meanwhile`: it resolves an index through its constraint, where it would leave a conditional type undecided.
 */
export type Settled<Probe, Exact, Meanwhile> = Choose<Pending<Probe>, Exact, Meanwhile>;
export type Pending<Probe> = [Probe] extends [unknown] ? never : "pending";
export type Choose<State extends string, Exact, Meanwhile> = ({ pending: Meanwhile } & {
  [settled: string]: Exact;
})[State];

/** "ok" or one sentence. What cannot be decided yet is left to the run time. */
export type Verdict<Problem> = Settled<Problem, [Problem] extends [never] ? "ok" : Last<Problem> & string, "ok">;

/**
 * `Argument` if the verdict is "ok", else the sentence. The conditional keeps `Argument` inferable, and lets through
 * a callback that is still being typed. The index serves generic helpers, as in `Settled`. The test goes both ways, or
 * the compiler would take a verdict that waits for a type parameter as "ok", and never look at the index.
 */
export type Checked<Argument, Said extends string> = [Said, "ok"] extends ["ok", Else<Said, "ok">]
  ? Argument
  : ({ ok: Argument } & { [sentence: string]: Argument extends string ? Mistake<Said> : Said })[Said];

/**
 * As `Checked`, for an argument that may be a list of names; `List` is its type then. To an editor the name under the
 * cursor is `any`, and `Offered` completes it. The first test spots a callback even inside a generic helper.
 */
export type CheckedNames<Argument, Said extends string, Offered, List = Checked<Argument, Said>> = {
  value: () => never;
} extends { value: Argument }
  ? Checked<Argument, Said>
  : [Argument] extends [readonly [unknown, ...unknown[]]]
    ? 0 extends 1 & Argument[number]
      ? readonly Offered[]
      : List
    : Checked<Argument, Said>;

/** Where a string is wanted, a bare sentence would be offered by editors as a completion. */
export type Mistake<Sentence> = { "~mistake": Sentence };

/** The first of two problems. */
export type Else<Problem, Next> = [Problem] extends [never] ? Next : Problem;

/** `Then` if the union `Members` is not empty. */
export type IfSome<Members, Then> = [Members] extends [never] ? never : Then;

/** Whether the text is known in full, unlike `string` or `` `c${number}` ``. */
export type IsLiteral<Text extends string> = Record<never, never> extends Record<Text, 0> ? false : true;

/** Those of the texts that are known in full. */
export type LiteralsOf<Text> = Text extends string ? (IsLiteral<Text> extends true ? Text : never) : never;

/** Whether a type has several members. */
export type IsUnion<T, Whole = T> = T extends unknown ? ([Whole] extends [T] ? false : true) : never;
