import { withPlan } from "../../src/dataset/actions/run.js";
import { resolvePlan } from "../../src/dataset/execution/outline.js";
import { draftOf } from "../../src/dataset/planning/draft.js";
import { collect, iterate } from "../../src/engines/memory/index.js";
import type { Plan } from "../../src/plan/nodes.js";
import { markEagerGuards } from "../../src/plan/rewrites/guards.js";
import { optimize } from "../../src/plan/rewrites/index.js";

/** The plan before any rewrite. */
export function planOf(dataset: unknown): Promise<Plan> {
  return resolvePlan(draftOf(dataset));
}

/** The rows that a dataset's engine gives with the optimiser off. Guards are still marked, as that decides which jobs fail. */
export function unoptimised(dataset: unknown): Promise<unknown[]> {
  const draft = draftOf(dataset);
  return withPlan(draft, {}, async (plan) => {
    const rows: unknown[] = [];
    for await (const batch of draft.backend.batches(markEagerGuards(plan), {})) rows.push(...batch);
    return rows;
  });
}

/** Every way in which the memory engine can run a dataset. */
export const memoryPaths = [true, false].flatMap((optimised) =>
  [true, false].flatMap((generated) =>
    [true, false].map((lazy) => ({
      name: `${lazy ? "lazy" : "eager"} ${generated ? "loops" : "closures"}, optimiser ${optimised ? "on" : "off"}`,
      run: (dataset: unknown): Promise<any[]> =>
        withPlan(draftOf(dataset), {}, async (given) => {
          const plan = optimised ? optimize(given) : markEagerGuards(given);
          return lazy ? [...iterate(plan, generated)] : collect(plan, generated);
        }),
    })),
  ),
);
