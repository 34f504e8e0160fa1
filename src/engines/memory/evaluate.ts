import type { Expression } from "../../expression/expression.js";
import type { Layout, Row } from "../../schema/data-type.js";
import { canGenerate, generateOnce, quoted } from "../codegen.js";

export type Evaluator = (row: unknown) => unknown;
type Apply = (...values: unknown[]) => unknown;

/** Reads one column. A generated reader has an inline cache to itself, which all the closures would share. */
export function columnReader(name: string, { scalar }: Layout): Evaluator {
  if (scalar) return (row) => row;
  return canGenerate() ? generateOnce(`return r=>r[${quoted(name)}]`) : (row) => (row as Row)[name];
}

/** Returns a row's values, in the order of its fields. */
export function valuesReader(layout: Layout): (row: unknown) => unknown[] {
  return together(layout.fields.map(({ name }) => columnReader(name, layout)));
}

export function together(parts: readonly Evaluator[]): (row: unknown) => unknown[] {
  return (row) => parts.map((part) => part(row));
}

/** An expression as a tree of closures. `variables` holds the current values of the lambdas' parameters. */
export function evaluator(expression: Expression, layout: Layout, variables: unknown[] = []): Evaluator {
  switch (expression.kind) {
    case "column":
      return columnReader(expression.name, layout);
    case "literal":
      return () => expression.value;
    case "variable":
      return () => variables[expression.id];
    case "lambda": {
      const { parameters } = expression;
      const body = evaluator(expression.body, layout, variables);
      return (row) =>
        (...values: unknown[]) => {
          for (let i = 0; i < parameters.length; i++) variables[parameters[i].id] = values[i];
          return body(row);
        };
    }
  }
  const { fn, args } = expression;
  const apply = fn.js(expression) as Apply;
  const parts = args.map((arg): Evaluator => {
    const part = evaluator(arg, layout, variables);
    return fn.receives === "lazy" && arg.kind !== "lambda" ? (row) => () => part(row) : part;
  });
  return (row) => {
    const values: unknown[] = [];
    for (const part of parts) {
      const value = part(row);
      if (value === null && !fn.receives) return null;
      values.push(value);
    }
    return apply(...values);
  };
}
