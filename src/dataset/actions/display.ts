import type { ActionOptions, ShowOptions } from "../../../types/options.js";
import { schemaTree } from "../../display/schema-tree.js";
import { table } from "../../display/table.js";
import { RowcastError } from "../../errors/error.js";
import { checked, checkedOptions } from "../../plan/arguments.js";
import { optimize } from "../../plan/rewrites/index.js";
import { postOrder } from "../../plan/traverse.js";
import { type Field, typeName } from "../../schema/data-type.js";
import { resolvePlan, resolvePlanNow } from "../execution/outline.js";
import type { Draft } from "../planning/draft.js";
import { infersTypes } from "../planning/resolve.js";
import { firstRows } from "./actions.js";
import { fetchRows } from "./collect.js";
import { ACTION_OPTIONS, rowsNow, watched, withPlan, withPlanNow } from "./run.js";

const DEFAULT_ROWS = 20;
const DEFAULT_WIDTH = 20;

/** Text that is available synchronously for a dataset in memory. */
type Text = string | Promise<string>;

export async function print(text: () => Text): Promise<void> {
  const made = text();
  console.log(typeof made === "string" ? made : await made);
}

export function showText(draft: Draft, rows = DEFAULT_ROWS, options?: ShowOptions): Text {
  const { truncate = true, ...action } = checkedOptions(options, { ...ACTION_OPTIONS, truncate: "any" }, "show");
  checked(rows, "count", "The number of rows to show");
  const width =
    typeof truncate === "boolean"
      ? truncate
        ? DEFAULT_WIDTH
        : 0
      : checked(truncate, "count", "The option truncate of show");
  const shown = firstRows(draft, rows + 1);
  if (isSynchronous(draft) && !action.signal?.aborted)
    return withPlanNow(shown, (plan) => table(plan, rowsNow(plan), rows, width));
  return watched(action, (run) =>
    withPlan(shown, run, async (plan) => table(plan, await fetchRows(draft, optimize(plan), run), rows, width)),
  );
}

function isSynchronous(draft: Draft): boolean {
  return draft.backend.name === "memory" && !draft.async;
}

export function schemaText(draft: Draft, options?: ActionOptions): Text {
  const action = checkedOptions(options, ACTION_OPTIONS, "printSchema");
  if (isSynchronous(draft)) return schemaTree(resolvePlanNow(draft).fields);
  return watched(action, async (run) => schemaTree((await resolvePlan(draft, run)).fields));
}

/** Inferred types come from all the rows, since a schema made from a sample would drop the columns of later ones. */
export async function fieldsOfDraft(
  draft: Draft,
  options: ActionOptions | undefined,
  action: string,
): Promise<readonly Field[]> {
  const inferred = postOrder(draft, ({ inputs }) => inputs).some(infersTypes);
  return watched(checkedOptions(options, ACTION_OPTIONS, action), async (run) =>
    inferred ? withPlan(draft, run, async ({ fields }) => fields) : (await resolvePlan(draft, run)).fields,
  );
}

/** One line for `console.log`. It calls no closure and reads no file, so it may not know the columns. */
export function summary(draft: Draft): string {
  let columns = "columns not known until an action";
  try {
    if ((draft.padded ?? draft).immediate || postOrder(draft, ({ inputs }) => inputs).every(runsNoUserCode))
      columns = resolvePlanNow(draft)
        .fields.map(({ name, type }) => `${name}: ${typeName(type)}`)
        .join(", ");
  } catch (error) {
    if (!(error instanceof RowcastError)) throw error;
  }
  return `Dataset [${columns}] on ${draft.backend.name}`;
}

function runsNoUserCode(draft: Draft): boolean {
  const { needs } = draft;
  if (!isSynchronous(draft)) return false;
  return needs?.kind === "rows" ? needs.array !== undefined : needs?.kind !== "closure";
}
