import { type Call, type Expression, expressionChildren } from "./expression.js";

/** Whether the expression holds a call that `forAction` must fix: of the current time, or of a random seed. */
export function needsAction(expression: Expression): boolean {
  return (
    (expression.kind === "call" && expression.fn.perAction !== undefined) ||
    expressionChildren(expression).some(needsAction)
  );
}

/** Gives a function that fixes such calls for one action. A call that a plan holds twice is fixed once. */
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
