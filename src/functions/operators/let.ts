import { operator } from "../define.js";
import type { Body } from "../lambdas/rules.js";

/** Applies a lambda to a value, which is thus evaluated once. Only the binder calls it. */
export const letIn = operator("(let)", {
  arity: [2, 2],
  receives: "nulls",
  total: true,
  type: ([, lambda]) => ({ returns: lambda.type }),
  js: () => (value: unknown, body: Body) => body(value),
  duckdb: ([value], _, sql) => sql.apply(1, value),
  spark: ([value], _, sql) => sql.apply(1, value),
});
