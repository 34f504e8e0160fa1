import {
  type AggregateCall,
  columnsOf,
  type Expression,
  literal,
  type RankingCall,
} from "../../expression/expression.js";
import type { Field } from "../../schema/data-type.js";
import type { Plan } from "../nodes.js";
import { fold, inputsOf, postOrder, withInputs } from "../traverse.js";
import { arranged, someNode } from "./walk.js";

/**
 * Takes out the work for every column that nothing uses; the column stays, and holds null. `kept` are the root's fields
 * that count as used.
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

/** Whether a node has work that is done only for its columns' sake. */
export function computes(node: Plan): boolean {
  if (node.kind === "project") return node.expressions.some(({ kind }) => kind === "call");
  return node.kind === "window" || node.kind === "aggregate" || (node.kind === "replicate" && node.index);
}

/** Of the items that give a node's last fields, those whose field is used. */
function live<Item>(items: readonly Item[], { fields }: Plan, used: ReadonlySet<string>): Item[] {
  return items.filter((_, i) => used.has(fields[fields.length - items.length + i].name));
}

function argumentsOf(call: AggregateCall | RankingCall): readonly Expression[] {
  return call.kind === "aggregate" && call.filter ? [...call.args, call.filter] : call.args;
}

/** The columns of its inputs that a node needs, or undefined for all. */
function columnsRead(node: Plan, used: ReadonlySet<string>): ReadonlySet<string> | undefined {
  const reading = (names: Iterable<string>, expressions: readonly Expression[] = []): Set<string> =>
    expressions.reduce((all, expression) => columnsOf(expression, all), new Set(names));
  switch (node.kind) {
    case "project":
      return reading([], live(node.expressions, node, used));
    case "aggregate":
      return reading(node.keys, live(node.calls, node, used).flatMap(argumentsOf));
    case "window":
      return reading(
        used,
        live(node.calls, node, used).flatMap(({ call, partitionBy, orderBy }) => [
          ...argumentsOf(call),
          ...partitionBy,
          ...orderBy.map(({ by }) => by),
        ]),
      );
    case "filter":
      return reading(used, [node.predicate]);
    case "generate":
      return reading(used, [node.source]);
    case "replicate":
      return reading(used, [node.count]);
    case "sort":
      return reading(
        used,
        node.keys.map(({ by }) => by),
      );
    case "dedupe":
      return reading(
        [...used, ...node.keys],
        node.orderBy.map(({ by }) => by),
      );
    case "oversample":
      return reading([...used, node.column]);
    case "join":
      return reading([...used, ...node.keys]);
    case "limit":
    case "sample":
    case "repartition":
    case "union":
      return used;
    default:
      return undefined;
  }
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
