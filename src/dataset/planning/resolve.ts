import type { Run } from "../../engines/backend.js";
import { RowcastError } from "../../errors/error.js";
import { literal } from "../../expression/expression.js";
import type { Plan } from "../../plan/nodes.js";
import { kept, project } from "../../plan/steps/project.js";
import { postOrder } from "../../plan/traverse.js";
import { findField } from "../../schema/fields.js";
import { NOTHING } from "../../schema/infer.js";
import type { Draft } from "./draft.js";
import { isRestart, knowledge } from "./lesson.js";
import { overPreview, type Preview, type Previews, sampleHere, sampleOnEngine } from "./sample.js";

/** The draft of one more step. It is built now if it can be, so that a mistake is reported where it is made. */
export function derive(inputs: readonly Draft[], build: (...inputs: Plan[]) => Plan, closed?: boolean): Draft {
  const immediate = inputs.every((input) => input.immediate);
  const draft: Draft = { backend: inputs[0].backend, inputs, build: (plans) => build(...plans), immediate, closed };
  if (immediate) resolveNow(draft);
  return draft;
}

/** The plan of a draft that needs no engine and no file. With `previews`, the results of sampled closures are left there. */
export function resolveNow(draft: Draft, previews?: Previews): Plan {
  return isCurrent(draft) ? (draft.plan as Plan) : (resolution(draft, {}, previews ?? new Map()).next().value as Plan);
}

/** The plan of a draft in memory, ready to run once. A closure whose results the sample held in full does not run again. */
export function resolveInMemory(draft: Draft): Plan {
  if (isCurrent(draft)) return draft.plan as Plan;
  const previews: Previews = new Map();
  const plan = resolveNow(draft, previews);
  const shortcut = overPreview(plan, previews);
  return shortcut?.all ? shortcut.plan : plan;
}

/** The plan of any draft, before rewrites. */
export async function resolvePlan(draft: Draft, run: Run = {}): Promise<Plan> {
  const steps = resolution(draft, run, new Map());
  let step = steps.next();
  while (!step.done)
    step = await step.value.then(
      (preview) => steps.next(preview),
      (error) => steps.throw(error),
    );
  return step.value;
}

function isCurrent(draft: Draft): boolean {
  return draft.version === knowledge.version;
}

type Resolution = Generator<Promise<Preview | undefined>, Plan, Preview | undefined>;

/** Written as a generator so that the same code serves both callers. It never yields for a draft that is all in memory. */
function* resolution(root: Draft, run: Run, previews: Previews): Resolution {
  for (;;) {
    try {
      return yield* attempt(root, run, previews);
    } catch (error) {
      if (!isRestart(error) && !(isAboutColumns(error) && deepen(root))) throw error;
    }
  }
}

function* attempt(root: Draft, run: Run, previews: Previews): Resolution {
  const { version } = knowledge;
  const plans = new Map<Draft, Plan>();
  /** Drafts whose columns are not all known, as a source without a schema has no rows. */
  const open = new Set<Draft>();
  /** Drafts that may be built differently next time. */
  const passing = new Set<Draft>();
  const settled = (draft: Draft): boolean => draft.version === version;
  for (const draft of postOrder(root, (node) => (settled(node) ? [] : node.inputs))) {
    if (settled(draft)) {
      plans.set(draft, draft.plan as Plan);
      continue;
    }
    const { needs, backend } = draft;
    const inputs = draft.inputs.map((input) => plans.get(input) as Plan);
    let preview: Preview | undefined;
    if (needs?.kind === "fields") yield needs.describe(run).then(() => undefined);
    else if (needs?.lesson.wantsRows) {
      preview = sampleHere(needs, inputs[0], backend, previews);
      if (!preview && needs.kind === "results") preview = yield sampleOnEngine(needs, inputs[0], backend, run);
    }
    const plan = buildPadded(draft, inputs, open);
    plans.set(draft, plan);
    if (preview && plan.kind === "closure") previews.set(plan, preview);
    const empty = needs !== undefined && needs.kind !== "fields" && needs.lesson.open;
    if (empty || (!draft.closed && draft.inputs.some((input) => open.has(input)))) open.add(draft);
    if (empty || needs?.kind === "fields" || draft.inputs.some((input) => passing.has(input))) passing.add(draft);
    else Object.assign(draft, { plan, version });
  }
  return plans.get(root) as Plan;
}

/** Builds a step, giving an input whose columns are unknown a column of nulls for each that the step names. */
function buildPadded(draft: Draft, inputs: Plan[], open: ReadonlySet<Draft>): Plan {
  for (;;) {
    try {
      return draft.build(inputs);
    } catch (error) {
      const column = isAboutColumns(error) ? error.column : undefined;
      const lacking =
        column === undefined
          ? -1
          : inputs.findIndex(({ fields }, i) => open.has(draft.inputs[i]) && !findField(fields, column));
      if (lacking < 0 || column === undefined) throw error;
      inputs[lacking] = project(inputs[lacking], [...kept(inputs[lacking].fields), [column, literal(null, NOTHING)]]);
    }
  }
}

function isAboutColumns(error: unknown): error is RowcastError {
  return (
    error instanceof RowcastError &&
    /^(UNKNOWN_COLUMN|DUPLICATE_COLUMN|TYPE_MISMATCH|SCHEMA_MISMATCH)$/.test(error.code)
  );
}

/** Has every lesson under the root look further. False if none can. */
function deepen(root: Draft): boolean {
  const drafts = postOrder(root, (draft) => draft.inputs);
  const deepened = drafts.filter(
    ({ needs }) => needs !== undefined && needs.kind !== "fields" && needs.lesson.deepen(),
  );
  if (deepened.length > 0) knowledge.version++;
  return deepened.length > 0;
}

/** Has the types of arrays taken from all their rows, not only the first, since nothing will run to widen them. */
export function studyArrays(root: Draft): void {
  for (const { needs, immediate } of postOrder(root, (draft) => draft.inputs)) {
    while (needs?.kind === "rows" && immediate && needs.lesson.deepen()) knowledge.version++;
  }
}
