import type { Run } from "../../engines/backend.js";
import { collect, iterate, MAX_ROWS, tooManyRows } from "../../engines/memory/index.js";
import { RowcastError } from "../../errors/error.js";
import type { Plan } from "../../plan/nodes.js";
import { countable } from "../../plan/rewrites/count.js";
import { countPlan, optimize } from "../../plan/rewrites/index.js";
import { someNode } from "../../plan/rewrites/walk.js";
import { allNodes } from "../../plan/traverse.js";
import { DOUBLE, type Row } from "../../schema/data-type.js";
import { rememberDecimals } from "../../schema/decimal-text.js";
import { BULK_ROWS, type Chunk, chunkOf, merged } from "../execution/chunks.js";
import { ActionContext } from "../execution/context.js";
import { siteOf } from "../execution/evaluate.js";
import { chunksOf, isBare, isFlow, nextPart, type Rows, type Site } from "../execution/flow.js";
import { gather, gatherChunks } from "../execution/gather.js";
import { runSync, type Task, wait } from "../execution/task.js";
import { wholePlan } from "../objects/step.js";
import type { Draft } from "../planning/draft.js";
import { preparedRows } from "../planning/prepared.js";
import { resolveCurrent } from "../planning/resolve.js";
import { isStatic, rowsNow, rowsOfDraft } from "./run.js";

type Engine = Pick<Draft, "backend">;

/** Once `collect` holds this many rows of a plan that multiplies rows, it counts the total before it continues. */
const COUNT_FIRST_FROM = 1_000_000;

/** How many rows go through the steps at once, where all the results are held. */
const PART_ROWS = 2 ** 20;

/** Whether a plan must not run a second time just to be counted. */
function hasClosure(plan: Plan): boolean {
  return someNode(plan, ({ kind }) => kind === "closure");
}

/** All the rows of a plan that is already rewritten. */
export async function fetchRows({ backend }: Engine, plan: Plan, run: Run): Promise<unknown[]> {
  const rows: unknown[] = [];
  for await (const batch of backend.batches(plan, run)) for (const row of batch) rows.push(row);
  return rows;
}

export async function countRows(engine: Engine, plan: Plan, run: Run): Promise<number> {
  if (engine.backend.name === "memory" && run.signal) {
    // The engine's own count never pauses, so it could not be aborted.
    const { plan: rows, weight } = countable(optimize(plan), DOUBLE);
    let total = 0;
    for await (const batch of engine.backend.batches(rows, run))
      for (const row of batch) total += weight ? ((row as Row)[weight] as number) : 1;
    if (Number.isSafeInteger(total)) return total;
  }
  const [row] = await fetchRows(engine, countPlan(plan), run);
  return (row as Row).count as number;
}

async function fetchBounded(engine: Engine, plan: Plan, run: Run): Promise<unknown[]> {
  const rewritten = optimize(plan);
  const kinds = new Set(allNodes(rewritten).map(({ kind }) => kind));
  let uncounted = (kinds.has("replicate") || kinds.has("range")) && !kinds.has("closure");
  const rows: unknown[] = [];
  for await (const batch of engine.backend.batches(rewritten, run)) {
    for (const row of batch) rows.push(row);
    const counts = uncounted && rows.length >= COUNT_FIRST_FROM;
    const total = counts ? await countRows(engine, plan, { ...run, report: undefined }) : rows.length;
    uncounted &&= !counts;
    if (total > MAX_ROWS) {
      throw new RowcastError(
        "TOO_MANY_ROWS",
        `collect cannot hold ${total} rows. Use take, count, for await or write, which stay lazy.`,
      );
    }
  }
  return rows;
}

function* rowsOfPlan(site: Site, plan: Plan): Task<unknown[]> {
  const { run, synchronous } = site.context;
  if (synchronous === 0) return yield* wait(fetchBounded(site, plan, run));
  return hasClosure(plan) ? Array.from(iterate(optimize(plan))) : collect(optimize(plan));
}

/** On an SQL engine, one query over all the rows is quicker than one for each chunk. */
function* forOneQuery(site: Site, rows: Rows): Task<Rows> {
  const gathers = isFlow(rows) && site.backend.name !== "memory" && (rows.table || !isBare(rows));
  return gathers ? yield* gather(site, rows) : rows;
}

/** Whether the plan only projects the chunk, so that the rest of the chunk's long `Seq` is as many rows of the result. */
function keepsCount(plan: Plan, chunk: Chunk): boolean {
  return countable(plan, DOUBLE).plan === chunk;
}

export function* allRows(context: ActionContext, draft: Draft): Task<unknown[]> {
  const site = siteOf(context, draft);
  let rows = yield* forOneQuery(site, yield* rowsOfDraft(context, draft));
  if (isFlow(rows) && rows.table) rows = yield* gather(site, rows);
  if (!isFlow(rows))
    return rememberDecimals(yield* rowsOfPlan(site, draft.chunked ? context.timed(rows.plan) : rows.plan), rows.plan);
  if (isBare(rows)) return ownRows(yield* gatherChunks(site, chunksOf(site, rows)));
  const results: Chunk[] = [];
  let size = 0;
  for (let part = yield* nextPart(site, rows, PART_ROWS); part; part = yield* nextPart(site, rows, PART_ROWS)) {
    const { plan, restore, chunk } = part;
    if (chunk.sequence && size + chunk.sequence.remaining > MAX_ROWS && keepsCount(plan, chunk)) throw tooManyRows();
    const made = yield* rowsOfPlan(site, plan);
    if (restore) for (let i = 0; i < made.length; i++) made[i] = restore(made[i]);
    size += made.length;
    if (size > MAX_ROWS) throw tooManyRows();
    results.push(chunkOf(plan, made));
  }
  return ownRows(merged(results, site.objects));
}

function ownRows(chunk: Chunk): unknown[] {
  return rememberDecimals(chunk.borrowed ? chunk.rows.slice() : (chunk.rows as unknown[]), chunk);
}

/** All the rows of a draft in memory. */
export function allRowsNow(draft: Draft): unknown[] {
  const prepared = preparedRows(draft);
  if (prepared) return prepared;
  const plan = isStatic(draft) ? resolveCurrent(draft).plan : wholePlan(draft);
  if (plan) return rememberDecimals(rowsNow(plan), plan);
  const context = new ActionContext({}, { sync: true, yieldsRows: true });
  return runSync(context.perform(allRows(context, draft)));
}

export function* rowCount(context: ActionContext, draft: Draft): Task<number> {
  const site = siteOf(context, draft);
  const rows = yield* forOneQuery(site, yield* rowsOfDraft(context, draft));
  if (!isFlow(rows))
    return yield* wait(countRows(site, draft.chunked ? context.timed(rows.plan) : rows.plan, context.run));
  let total = 0;
  for (let part = yield* nextPart(site, rows, BULK_ROWS); part; part = yield* nextPart(site, rows, BULK_ROWS)) {
    const { plan, chunk } = part;
    const same = keepsCount(plan, chunk);
    total += same ? chunk.rows.length : yield* wait(countRows(site, plan, { ...context.run, report: undefined }));
    if (same && chunk.sequence) {
      total += chunk.sequence.remaining;
      chunk.sequence.skip();
    }
    context.run.report?.({ rows: total });
  }
  if (Number.isSafeInteger(total)) return total;
  throw new RowcastError("OVERFLOW", "There are more than 2^53 rows, too many to count. Check the numbers of copies.");
}
