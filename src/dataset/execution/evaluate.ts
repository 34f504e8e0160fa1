import type { Plan } from "../../plan/nodes.js";
import { countPlan } from "../../plan/rewrites/index.js";
import { someNode } from "../../plan/rewrites/walk.js";
import { limit, over } from "../../plan/steps/rows.js";
import { hasVolatile, isSorted } from "../../plan/traits.js";
import { postOrder } from "../../plan/traverse.js";
import { applyToObjects, objectsOf } from "../objects/step.js";
import type { CacheNeed, ClosureNeed, Draft, Need, Table, Typed } from "../planning/draft.js";
import { requirePortable, SAMPLE_ROWS, SchemaInference } from "../planning/inference.js";
import { buildTable, infersTypes } from "../planning/resolve.js";
import { asyncChunks, asyncMapChunks } from "./async.js";
import { type Chunk, Chunks, chunkOf, NO_COLUMNS } from "./chunks.js";
import { closureChunks, iterableChunks } from "./closures.js";
import type { ActionContext } from "./context.js";
import { chunksOf, firstChunk, flowOf, isFlow, type Rows, type Site } from "./flow.js";
import { drained, gather, gatherChunks, tableOf } from "./gather.js";
import { groupChunks } from "./groups.js";
import { pastGuard, withLateFields } from "./read-ahead.js";
import { shared } from "./shared.js";
import { applyStep } from "./steps.js";
import type { Task } from "./task.js";
import { declared, inferred, markingDecimals, type Typing, unchanged, verbatim } from "./typing.js";

/** How many of its input rows Spark is asked for, in turn, while a closure gives no results to infer types from. */
const REMOTE_SAMPLES = [SAMPLE_ROWS, 20 * SAMPLE_ROWS, Infinity];

/** A sample costs a job on the cluster, so what it showed is kept for later actions. */
const remoteInferences = new WeakMap<Draft, SchemaInference>();

export function siteOf(context: ActionContext, { backend, objects = false, async = false }: Draft): Site {
  return { context, backend, objects, async };
}

/** The rows of each root for one action. Every draft is evaluated once, however many steps use it. */
export function* evaluate(context: ActionContext, roots: readonly Draft[]): Task<Rows[]> {
  const drafts = yield* claimCaches(context, roots);
  const readers = new Map<Draft, number>();
  for (const draft of roots.concat(...drafts.map(inputsOf))) readers.set(draft, (readers.get(draft) ?? 0) + 1);
  const results = new Map<Draft, Rows[]>();
  const take = (draft: Draft): Rows => results.get(draft)?.pop() as Rows;
  const later = context.settings.yieldsRows ? laterSteps(roots[0]) : undefined;
  const limited = new Set<Draft>();
  for (const draft of [...drafts].reverse())
    if (draft.role === "limit" || limited.has(draft)) for (const input of draft.inputs) limited.add(input);
  for (const draft of drafts) {
    const site = { ...siteOf(context, draft), later: later?.get(draft), limited: limited.has(draft) };
    let rows = yield* evaluateStep(site, draft, inputsOf(draft).map(take));
    if (draft.role === "guard" && isFlow(rows)) rows = yield* pastGuard(site, draft, rows);
    const count = readers.get(draft) as number;
    results.set(draft, count === 1 ? [rows] : forEachReader(site, rows, count));
  }
  return roots.map(take);
}

/** The rows of one draft, given those of its inputs. */
export function evaluateStep(site: Site, draft: Draft, inputs: readonly Rows[]): Task<Rows> {
  const { needs } = draft;
  return needs ? (NEEDS[needs.kind] as Handler<Need>)(site, draft, inputs, needs) : step(site, draft, inputs);
}

/** For each draft in the chain that ends at the root and infers its types: the steps up to the next one, or the root. */
function laterSteps(root: Draft): Map<Draft, Draft[]> {
  const later = new Map<Draft, Draft[]>();
  let steps: Draft[] = [];
  for (let draft: Draft | undefined = root; draft?.backend.name === "memory"; draft = draft.inputs[0]) {
    const { needs, inputs }: Draft = draft;
    if (inputs.length > 1 || (needs && !("origin" in needs))) break;
    if (!needs) steps.push(draft);
    else if (needs.kind !== "closure" || !needs.filters) {
      later.set(draft, steps.reverse());
      steps = [];
    }
  }
  return later;
}

