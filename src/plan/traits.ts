import {
  type AggregateCall,
  canFail,
  type Expression,
  isVolatile,
  type RankingCall,
  type SortKey,
} from "../expression/expression.js";
import type { NodeOf, Plan } from "./nodes.js";
import { inputsOf } from "./traverse.js";

type Change = (expression: Expression) => Expression;

/** What rewrites and engines may assume about a kind of node. They look it up here, and keep no lists of kinds. */
export interface Traits<Node> {
  /** It gives the `same` rows as its input, any number for `each` row alone, or rows that depend on `other` rows. */
  readonly rows: "same" | "each" | "other";
  /**
   * Equal input rows give equal output rows, and further columns pass through. Copies can then be counted without being
   * made.
   */
  readonly copiesAlike: boolean;
  /** Whether the rows are sorted, given whether those of the first input are. */
  sorted(node: Node, input: boolean): boolean;
  /** Whether a filter that reads this column may run before the node instead of after it. */
  passesFilter(node: Node, column: string | undefined): boolean;
  /** Whether the first n rows come from the first n of the input, one each. */
  passesLimit(node: Node): boolean;
  /** The input columns that it needs to give the `used` ones, besides those in its expressions. Undefined is all. */
  reads(node: Node, used: ReadonlySet<string>): Iterable<string> | undefined;
  /** Whether it computes columns, which rewrites/prune.ts drops if they are unused. */
  computes(node: Node): boolean;
  /** The properties that hold expressions, with each expression changed. */
  expressions(node: Node, change: Change): Partial<Node>;
}

const never = (): boolean => false;
const always = (): boolean => true;
const asInput = (_: Plan, input: boolean): boolean => input;
const handedOn = (_: Plan, used: ReadonlySet<string>): Iterable<string> => used;

/** No rewrite crosses such a node. A new kind is safe with this row. */
const BARRIER = {
  rows: "other",
  copiesAlike: false,
  sorted: never,
  passesFilter: never,
  passesLimit: never,
  reads: () => undefined,
  computes: never,
  expressions: () => ({}),
} as const;

/** It keeps the order, and passes through the columns that it does not compute. */
const STEP = { ...BARRIER, sorted: asInput, reads: handedOn } as const;

const has = ({ fields }: Plan, column: string | undefined): boolean =>
  column === undefined || fields.some(({ name }) => name === column);
const isKey = (keys: readonly Expression[], column: string | undefined): boolean =>
  keys.some((key) => key.kind === "column" && key.name === column);
const sortKeys = (keys: readonly SortKey[], change: Change): SortKey[] =>
  keys.map((key) => ({ ...key, by: change(key.by) }));

function changedCall<Call extends AggregateCall | RankingCall>(call: Call, change: Change): Call {
  const filter = call.kind === "aggregate" && call.filter && { filter: change(call.filter) };
  return { ...call, args: call.args.map(change), ...filter };
}

