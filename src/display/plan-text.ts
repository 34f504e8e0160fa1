import { type Expression, expressionChildren } from "../expression/expression.js";
import { printExpression, printSortKey } from "../expression/print.js";
import type { NodeOf, Plan } from "../plan/nodes.js";
import { inputsOf } from "../plan/traverse.js";

const names = ({ fields }: Plan, from = 0): string =>
  fields
    .slice(from)
    .map(({ name }) => name)
    .join(", ");

const list = (expressions: readonly Expression[]): string => expressions.map(printExpression).join(", ");

const LABELS: { readonly [Kind in Plan["kind"]]: (node: NodeOf<Kind>) => string } = {
  local: (node) => `Rows [${names(node)}]`,
  range: (node) => `Range ${node.count}`,
  scan: (node) => `Read ${node.source.format} ${node.source.paths.map(withoutSecrets).join(", ")} [${names(node)}]`,
  imported: (node) => `Import from ${node.engine}`,
  external: (node) => node.label,
  project: ({ fields, expressions }) =>
    `Project ${expressions
      .map(printExpression)
      .map((text, i) => (text === fields[i].name ? text : `${text} AS ${fields[i].name}`))
      .join(", ")}`,
  filter: ({ predicate, guard }) =>
    guard ? `Expect ${printExpression(expressionChildren(predicate)[0])}` : `Filter ${printExpression(predicate)}`,
  generate: (node) =>
    `Generate ${node.position ? "pos" : ""}${node.inline ? "inline" : "explode"}${node.outer ? "_outer" : ""}(${printExpression(node.source)})`,
  replicate: ({ count }) =>
    `Replicate ${printExpression(count.kind === "call" && count.fn.name === "copies" ? count.args[0] : count)}`,
  closure: (node) => `Closure ${node.stage.kind}`,
  oversample: (node) => `Oversample ${node.column}`,
  dedupe: ({ keys, keep, orderBy }) =>
    keep === "all"
      ? `Expect unique [${list(keys)}]`
      : `Deduplicate [${list(keys)}] keep ${keep}${orderBy.length > 0 ? ` by ${orderBy.map(printSortKey).join(", ")}` : ""}`,
  sort: (node) => `Sort ${node.keys.map(printSortKey).join(", ")}`,
  limit: ({ count, offset }) =>
    [Number.isFinite(count) && `Limit ${count}`, offset > 0 && `Offset ${offset}`].filter(Boolean).join(" ") ||
    "Offset 0",
  sample: ({ from, until, strata }) =>
    `Sample ${strata ? `by ${strata.column.name}` : from > 0 ? `${from} to ${until}` : until}`,
  repartition: (node) => `Repartition ${[node.partitions ?? [], node.columns].flat().join(", ")}`,
  cache: () => "Cache",
  window: (node) => `Window ${node.calls.map(({ call }) => printExpression(call)).join(", ")}`,
  aggregate: (node) => `Aggregate [${node.keys.join(", ")}] ${node.calls.map(printExpression).join(", ")}`,
  union: () => "Union",
  set: ({ operation, all }) => (operation === "intersect" ? "Intersect" : "Except") + (all ? " all" : ""),
  join({ how, keys, condition }) {
    const pairs = keys.map(({ left, right }) => [...new Set([left, right].map(printExpression))].join(" = "));
    return `Join ${how} [${pairs.join(", ")}]${condition ? ` on ${printExpression(condition)}` : ""}`;
  },
};

/** The hidden column in which a step over objects carries each one whole. */
const OBJECT_COLUMN = /`?\0(other )?row`?/g;

/** Hides the user and password of an address, and any query, which may hold a signature. */
export function withoutSecrets(path: string): string {
  return /^\w{2,}:\/\//.test(path) ? path.replace(/\/\/[^/:]*:.*@/, "//***@").replace(/\?\w[\w-]*=.*/, "?***") : path;
}

/** One line per step, in the order that rows flow. The second input of a step stands indented above it. */
export function planText(root: Plan, rowsOut?: ReadonlyMap<Plan, number>, indent = ""): string {
  const chain: Plan[] = [];
  for (let node: Plan | undefined = root; node; node = inputsOf(node)[0]) chain.push(node);
  const lines = chain.reverse().map((node) => {
    const inputs = inputsOf(node);
    const side = node.kind === "imported" ? node.origin : inputs[1];
    const into = inputs.length > 0 ? `in: ${inputs.map((input) => rowsOut?.get(input)).join(" + ")}, ` : "";
    const counts = rowsOut?.has(node) ? `  (rows ${into}out: ${rowsOut.get(node)})` : "";
    const label = (LABELS[node.kind] as (node: Plan) => string)(node).replace(OBJECT_COLUMN, "*");
    return `${side ? planText(side, rowsOut, `${indent}    `) : ""}${indent}${label}${counts}\n`;
  });
  return lines.join("");
}
