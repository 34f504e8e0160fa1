import type { Backend, Run } from "../../engines/backend.js";
import { iterate } from "../../engines/memory/index.js";
import type { ClosureNode, Plan } from "../../plan/nodes.js";
import { optimize } from "../../plan/rewrites/index.js";
import { applyStage } from "../../plan/stage.js";
import { limit } from "../../plan/steps/rows.js";
import { withInputs } from "../../plan/traverse.js";
import type { Need } from "./draft.js";
import { SAMPLE_ROWS } from "./lesson.js";

/** The first results of a closure, kept while one plan is built, so that the closures after it need not run it again. */
export interface Preview {
  readonly first: readonly unknown[];
  readonly all: boolean;
}
export type Previews = Map<ClosureNode, Preview>;

type Results = Extract<Need, { kind: "results" }>;

/** How many input rows are fetched to learn from, in turn, while a closure gives too few results. */
const INPUT_SAMPLES = [SAMPLE_ROWS, 20 * SAMPLE_ROWS];
const ROW_WISE = new Set<Plan["kind"]>(["project", "filter", "generate", "replicate", "closure"]);

/** The plan with its nearest sampled closure replaced by the sample, if that gives the plan's own first rows. */
export function overPreview(plan: Plan, previews: Previews): { plan: Plan; all: boolean } | undefined {
  const chain: Plan[] = [];
  for (let node = plan; previews.size > 0 && "input" in node && node.kind !== "cache"; node = node.input) {
    const preview = node.kind === "closure" && previews.get(node);
    if (node.kind === "closure" && preview) {
      if (!preview.all && !chain.every(({ kind }) => ROW_WISE.has(kind))) return undefined;
      const source: Plan = {
        kind: "local",
        fields: node.fields,
        scalar: node.scalar,
        rows: preview.first,
        intake: node.intake,
      };
      return { plan: chain.reduceRight((input, step) => withInputs(step, [input]), source), all: preview.all };
    }
    chain.push(node);
  }
  return undefined;
}

/** Learns without asking an engine, where that can be done. */
export function sampleHere(
  need: Exclude<Need, { kind: "fields" }>,
  input: Plan,
  backend: Backend,
  previews: Previews,
): Preview | undefined {
  const { lesson } = need;
  if (need.kind === "rows") {
    const preview = lesson.study(need.rows);
    lesson.settle();
    return preview;
  }
  const stage = need.stage(input);
  backend.admit?.(stage);
  const study = (plan: Plan): Preview => lesson.study(applyStage(stage, iterate(optimize(plan))), input.fields);
  const shortcut = lesson.wanted === SAMPLE_ROWS ? overPreview(input, previews) : undefined;
  const early = shortcut && study(shortcut.plan);
  // In memory a few rows will do, since later ones widen the types.
  if (early && (shortcut.all || early.first.length >= (backend.name === "memory" ? 1 : SAMPLE_ROWS))) {
    const all = early.all && shortcut.all;
    lesson.settle(all);
    return { first: early.first, all };
  }
  if (backend.name !== "memory") return undefined;
  const preview = study(input);
  lesson.settle();
  return preview;
}

/** Fetches the first rows of a closure's input, and runs it on them here. */
export async function sampleOnEngine(
  { lesson, stage }: Results,
  input: Plan,
  backend: Backend,
  { signal }: Run,
): Promise<Preview> {
  const study = (rows: readonly unknown[]): Preview => lesson.study(applyStage(stage(input), rows), input.fields);
  let preview: Preview = { first: [], all: false };
  for (const size of INPUT_SAMPLES) {
    const batches: (readonly unknown[])[] = [];
    for await (const batch of backend.batches(optimize(limit(input, size)), { signal })) batches.push(batch);
    const rows = batches.flat();
    const { first, all } = study(rows);
    preview = { first, all: all && rows.length < size };
    if (!all || preview.all) break;
  }
  if (lesson.open && !preview.all) {
    for await (const batch of backend.batches(optimize(input), { signal })) {
      preview = { first: study(batch).first, all: false };
      if (!lesson.open) break;
    }
  }
  lesson.settle(preview.all);
  return preview;
}
