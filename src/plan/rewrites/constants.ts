import { type Expression, type Literal, literal } from "../../expression/expression.js";
import { isTemporal } from "../../schema/common-type.js";
import { isNumeric } from "../../schema/data-type.js";

/**
 * Computes the parts of an expression that are constant numbers or times, such as `current_date() - INTERVAL 7 DAYS`.
 * They then cannot fail, so their filter may move into a scan. One that does fail stays, to fail only if a row reaches it.
 */
export function foldConstants(expression: Expression): Expression {
  if (expression.kind !== "call") return expression;
  const args = expression.args.map(foldConstants);
  const call = args.every((arg, i) => arg === expression.args[i]) ? expression : { ...expression, args };
  const { fn, type } = call;
  const foldable = !fn.volatile && !fn.receives && (isNumeric(type) || isTemporal(type));
  if (!foldable || !args.every((arg): arg is Literal => arg.kind === "literal" && arg.value !== null)) return call;
  try {
    return literal(fn.js(call)(...args.map(({ value }) => value as never)), type);
  } catch {
    return call;
  }
}
