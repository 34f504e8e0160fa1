import type { NodeOf, Plan } from "../../plan/nodes.js";
import { inputsOf, postOrder } from "../../plan/traverse.js";
import type { Builder, Snapshot } from "./builder.js";
import type { Relation } from "./relation.js";
import { aggregate } from "./steps/aggregate.js";
import { join, union } from "./steps/combine.js";
import { dedupe, set } from "./steps/dedupe.js";
import { generate, oversample, replicate } from "./steps/multiply.js";
import { project } from "./steps/project.js";
import { filter, limit, sample, sort } from "./steps/rows.js";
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
  /** Stores the rows of a statement that has grown too long, and gives a short SELECT of them, in the same flow. */
  store(snapshot: Snapshot): Promise<string>;
}

type Step<Kind extends Plan["kind"]> = (builder: Builder, node: NodeOf<Kind>, ...inputs: Relation[]) => Relation;
type HostKind = "local" | "range" | "scan" | "imported" | "external" | "closure" | "cache" | "repartition";

const STEPS: { [Kind in Exclude<Plan["kind"], HostKind>]: Step<Kind> } = {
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
  const ways = new Map<Plan, Takeover>();
  const order = postOrder(root, (node) => {
    const way = host.takeOver(node) ?? shared(builder, node);
    ways.set(node, way);
    return way.inputs ?? [];
  });
  const relations = new Map<Plan, Relation>();
  for (const node of order) {
    const way = ways.get(node) as Takeover;
    let relation = await way.build((way.inputs ?? []).map((input) => relations.get(input) as Relation));
    if (relation.selects > builder.dialect.limits.selects && node !== root) {
      const snapshot = builder.snapshot(relation);
      relation = builder.source(await host.store(snapshot), snapshot.width, snapshot.order);
    }
    relations.set(node, relation);
  }
  return relations.get(root) as Relation;
}

function shared(builder: Builder, node: Plan): Takeover {
  const step = STEPS[node.kind as keyof typeof STEPS] as Step<Plan["kind"]>;
  return { inputs: inputsOf(node), build: (inputs) => step(builder, node, ...inputs) };
}
