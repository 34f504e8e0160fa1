import type { Plan } from "./nodes.js";

export function inputsOf(plan: Plan): readonly Plan[] {
  if ("input" in plan) return [plan.input];
  return "left" in plan ? [plan.left, plan.right] : ("inputs" in plan && plan.inputs) || [];
}

/** The same node over other inputs, which must have the layouts of the old ones. */
export function withInputs<P extends Plan>(plan: P, inputs: readonly Plan[]): P {
  const [first, second] = inputs;
  if ("input" in plan) return plan.input === first ? plan : { ...plan, input: first };
  if ("left" in plan)
    return plan.left === first && plan.right === second ? plan : { ...plan, left: first, right: second };
  return inputsOf(plan).every((input, i) => input === inputs[i]) ? plan : { ...plan, inputs };
}

/** Each node of a graph once, inputs first. It keeps its own stack, since a pipeline may be thousands of steps deep. */
export function postOrder<Node>(root: Node, inputs: (node: Node) => readonly Node[]): Node[] {
  const order: Node[] = [];
  const seen = new Set<Node>([root]);
  const stack = [{ node: root, waiting: inputs(root), next: 0 }];
  while (stack.length > 0) {
    const top = stack[stack.length - 1];
    if (top.next === top.waiting.length) {
      order.push(top.node);
      stack.pop();
      continue;
    }
    const node = top.waiting[top.next++];
    if (!seen.has(node)) stack.push({ node, waiting: inputs(node), next: 0 });
    seen.add(node);
  }
  return order;
}

/** Computes a value for each node from those of its inputs. */
export function fold<Result>(root: Plan, visit: (node: Plan, inputs: Result[]) => Result): Result {
  const results = new Map<Plan, Result>();
  for (const node of postOrder(root, inputsOf)) {
    results.set(
      node,
      visit(
        node,
        inputsOf(node).map((input) => results.get(input) as Result),
      ),
    );
  }
  return results.get(root) as Result;
}

/** Every node, also those that other engines run on the plan's behalf. */
export function allNodes(root: Plan): Plan[] {
  return postOrder(root, (node) => (node.kind === "imported" ? [node.origin] : inputsOf(node)));
}
