import { call } from "../../expression/syntax.js";
import { checked, invalidArgument } from "../../plan/arguments.js";
import { aggregate, pivot } from "../../plan/steps/aggregate.js";
import type { Draft } from "../planning/draft.js";
import { derive } from "../planning/resolve.js";
import { withExpression, withExpressions } from "./callbacks.js";

type Next = (change: (draft: Draft) => Draft) => unknown;

/** What `groupBy` gives. Its types and docs are in types/. */
export class Groups {
  readonly #keys: readonly string[];
  readonly #next: Next;

  constructor(keys: readonly string[], next: Next) {
    this.#keys = checked(keys, "names", "The arguments of groupBy");
    this.#next = next;
  }

  agg(aggregates: unknown): unknown {
    return this.#next(withExpressions(aggregates, "agg", (input, items) => aggregate(input, this.#keys, items)));
  }

  count(): unknown {
    return this.#next((draft) => derive([draft], (input) => aggregate(input, this.#keys, [["count", call("count")]])));
  }

  pivot(column: string, values: readonly unknown[]): { agg(aggregate: unknown): unknown } {
    checked(column, "string", "The column of pivot");
    if (
      !Array.isArray(values) ||
      values.length === 0 ||
      values.some((value) => value === undefined || Object(value) === value)
    )
      throw invalidArgument("The values of pivot", "a list of texts, numbers or booleans", values);
    const listed = [...values];
    return {
      agg: (item) =>
        this.#next(withExpression(item, "agg", (input, syntax) => pivot(input, this.#keys, column, listed, syntax))),
    };
  }
}
