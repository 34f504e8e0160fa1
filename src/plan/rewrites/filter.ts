import { canFail, columnsOf, type Expression, expressionChildren, isVolatile } from "../../expression/expression.js";
import { conjunction, conjunctsOf, substitute } from "../expressions.js";
import type { FilterNode, Plan, ProjectNode } from "../nodes.js";
import { expressionsOf, hasVolatile, traitsOf } from "../traits.js";
import { inputsOf, withInputs } from "../traverse.js";
import { foldConstants } from "./constants.js";
import { filterJoin } from "./join.js";
import { FARTHEST_MOVE } from "./walk.js";

/** The largest size, in nodes, that a conjunct may reach by inlining the definitions of its columns. */
const MAX_PARTS = 200;

/**
 * Pushes a filter down toward the source, conjunct by conjunct. As in Spark, it passes a projection that can fail, so
 * that `where("b != 0")` also protects an `a / b` before it. It never sees a row that an earlier step would have
 * dropped, unless it cannot fail.
 */
export function lowerFilter(node: FilterNode): Plan {
  if (node.guard || isVolatile(node.predicate)) return node;
  return filtered(node.input, conjunctsOf(foldConstants(node.predicate)));
}

export function filtered(plan: Plan, conjuncts: readonly Expression[], depth = FARTHEST_MOVE): Plan {
  const [input, rest] = depth > 0 && !hasVolatile(plan) ? moved(plan, conjuncts, depth) : [plan, conjuncts];
  const predicate = conjunction(rest);
  return predicate
    ? { kind: "filter", fields: plan.fields, scalar: plan.scalar, input: withTop(input, rest), predicate }
    : input;
}

/** Tells a `row_number` window how many rows of each partition its filter can keep. */
function withTop(node: Plan, conjuncts: readonly Expression[]): Plan {
  if (node.kind !== "window" || node.calls.length > 1 || node.calls[0].call.fn.name !== "row_number") return node;
  const bounds = conjuncts.flatMap((test) => {
    if (test.kind !== "call" || !/^(<=|<|=)$/.test(test.fn.name)) return [];
    const [number, bound] = test.args;
    const isNumber = number.kind === "column" && number.name === node.fields.at(-1)?.name;
    return isNumber && bound.kind === "literal" && typeof bound.value === "number" ? [bound.value] : [];
  });
  return bounds.length > 0 ? { ...node, top: Math.min(...bounds) } : node;
}

/** Pushes conjuncts below the plan's last node. Returns the new plan, and the conjuncts that could not pass. */
function moved(plan: Plan, conjuncts: readonly Expression[], depth: number): [Plan, readonly Expression[]] {
  const inputs = inputsOf(plan);
  // Each side of a union gets half the depth, or a plan that shares its inputs would double at every union.
  const left = plan.kind === "union" ? (depth >> 1) - 1 : depth - 1;
  const push = (input: Plan, some: readonly Expression[]): Plan => filtered(input, some, left);
  if (plan.kind === "join") return filterJoin(plan, conjuncts, push);
  const below: Expression[] = [];
  const rest: Expression[] = [];
  for (const conjunct of conjuncts) {
    const lowered = before(plan, conjunct, depth);
    // One that can fail may rely on the conjuncts before it.
    if (lowered && (rest.length === 0 || !canFail(lowered))) below.push(lowered);
    else rest.push(conjunct);
  }
  if (below.length === 0) return [plan, rest];
  const sides = inputs.map((input) => push(input, below));
  return [withInputs(plan, sides), rest];
}

/** The conjunct as it reads before the node, if it may and should run there. */
function before(node: Plan, conjunct: Expression, depth: number): Expression | undefined {
  const { passesFilter, rows } = traitsOf(node);
  const columns = [...columnsOf(conjunct)];
  if (!(columns.length > 0 ? columns : [undefined]).every((column) => passesFilter(node, column))) return undefined;
  const lowered = node.kind === "project" ? inlined(conjunct, node, depth) : conjunct;
  if (!lowered) return undefined;
  if (canFail(lowered)) {
    const seesSameRows = rows === "same" || node.kind === "union";
    return seesSameRows && worthMoving(node, columns, depth) ? lowered : undefined;
  }
  // Swapping with another filter gains nothing by itself.
  if (node.kind !== "filter") return lowered;
  return depth > 1 && before(node.input, lowered, depth - 1) ? lowered : undefined;
}

/** The conjunct over a projection's input. Computing a column twice pays only where it avoids an error. */
function inlined(conjunct: Expression, node: ProjectNode, depth: number): Expression | undefined {
  const columns = columnsOf(conjunct);
  const definitions = new Map(
    node.fields.flatMap(({ name }, i) => (columns.has(name) ? [[name, node.expressions[i]]] : [])),
  );
  const computed = [...definitions.values()].filter(({ kind }) => kind !== "column");
  if (computed.length === 0) return substitute(conjunct, definitions);
  // The parameters of nested lambdas would be mistaken for each other.
  if (!worthMoving(node, [...columns], depth) || (hasLambda(conjunct) && computed.some(hasLambda))) return undefined;
  const result = substitute(conjunct, definitions);
  return partsOf(result).length <= MAX_PARTS ? result : undefined;
}

/** Whether a filter that passes this node may reach a join or union, or protect an expression that can fail and that it does not read. */
function worthMoving(plan: Plan, columns: readonly string[], depth: number): boolean {
  const needed = new Set(columns);
  let node = plan;
  for (let left = depth; left > 0 && "input" in node; left--, node = node.input) {
    const { fields } = node;
    const own = expressionsOf(node).map((expression, i) => ({
      expression,
      read: node.kind === "project" && needed.has(fields[i].name),
    }));
    if (node.kind !== "filter" && own.some(({ expression, read }) => !read && canFail(expression))) return true;
    for (const { expression, read } of own) if (read) columnsOf(expression, needed);
  }
  return "left" in node;
}

function partsOf(expression: Expression): Expression[] {
  return [expression, ...expressionChildren(expression).flatMap(partsOf)];
}

function hasLambda(expression: Expression): boolean {
  return partsOf(expression).some(({ kind }) => kind === "lambda");
}
