import type { Call, Expression, Variable } from "../../expression/expression.js";
import { MAX_DEPTH } from "../../expression/syntax.js";
import { callOf } from "./build.js";

/**
 * Evaluates each of these volatile calls once, where the expression holds it several times. That is how
 * `rand() BETWEEN 0.2 AND 0.4` is bound, and a column that a callback keeps in a variable.
 */
export function evaluatedOnce(expression: Expression, calls: Iterable<Call>): Expression {
  let result = expression;
  // No lambda that the user wrote has a parameter with such an id.
  let id = 2 * MAX_DEPTH;
  for (const call of calls) {
    const variable: Variable = { kind: "variable", id: id++, type: call.type };
    const [body, uses] = replaced(result, call, variable);
    if (uses > 1) result = callOf("(let)", [call, { kind: "lambda", parameters: [variable], body, type: body.type }]);
  }
  return result;
}

/** The expression with another in each place of the call, and the number of those places. */
export function replaced(expression: Expression, call: Call, by: Expression): [result: Expression, uses: number] {
  let uses = 0;
  // Parts without the call stay the same objects, by which the other volatile calls are known.
  const visit = (part: Expression): Expression => {
    const before = uses;
    const result = rebuilt(part);
    return uses === before ? part : result;
  };
  const rebuilt = (part: Expression): Expression => {
    if (part.kind === "lambda") return { ...part, body: visit(part.body) };
    if (part !== call) return part.kind === "call" ? { ...part, args: part.args.map(visit) } : part;
    uses++;
    return by;
  };
  return [visit(expression), uses];
}
