import { canFail, type Expression, expressionChildren } from "../../../expression/expression.js";
import type { ProjectNode } from "../../../plan/nodes.js";
import type { Builder } from "../builder.js";
import { scopeOf } from "../layer.js";
import type { Relation, Value } from "../relation.js";
import { isShort } from "../render.js";

type Values = ReadonlyMap<string, Value>;

/**
 * Merges a projection into the one before it, unless that would repeat work, hide an error, nest too deep, or bind a
 * merged value through a lambda, which runs slowly and which Spark's analyser resolves only one level at a time.
 */
export function project(builder: Builder, node: ProjectNode, relation: Relation): Relation {
  const { renderer, dialect } = builder;
  const { fields } = node.input;
  const byName = ({ values }: Relation): Values => new Map(fields.map(({ name }, i) => [name, values[i]]));
  const over = (input: Relation): [Relation, bindings: number] => {
    const [known, scope, before] = [byName(input), scopeOf(input, fields), renderer.bindings];
    const values = node.expressions.map((expression): Value => {
      if (expression.kind === "column") return known.get(expression.name) as Value;
      return {
        sql: renderer.render(expression, scope),
        depth: depthOf(expression, known),
        fallible: canFail(expression) || readsFallible(expression, known),
      };
    });
    return [{ ...input, values }, renderer.bindings - before];
  };
  if (!merges(node.expressions, byName(relation), dialect.limits.depth)) return over(builder.plain(relation))[0];
  const [merged, bindings] = over(relation);
  if (bindings === 0) return merged;
  const [apart, needed] = over(builder.plain(relation));
  return needed < bindings ? apart : merged;
}

function merges(expressions: readonly Expression[], values: Values, deepest: number): boolean {
  const used = new Set<Value>();
  const inlines = (expression: Expression, always: boolean): boolean => {
    if (expression.kind === "column") {
      const value = values.get(expression.name) as Value;
      const repeated = used.has(value);
      used.add(value);
      return (always || !value.fallible) && (!repeated || isShort(value.sql));
    }
    const lazy = expression.kind === "call" && expression.fn.receives === "lazy";
    // A lazy function may skip its later arguments, and a lambda runs any number of times.
    return expressionChildren(expression).every((child, i) =>
      inlines(child, always && expression.kind !== "lambda" && (!lazy || i === 0)),
    );
  };
  return expressions.every(
    (expression) =>
      inlines(expression, true) && (expression.kind === "column" || depthOf(expression, values) <= deepest),
  );
}

function depthOf(expression: Expression, values: Values): number {
  if (expression.kind === "column") return (values.get(expression.name) as Value).depth;
  return 1 + expressionChildren(expression).reduce((most, child) => Math.max(most, depthOf(child, values)), 0);
}

function readsFallible(expression: Expression, values: Values): boolean {
  if (expression.kind === "column") return (values.get(expression.name) as Value).fallible;
  return expressionChildren(expression).some((child) => readsFallible(child, values));
}
