import { canFail, columnRef, columnsOf, type Expression, isVolatile, literal } from "../../expression/expression.js";
import { INT, LONG } from "../../schema/data-type.js";
import { callOf, converted } from "../bind/build.js";
import type { GenerateNode, Plan } from "../nodes.js";
import { computes } from "../traits.js";
import { project, someNode } from "./walk.js";

/** `explode(array_repeat(x, n))` becomes a replicate, and builds no array. */
export function repeatAsReplicate(node: GenerateNode): Plan {
  const source = definitionOf(node.source, node.input);
  if (node.outer || node.inline || source.kind !== "call" || source.fn.name !== "array_repeat") return node;
  const [item, narrowed] = source.args;
  // With no array to fill, the count need not fit an INT.
  const times = narrowed.kind === "call" && narrowed.fn.name === "convert" ? narrowed.args[0] : narrowed;
  const own = node.input.fields;
  const element = node.fields[node.fields.length - 1];
  const input = project(node.input, [...own, element], [...own.map(columnRef), item]);
  // `greatest` skips a null, which gives no row, as a negative count does.
  const copies = callOf("greatest", [converted(times, LONG), literal(0, LONG)]);
  // An error in the item, or in a column that it reads, must be raised even if nothing uses it, so the count evaluates
  // it.
  const risky = canFail(item) || (item.kind !== "literal" && someNode(node.input, computes));
  const count = risky ? callOf("if", [callOf("isnull", [columnRef(element)]), copies, copies]) : copies;
  if (!node.position) return { kind: "replicate", fields: node.fields, scalar: false, input, count, index: false };
  const index = { name: node.fields[own.length].name, type: LONG };
  const copied: Plan = {
    kind: "replicate",
    fields: [...input.fields, index],
    scalar: false,
    input,
    count,
    index: true,
  };
  return project(copied, node.fields, [...own.map(columnRef), converted(columnRef(index), INT), columnRef(element)]);
}

/** The expression that the step before computed a column from, if it could as well be computed here. */
function definitionOf(source: Expression, input: Plan): Expression {
  if (source.kind !== "column" || input.kind !== "project") return source;
  const definition = input.expressions[input.fields.findIndex(({ name }) => name === source.name)];
  const used = columnsOf(definition);
  const unchanged = input.expressions.every((value, i) => {
    const { name } = input.fields[i];
    return !used.has(name) || (value.kind === "column" && value.name === name);
  });
  return unchanged && !isVolatile(definition) ? definition : source;
}