const TRAITS: { readonly [Kind in Plan["kind"]]: Traits<NodeOf<Kind>> } = {
  local: { ...BARRIER, sorted: ({ sorted }) => sorted === true },
  range: BARRIER,
  scan: BARRIER,
  imported: { ...BARRIER, sorted: ({ sorted, origin }) => sorted ?? isSorted(origin) },
  external: BARRIER,
  project: {
    rows: "same",
    copiesAlike: true,
    sorted: asInput,
    passesFilter: always,
    passesLimit: always,
    reads: () => [],
    computes: ({ expressions }) => expressions.some(({ kind }) => kind === "call"),
    expressions: (node, change) => ({ expressions: node.expressions.map(change) }),
  },
  filter: {
    ...STEP,
    rows: "each",
    copiesAlike: true,
    passesFilter: ({ guard }) => !guard,
    expressions: (node, change) => ({ predicate: change(node.predicate) }),
  },
  generate: {
    ...STEP,
    rows: "each",
    copiesAlike: true,
    passesFilter: ({ input }, column) => has(input, column),
    expressions: (node, change) => ({ source: change(node.source) }),
  },
  replicate: {
    ...STEP,
    rows: "each",
    // A bad count is an error even in a row that a later step drops.
    passesFilter: ({ input, count }, column) => has(input, column) && !canFail(count),
    computes: ({ index }) => index,
    expressions: (node, change) => ({ count: change(node.count) }),
  },
  closure: {
    ...BARRIER,
    sorted: ({ stage }, input) => input && stage.kind !== "mapPartitions",
    passesLimit: ({ stage }) => stage.kind === "map",
  },
  oversample: { ...STEP, reads: ({ column }, used) => [...used, column] },
  dedupe: {
    ...STEP,
    passesFilter: ({ keys, check }, column) => !check && isKey(keys, column),
    expressions: ({ keys, orderBy, check }, change) => ({
      keys: keys.map(change),
      orderBy: sortKeys(orderBy, change),
      check: check && change(check),
    }),
  },
  sort: {
    ...STEP,
    rows: "same",
    copiesAlike: true,
    sorted: always,
    passesFilter: always,
    expressions: (node, change) => ({ keys: sortKeys(node.keys, change) }),
  },
  limit: STEP,
  sample: { ...STEP, reads: ({ strata }, used) => (strata ? [...used, strata.column.name] : used) },
  repartition: { ...STEP, rows: "same", copiesAlike: true, passesFilter: always, passesLimit: always },
  cache: { ...BARRIER, sorted: asInput },
  window: {
    ...STEP,
    passesFilter: ({ calls }, column) => calls.every(({ partitionBy }) => isKey(partitionBy, column)),
    computes: always,
    expressions: (node, change) => ({
      calls: node.calls.map(({ call, partitionBy, orderBy, frame }) => ({
        call: changedCall(call, change),
        partitionBy: partitionBy.map(change),
        orderBy: sortKeys(orderBy, change),
        frame,
      })),
    }),
  },
  aggregate: {
    ...BARRIER,
    passesFilter: ({ keys }, column) => keys.some((key) => key === column),
    reads: ({ keys }) => keys,
    computes: always,
    expressions: (node, change) => ({ calls: node.calls.map((call) => changedCall(call, change)) }),
  },
  union: { ...BARRIER, passesFilter: always, reads: handedOn },
  set: { ...BARRIER, sorted: asInput },
  join: {
    ...STEP,
    sorted: ({ how }, input) => input && how !== "right" && how !== "full",
    // To which side it goes is decided in rewrites/join.ts.
    passesFilter: ({ how }) => how !== "full",
    expressions: ({ keys, condition }, change) => ({
      keys: keys.map((key) => ({ ...key, left: change(key.left), right: change(key.right) })),
      condition: condition && change(condition),
    }),
  },
};

export function traitsOf(node: Plan): Traits<Plan> {
  return TRAITS[node.kind] as Traits<Plan>;
}

/** Whether a step treats each row on its own, so that it can run over one batch after another. */
export function isRowWise(node: Plan): node is Extract<Plan, { input: Plan }> {
  return traitsOf(node).rows !== "other" && node.kind !== "sort";
}

export function computes(node: Plan): boolean {
  return traitsOf(node).computes(node);
}

/** Whether the node exists to raise errors, as `expect` does. */
export function isGuard(node: Plan): boolean {
  return ("guard" in node && node.guard === true) || ("check" in node && node.check !== undefined);
}

/** Whether the node is a guard that must run to its end before a limit reads it. */
export function isEager(node: Plan): boolean {
  return "eager" in node && node.eager === true;
}

/** Whether an `orderBy` still holds for the plan's rows. */
export function isSorted(plan: Plan): boolean {
  for (let node: Plan | undefined = plan; node; node = inputsOf(node)[0]) {
    const { sorted } = traitsOf(node);
    if (sorted(node, false) === sorted(node, true)) return sorted(node, false);
  }
  return false;
}

export function expressionsOf(node: Plan): Expression[] {
  const found: Expression[] = [];
  traitsOf(node).expressions(node, (expression) => {
    found.push(expression);
    return expression;
  });
  return found;
}

export function withExpressions(node: Plan, change: Change): Plan {
  return { ...node, ...traitsOf(node).expressions(node, change) } as Plan;
}

/** Whether the node calls a function such as `uuid`, whose values depend on which rows it sees and how often. */
export function hasVolatile(node: Plan): boolean {
  return expressionsOf(node).some(isVolatile);
}
