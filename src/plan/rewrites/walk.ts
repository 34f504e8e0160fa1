import { columnRef, type Expression, literal } from "../../expression/expression.js";
import type { Field } from "../../schema/data-type.js";
import type { Plan, ProjectNode } from "../nodes.js";
import { inputsOf, postOrder } from "../traverse.js";

/** How far a step moves toward the source. The bound keeps rewriting linear in the number of steps. */
export const FARTHEST_MOVE = 48;

/** Whether any node passes the test. On a plain chain of steps it allocates nothing. */
export function someNode(root: Plan, test: (node: Plan) => boolean): boolean {
  let node = root;
  for (; "input" in node; node = node.input) if (test(node)) return true;
  return "left" in node || "inputs" in node ? postOrder<Plan>(node, inputsOf).some(test) : test(node);
}

export function project(input: Plan, fields: readonly Field[], expressions: readonly Expression[]): ProjectNode {
  return { kind: "project", fields, scalar: false, input, expressions, fresh: false };
}

/** Returns `fields` from the input's columns of those names, with null for the rest. */
export function arranged(input: Plan, fields: readonly Field[]): Plan {
  const present = new Set(input.fields.map(({ name }) => name));
  const expressions = fields.map((field) => (present.has(field.name) ? columnRef(field) : literal(null, field.type)));
  return project(input, fields, expressions);
}
