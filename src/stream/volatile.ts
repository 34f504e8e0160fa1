import { forAction } from "../expression/action.js";
import type { Expression } from "../expression/expression.js";
import type { Fix } from "../plan/rewrites/volatile.js";

/** Gives every chunk of one batch the same current time. */
export function forBatch(): Fix {
  const fix = forAction();
  return (expression) => fix(withoutSeeds(expression));
}

/** With its seed, `rand` would repeat its numbers in each chunk. Spark too replaces the seed in each batch. */
function withoutSeeds(expression: Expression): Expression {
  if (expression.kind === "lambda") return { ...expression, body: withoutSeeds(expression.body) };
  if (expression.kind !== "call") return expression;
  return { ...expression, args: expression.fn.name === "rand" ? [] : expression.args.map(withoutSeeds) };
}
