// How a mistake becomes a compile error. A rule gives a *problem*: an error message, or `never` if there is none.
// `CheckResult` turns that into "ok" or the message, and `Checked` makes the message the parameter's type.
import type { Last } from "ts-toolbelt/out/Union/Last.js";

/**
 * `Exact` if `Probe` is a concrete type. While `Probe` depends on a type parameter, as inside a generic helper, the
 * compiler sees `Fallback`: it resolves an indexed access through its constraint, but defers a conditional type.
 */
export type IfResolved<Probe, Exact, Fallback> = ByResolution<Resolution<Probe>, Exact, Fallback>;
export type Resolution<Probe> = [Probe] extends [unknown] ? never : "pending";
export type ByResolution<State extends string, Exact, Fallback> = ({ pending: Fallback } & {
  [resolved: string]: Exact;
})[State];

/** "ok" or one message. A deferred rule counts as "ok", and is checked at run time. */
export type CheckResult<Problem> = IfResolved<Problem, [Problem] extends [never] ? "ok" : Last<Problem> & string, "ok">;

/**
 * `Argument` if the result is "ok", else the message. The conditional keeps `Argument` inferable, and lets through
 * a callback that is still being typed. The index serves generic helpers, as in `IfResolved`. The test goes both ways, or
 * the compiler would take a deferred result as "ok", and never look at the index.
 */
export type Checked<Argument, Message extends string> = [Message, "ok"] extends ["ok", OrElse<Message, "ok">]
  ? Argument
  : ({ ok: Argument } & { [message: string]: Argument extends string ? Mistake<Message> : Message })[Message];

/**
 * As `Checked`, for an argument that may be a list of names; `List` is its type then. To an editor the name under the
 * cursor is `any`, and `Offered` completes it. The first test spots a callback even inside a generic helper.
 */
export type CheckedNames<Argument, Message extends string, Offered, List = Checked<Argument, Message>> = {
  value: () => never;
} extends { value: Argument }
  ? Checked<Argument, Message>
  : [Argument] extends [readonly [unknown, ...unknown[]]]
    ? 0 extends 1 & Argument[number]
      ? readonly Offered[]
      : List
    : Checked<Argument, Message>;

/** Where a string is wanted, a bare message would be offered by editors as a completion. */
export type Mistake<Message> = { "~mistake": Message };

/** A mistake found in SQL or DDL text. */
export type Failed<Message = string> = { problem: Message };

/** The first of two problems. */
export type OrElse<Problem, Next> = [Problem] extends [never] ? Next : Problem;

/** `Then` if the union `Members` is not empty. */
export type IfSome<Members, Then> = [Members] extends [never] ? never : Then;

/** Whether the text is a literal, unlike `string` or `` `c${number}` ``. */
export type IsLiteral<Text extends string> = Record<never, never> extends Record<Text, 0> ? false : true;

/** The literal members of a union of strings. */
export type LiteralsOf<Text> = Text extends string ? (IsLiteral<Text> extends true ? Text : never) : never;

/** Whether a type has several members. */
export type IsUnion<T, Whole = T> = T extends unknown ? ([Whole] extends [T] ? false : true) : never;
