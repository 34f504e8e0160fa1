import { type Call, type Expression, expressionChildren } from "./expression.js";

/** Whether the expression reads the current time or needs a random seed. `forAction` turns both into constants. */
export function needsAction(expression: Expression): boolean {
  return (
    (expression.kind === "call" && expression.fn.perAction !== undefined) ||
    expressionChildren(expression).some(needsAction)
  );
}

/**
 * Returns a rewrite that fixes the time and the seeds for one action. A call that appears twice in a plan gets one
 * value.
 */
export function forAction(): (expression: Expression) => Expression {
  let now: Date | undefined;
  const done = new Map<Call, Expression>();
  const fixed = (expression: Expression): Expression => {
    if (!needsAction(expression)) return expression;
    if (expression.kind === "lambda") return { ...expression, body: fixed(expression.body) };
    const call = expression as Call;
    now ??= new Date();
    const result = done.get(call) ?? call.fn.perAction?.(call, now) ?? { ...call, args: call.args.map(fixed) };
    done.set(call, result);
    return result;
  };
  return fixed;
}