function inputsOf({ needs, inputs }: Draft): readonly Draft[] {
  return needs?.kind === "cache" && needs.table ? [] : inputs;
}

/** The drafts to evaluate, inputs first, once no other action is filling one of their caches. */
function* claimCaches(context: ActionContext, roots: readonly Draft[]): Task<Draft[]> {
  for (;;) {
    const top = { inputs: roots } as Draft;
    const drafts = postOrder(top, inputsOf).slice(0, -1);
    const caches = drafts.flatMap(({ needs }) => (needs?.kind === "cache" && !needs.table ? [needs] : []));
    if (caches.length === 0 || context.synchronous > 0 || context.settings.sampling) return drafts;
    const busy = caches.find(({ filling }) => filling)?.filling;
    if (busy) {
      yield busy;
      continue;
    }
    for (const need of caches) {
      need.filling = new Promise((resolve) => {
        const release = (): void => {
          if (releases.get(need) === release) need.filling = undefined;
          resolve();
        };
        releases.set(need, release);
        context.onEnd(release);
      });
    }
    return drafts;
  }
}

const releases = new WeakMap<CacheNeed, () => void>();

function forEachReader(site: Site, rows: Rows, count: number): Rows[] {
  if (isFlow(rows)) return shared(site, chunksOf(site, rows), count).map((chunks) => flowOf(chunks, rows.sorted));
  // Its readers may be different plans, which must see the same random values.
  const plan: Plan = someNode(rows.plan, hasVolatile) ? { kind: "cache", ...over(rows.plan), token: {} } : rows.plan;
  return new Array(count).fill(plan === rows.plan ? rows : { ...rows, plan });
}

type Handler<N> = (site: Site, draft: Draft, inputs: readonly Rows[], need: N) => Task<Rows>;

function* step(site: Site, draft: Draft, inputs: readonly Rows[]): Task<Rows> {
  if (draft.objects) return yield* applyToObjects(site, draft, inputChunks(site, draft, inputs));
  return inputs.some(isFlow) ? yield* applyStep(site, draft, inputs) : buildTable(draft, inputs as Table[]);
}

function inputChunks({ context }: Site, draft: Draft, inputs: readonly Rows[]): Chunks[] {
  return inputs.map((rows, i) => chunksOf(siteOf(context, draft.inputs[i]), rows));
}

function isOrdered(rows: Rows): boolean | undefined {
  return isFlow(rows) ? rows.sorted : isSorted(rows.plan);
}

function inferenceOf({ inferences }: ActionContext, draft: Draft): SchemaInference {
  const inference = inferences.get(draft) ?? new SchemaInference();
  inferences.set(draft, inference);
  return inference;
}

function typingOf({ context, objects, later }: Site, draft: Draft, need: Typed): Typing {
  if (need.layout) return declared(need, need.layout);
  const inference = inferenceOf(context, draft);
  return objects ? verbatim(inference) : markingDecimals(inferred(need, inference, later));
}

