import type { NodeOf, Plan } from "../../plan/nodes.js";
import { upstreamOf } from "../../plan/rewrites/guards.js";
import { isEager, isGuard } from "../../plan/traits.js";
import { inputsOf, postOrder } from "../../plan/traverse.js";
import type { Builder, Snapshot } from "./builder.js";
import type { Relation } from "./relation.js";
import { aggregate } from "./steps/aggregate.js";
import { dedupe, set } from "./steps/dedupe.js";
import { join } from "./steps/join.js";
import { generate, oversample, replicate } from "./steps/multiply.js";
import { project } from "./steps/project.js";
import { filter, limit, sample, sort } from "./steps/rows.js";
import { union } from "./steps/union.js";
import { window } from "./steps/window.js";

/** How an engine builds a node itself. Only the `inputs` that it names are lowered for it. */
export interface Takeover {
  readonly inputs?: readonly Plan[];
  build(inputs: readonly Relation[]): Promise<Relation> | Relation;
}

/** The engine's side of a lowering. */
export interface Host {
  readonly builder: Builder;
  /** Must take over sources, closures, `cache` and `repartition`, and may take over any other node. */
  takeOver(node: Plan): Takeover | undefined;
  /**
   * Stores the rows of a statement, and gives a short SELECT of them, in the same order. With `now` it must compute them
   * all; otherwise the statement has only grown too long.
   */
  store(snapshot: Snapshot, now: boolean): Promise<string>;
}

type Step<Kind extends Plan["kind"]> = (builder: Builder, node: NodeOf<Kind>, ...inputs: Relation[]) => Relation;
type HostKind = "local" | "range" | "scan" | "imported" | "external" | "closure" | "cache" | "repartition";
/** The nodes whose SQL both engines share. */
export type SharedNode = Exclude<Plan, NodeOf<HostKind>>;

const STEPS: { [Kind in SharedNode["kind"]]: Step<Kind> } = {
  project,
  filter,
  generate,
  replicate,
  oversample,
  dedupe,
  sort,
  limit,
  sample,
  window,
  aggregate,
  union,
  set,
  join,
};

/** Turns a plan into SQL. */
export async function lower(root: Plan, host: Host): Promise<Relation> {
  const { builder } = host;
  const builds = new Map<Plan, Takeover>();
  const order = postOrder(root, (node) => {
    const step = host.takeOver(node) ?? shared(builder, node);
    builds.set(node, step);
    return step.inputs ?? [];
  });
  // An engine skips one side of a join if the other is empty.
  const joined = upstreamOf(root, ({ kind }) => kind === "join" || kind === "set");
  const relations = new Map<Plan, Relation>();
  for (const node of order) {
    const step = builds.get(node) as Takeover;
    let relation = await step.build((step.inputs ?? []).map((input) => relations.get(input) as Relation));
    const now = isEager(node) || (isGuard(node) && joined.has(node));
    if (now || (relation.selects > builder.dialect.limits.selects && node !== root)) {
      const snapshot = builder.snapshot(relation);
      relation = builder.source(await host.store(snapshot, now), snapshot.width, snapshot.order);
    }
    relations.set(node, relation);
  }
  return relations.get(root) as Relation;
}

function shared(builder: Builder, node: Plan): Takeover {
  const step = STEPS[node.kind as keyof typeof STEPS] as Step<Plan["kind"]>;
  return { inputs: inputsOf(node), build: (inputs) => step(builder, node, ...inputs) };
}
