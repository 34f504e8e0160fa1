import { columnsOf, type Expression, literal } from "../../expression/expression.js";
import type { Field } from "../../schema/data-type.js";
import type { Plan } from "../nodes.js";
import { computes, expressionsOf, traitsOf } from "../traits.js";
import { fold, inputsOf, postOrder, withInputs } from "../traverse.js";
import { arranged, someNode } from "./walk.js";

/**
 * Column pruning: an unused column is not computed, and holds null. `kept` are the root's fields that count as used.
 */
export function prune(root: Plan, kept: readonly Field[] = root.fields): Plan {
  if (!someNode(root, (node) => computes(node) && (node !== root || kept !== root.fields))) return root;
  const uses = new Map<Plan, Set<string>>([[root, new Set(kept.map(({ name }) => name))]]);
  for (const node of postOrder(root, inputsOf).reverse()) {
    const reads = columnsRead(node, uses.get(node) as Set<string>);
    for (const input of inputsOf(node)) {
      const used = uses.get(input) ?? new Set();
      for (const { name } of input.fields) if (reads?.has(name) ?? true) used.add(name);
      uses.set(input, used);
    }
  }
  return fold(root, (node, inputs) => pruned(withInputs(node, inputs), uses.get(node) as Set<string>));
}

/** Of the items that give a node's last fields, those whose field is used. */
function live<Item>(items: readonly Item[], { fields }: Plan, used: ReadonlySet<string>): Item[] {
  return items.filter((_, i) => used.has(fields[fields.length - items.length + i].name));
}

/** The columns of its inputs that a node needs, or undefined for all. */
function columnsRead(node: Plan, used: ReadonlySet<string>): ReadonlySet<string> | undefined {
  const names = traitsOf(node).reads(node, used);
  if (!names) return undefined;
  return expressionsOf(withoutUnused(node, used)).reduce((all, each) => columnsOf(each, all), new Set(names));
}

/** The node with only the expressions and calls of its used fields. It serves only to list them. */
function withoutUnused(node: Plan, used: ReadonlySet<string>): Plan {
  if (node.kind === "project") return { ...node, expressions: live(node.expressions, node, used) };
  return "calls" in node ? ({ ...node, calls: live<unknown>(node.calls, node, used) } as Plan) : node;
}

function blank(expression: Expression): Expression {
  return expression.kind === "call" ? literal(null, expression.type) : expression;
}

function pruned(node: Plan, used: ReadonlySet<string>): Plan {
  const { fields } = node;
  if (!computes(node) || fields.every(({ name }) => used.has(name))) return node;
  switch (node.kind) {
    case "project":
      return {
        ...node,
        expressions: node.expressions.map((expression, i) =>
          used.has(fields[i].name) ? expression : blank(expression),
        ),
      };
    case "aggregate": {
      const calls = live(node.calls, node, used);
      // Without keys, one call must stay to make the one row.
      if (calls.length + node.keys.length === 0)
        return {
          ...node,
          calls: node.calls.map((call) => ({ ...call, args: call.args.map(blank), filter: undefined })),
        };
      return arranged(
        { ...node, calls, fields: fields.filter(({ name }, i) => i < node.keys.length || used.has(name)) },
        fields,
      );
    }
    case "window": {
      const calls = live(node.calls, node, used);
      if (calls.length === node.calls.length) return node;
      const rest = fields.filter(({ name }, i) => i < node.input.fields.length || used.has(name));
      return arranged(calls.length > 0 ? { ...node, calls, fields: rest } : node.input, fields);
    }
    case "replicate": {
      if (used.has(fields[fields.length - 1].name)) return node;
      return arranged({ ...node, index: false, fields: node.input.fields, scalar: node.input.scalar }, fields);
    }
    default:
      return node;
  }
}