// biome-ignore-start lint/correctness/useYield: a task need not wait
const NEEDS: { readonly [Kind in Need["kind"]]: Handler<Extract<Need, { kind: Kind }>> } = {
  *array(_, __, ___, need) {
    return need.table(true);
  },

  *fields({ context }, draft, _, need) {
    yield need.describe(context.run);
    return buildTable(draft, []);
  },

  *rows(site, draft, _, need) {
    const rows = need.open(site.context.run);
    if (need.reads) site.context.reads.add(need.reads);
    if (site.objects && Array.isArray(rows)) return flowOf(Chunks.of(objectsOf(rows)));
    const typing = typingOf(site, draft, need);
    if (Symbol.asyncIterator in rows) return flowOf(closureChunks(site, asyncChunks(site, rows), typing));
    return flowOf(iterableChunks(site, rows, typing));
  },

  *closure(site, draft, inputs, need) {
    const remote = site.backend.admit && !site.context.inMemory(site.backend) && !need.perAction;
    if (remote) return yield* remoteClosure(site, draft, inputs[0], need);
    const input = withLateFields(site, draft, inputChunks(site, draft, inputs)[0]);
    const typing = need.filters ? unchanged() : typingOf(site, draft, need);
    const sorted = need.origin !== "mapPartitions" && isOrdered(inputs[0]);
    const stageOf: ClosureNeed["stage"] = (layout) => {
      const stage = need.stage(layout);
      site.backend.admit?.(stage);
      return stage;
    };
    return flowOf(closureChunks(site, input, typing, need.perAction?.() ?? stageOf), sorted);
  },

  *mapAsync(site, draft, inputs, need) {
    const [input] = inputChunks(site, draft, inputs);
    const typing = typingOf(site, draft, need);
    const results = asyncMapChunks(site, input, need, typing);
    return flowOf(closureChunks(site, results, { ...typing, input() {} }), isOrdered(inputs[0]));
  },

  *groups(site, draft, inputs, need) {
    if (site.backend.admit && !site.context.inMemory(site.backend)) return yield* step(site, draft, inputs);
    return flowOf(groupChunks(site, inputChunks(site, draft, inputs)[0], need));
  },

  *move(site, draft, inputs) {
    const [rows] = inputs;
    if (!isFlow(rows)) return buildTable(draft, [rows]);
    const [chunks] = inputChunks(site, draft, inputs);
    if (!draft.inputs[0].objects) return flowOf(chunks, rows.sorted);
    return flowOf(closureChunks(site, chunks, typingOf(site, draft, { origin: "Dataset.of" })), rows.sorted);
  },

  *cache(site, draft, inputs, need) {
    const { context, backend } = site;
    let { table } = need;
    if (!table && site.objects) table = { plan: yield* gatherChunks(site, inputChunks(site, draft, inputs)[0]) };
    else if (!table) {
      table = buildTable(draft, [yield* gather(site, inputs[0])]);
      // It is filled now, while the tables that this action holds for it are still there.
      if (!context.inMemory(backend) && !context.settings.sampling) yield drained(site, countPlan(table.plan));
    }
    if (!context.settings.sampling) need.table = table;
    releases.get(need)?.();
    return site.objects ? flowOf(Chunks.of(table.plan as Chunk)) : table;
  },
};
// biome-ignore-end lint/correctness/useYield: a task need not wait

/**
 * A closure that the engine runs itself. Its types must be known beforehand, so it is tried here on the first rows.
 * @nodeOnly
 */
function* remoteClosure(site: Site, draft: Draft, rows: Rows, need: ClosureNeed): Task<Table> {
  const input = yield* gather(site, rows);
  if (!infersTypes(draft)) return buildTable(draft, [input]);
  const inference = remoteInferences.get(draft) ?? new SchemaInference();
  site.context.inferences.set(draft, inference);
  site.backend.admit?.(need.stage(input.plan));
  for (const size of REMOTE_SAMPLES) {
    if (!inference.empty) break;
    const sample = chunksOf(site, { plan: size === Infinity ? input.plan : limit(input.plan, size) });
    const results = closureChunks(site, sample, inferred(need, inference), need.stage);
    yield* firstChunk(flowOf(results));
  }
  remoteInferences.set(draft, inference);
  return closureTable(draft, input, inference);
}

/** The plan of a closure whose types were inferred. One that gave no rows is assumed to keep its input's columns. */
export function closureTable(draft: Draft, input: Table | undefined, inference: SchemaInference | undefined): Table {
  if (!inference || inference.empty) return tableOf({ ...chunkOf(input?.plan ?? NO_COLUMNS, []), open: true });
  const layout = inference.layout();
  requirePortable(layout.fields, draft.backend.name);
  return buildTable(draft, input ? [input] : [], layout);
}
