import { type Call, canFail, columnsOf, type Expression, isVolatile } from "../expression/expression.js";
import { callOf } from "./bind/build.js";
import { conjunction, readsOnly } from "./expressions.js";
import type { JoinKey, JoinNode } from "./nodes.js";

type Sides = Pick<JoinNode, "left" | "right">;

/** The operands of a comparison of one side of a join with the other, the left's first. */
export function comparedSides(conjunct: Expression, { left, right }: Sides): readonly Expression[] | undefined {
  if (conjunct.kind !== "call" || !/^([<>!]?=|<|>|<=>)$/.test(conjunct.fn.name) || isVolatile(conjunct))
    return undefined;
  if (conjunct.args.some((arg) => columnsOf(arg).size === 0)) return undefined;
  const [a, b] = conjunct.args;
  return [conjunct.args, [b, a]].find(([ours, theirs]) => readsOnly(ours, left) && readsOnly(theirs, right));
}

/** The hash key that a conjunct stands for, if it equates the two sides. */
export function keyOf(conjunct: Expression, sides: Sides): JoinKey | undefined {
  const [left, right] = comparedSides(conjunct, sides) ?? [];
  const name = left && (conjunct as Call).fn.name;
  return name === "=" || name === "<=>" ? { left, right, nullSafe: name === "<=>" } : undefined;
}

/** Splits a condition into hash keys and the rest. */
export function splitCondition(conjuncts: readonly Expression[], sides: Sides): Pick<JoinNode, "keys" | "condition"> {
  const keys: JoinKey[] = [];
  const rest: Expression[] = [];
  // A key is computed for every row of its side, so one that can fail stays behind the tests that were written before it.
  const guarded = (key: Expression, side: Sides["left"]): Expression => {
    const guard = canFail(key) && conjunction(rest.filter((earlier) => readsOnly(earlier, side)));
    return guard ? callOf("when", [guard, key]) : key;
  };
  for (const conjunct of conjuncts) {
    const key = keyOf(conjunct, sides);
    if (key) keys.push({ ...key, left: guarded(key.left, sides.left), right: guarded(key.right, sides.right) });
    else rest.push(conjunct);
  }
  return { keys, condition: conjunction(rest) };
}
