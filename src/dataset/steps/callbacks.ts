import { RowcastError } from "../../errors/error.js";
import { Column, isColumn, syntaxOf, watchUnused } from "../../expression/column.js";
import { keySyntax, sortSyntax } from "../../expression/constructors.js";
import { name, type SortSyntax, type Syntax } from "../../expression/syntax.js";
import { checked, invalidArgument } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import { isPlainObject } from "../../schema/fields.js";
import type { Draft } from "../planning/draft.js";
import { derive, resolveNow } from "../planning/resolve.js";
import { refuseLostPredicate, refuseShortCircuit } from "./lost-predicates.js";

type Named = (readonly [name: string, syntax: Syntax])[];

/** A step over one expression: a callback over the columns, or a column that needs none. */
export function withExpression(
  argument: unknown,
  step: string,
  build: (input: Plan, syntax: Syntax) => Plan,
): (draft: Draft) => Draft {
  return authored(argument, (result) => single(result, step), build);
}

/** A step over an object of expressions, or a callback that gives one. */
export function withExpressions(
  argument: unknown,
  step: string,
  build: (input: Plan, items: Named) => Plan,
): (draft: Draft) => Draft {
  const read = (result: unknown): Named => {
    if (!isPlainObject(result))
      throw invalidArgument(`The columns of ${step}`, "an object, as in ($) => ({ name: $.name })", result);
    return Object.entries(result).map(([column, value]) => [column, single(value, step)]);
  };
  return authored(argument, read, build);
}

/** A copy of a list of columns, which must not be empty. One name stands for a list of it. */
export function keyList(keys: unknown, step: string): string[] {
  if (typeof keys === "string") return [keys];
  if (checked(keys as string[], "names", `The columns of ${step}`).length === 0)
    throw invalidArgument(`The columns of ${step}`, "at least one name", keys);
  return [...(keys as string[])];
}

/** A step over a key: a name, a list of names, or a callback that gives expressions. Undefined stands for all columns. */
export function withKeys(
  keys: unknown,
  step: string,
  build: (input: Plan, keys: readonly Syntax[] | undefined) => Plan,
): (draft: Draft) => Draft {
  if (typeof keys === "function") return authored(keys, (result) => listed(result, step).map(keySyntax), build);
  const names = keyNames(keys, step);
  return (draft) => derive([draft], (input) => build(input, names));
}

/** A step over a key and an ordering, which is a list of sort keys or a callback that gives them. */
export function withKeysAndOrdering(
  keys: unknown,
  orderBy: unknown,
  step: string,
  build: (input: Plan, keys: readonly Syntax[] | undefined, ordering: readonly SortSyntax[]) => Plan,
): (draft: Draft) => Draft {
  if (Array.isArray(orderBy)) {
    const ordering = orderBy.map(sortSyntax);
    return withKeys(keys, step, (input, by) => build(input, by, ordering));
  }
  if (typeof orderBy !== "function")
    throw invalidArgument("The option orderBy", 'a list, as in [desc("at"), "id"], or a callback', orderBy);
  const both = ($: object): [Syntax[] | undefined, SortSyntax[]] => [
    typeof keys === "function" ? listed(keys($), step).map(keySyntax) : keyNames(keys, step),
    listed(orderBy($), "orderBy").map(sortSyntax),
  ];
  return authored(
    both,
    (result) => result as ReturnType<typeof both>,
    (input, [by, ordering]) => build(input, by, ordering),
  );
}

function keyNames(keys: unknown, step: string): Syntax[] | undefined {
  return keys === undefined ? undefined : keyList(keys, step).map(name);
}

/** A step over the arguments of `orderBy`: keys, and callbacks that give keys. */
export function withOrdering(
  keys: readonly unknown[],
  build: (input: Plan, keys: readonly SortSyntax[]) => Plan,
): (draft: Draft) => Draft {
  const all = ($: object): unknown[] => keys.flatMap((key) => (typeof key === "function" ? key($) : [key]));
  return authored(all, (result) => listed(result, "orderBy").map(sortSyntax), build);
}

export function listed(result: unknown, step: string): unknown[] {
  const keys = Array.isArray(result) ? result : [result];
  if (keys.length === 0) throw invalidArgument(`The keys of ${step}`, "at least one column", keys);
  return keys;
}

export function single(value: unknown, step: string): Syntax {
  if (isColumn(value)) return syntaxOf(value);
  throw invalidArgument(
    `An expression of ${step}`,
    "a column, such as $.name, lit(1) or expr(...); for a function of the row, use filter or map",
    value,
  );
}

/** Runs the callback once, now, so that it sees its variables as they are at the call. */
export function authored<Result>(
  argument: unknown,
  read: (result: unknown) => Result,
  build: (input: Plan, result: Result) => Plan,
): (draft: Draft) => Draft {
  if (typeof argument === "function") refuseShortCircuit(argument.toString());
  return (draft) => {
    let spread = false;
    const names = (): string[] => {
      if (!draft.immediate)
        throw new RowcastError(
          "INVALID_EXPRESSION",
          "The columns cannot be listed before their types are learnt. Name them, or pass a schema.",
        );
      spread = true;
      return resolveNow(draft).fields.map((field) => field.name);
    };
    const [result, lost] = watchUnused(() =>
      read(typeof argument === "function" ? argument(columns(names)) : argument),
    );
    const suspects = lost.filter((syntax) => !(spread && syntax.kind === "name"));
    return derive([draft], (input) => {
      for (const syntax of suspects) refuseLostPredicate(syntax, input.fields);
      return build(input, result);
    });
  };
}

/** The `$` of a callback. */
function columns(names: () => string[]): object {
  return new Proxy(
    {},
    {
      get: (_, key) => (typeof key === "string" ? new Column(name(key)) : undefined),
      ownKeys: names,
      getOwnPropertyDescriptor: () => ({ enumerable: true, configurable: true }),
    },
  );
}
