import { collect, hasInstances } from "../../engines/memory/index.js";
import { RowcastError } from "../../errors/error.js";
import type { Plan } from "../../plan/nodes.js";
import { optimize } from "../../plan/rewrites/index.js";
import { isRowWise } from "../../plan/traits.js";
import type { Field } from "../../schema/data-type.js";
import { findField } from "../../schema/fields.js";
import type { Draft, Table } from "../planning/draft.js";
import { buildTable, explained, isAboutColumns } from "../planning/resolve.js";
import { aggregateChunks } from "./aggregate.js";
import { type Chunk, Chunks, chunkOf } from "./chunks.js";
import {
  type ChunkStep,
  chunksOf,
  type Flow,
  firstChunk,
  flowOf,
  isFlow,
  type Rows,
  type Site,
  stepsOver,
  withLookahead,
} from "./flow.js";
import { gather, gatherSurvivors, readOnce, tableOf } from "./gather.js";
import { isInMemory, runGuards } from "./read-ahead.js";
import { addedNodes, hasState, keepsBestRows, limitedChunks, streams, withState } from "./streaming-steps.js";
import { type Task, wait } from "./task.js";

/** A step over tables, some of whose rows come chunk by chunk. It stays lazy if it can, and else gathers its input. */
export function* applyStep(site: Site, draft: Draft, given: readonly Rows[]): Task<Rows> {
  const inputs: Rows[] = [];
  for (const input of given) inputs.push(yield* settled(site, input));
  const lazy =
    inputs.length <= 2 && inputs.some(isFlow) && (yield* (inputs.length === 1 ? unary : binary)(site, draft, inputs));
  return lazy || (yield* overAll(site, draft, inputs));
}

function* overAll(site: Site, draft: Draft, inputs: readonly Rows[]): Task<Table> {
  const tables: Table[] = [];
  for (const input of inputs) tables.push(yield* gather(site, input));
  return buildTable(draft, tables);
}

/** If the first chunk holds all the rows, they are treated as a table. */
function* settled(site: Site, rows: Rows): Task<Rows> {
  if (!isFlow(rows) || rows.first) return rows;
  return (yield* firstChunk(rows)).last ? yield* gather(site, rows) : rows;
}

/** The step over the flow's first rows, to see what kind it is. Undefined if only all the rows can tell. */
function* trial(site: Site, flow: Flow, build: (input: Plan) => Plan): Task<[input: Plan, plan: Plan] | undefined> {
  try {
    if (flow.first) return [flow.first, build(flow.first)];
  } catch (error) {
    if (!isAboutColumns(error)) throw error;
    if (flow.table) return undefined;
  }
  return yield* withLookahead(flow.chunks, 1, (chunk): [Plan, Plan] => {
    const input = stepsOver(site, flow, chunk, "whole");
    return [input, build(input)];
  });
}

function builder(draft: Draft, ...others: Plan[]): (input: Plan) => Plan {
  return (input) => {
    try {
      return draft.build([input, ...others]);
    } catch (error) {
      throw explained(error, draft);
    }
  };
}

function appended(flow: Flow, whole: ChunkStep["whole"], nodes: readonly Plan[], first: Plan): Flow {
  const remember = nodes.some(hasState) && withState();
  const chunk = remember ? (input: Plan): Plan => remember(whole(input), input) : whole;
  return { ...flow, steps: [...flow.steps, { whole, chunk }], first };
}

function* unary(site: Site, draft: Draft, [rows]: readonly Rows[]): Task<Rows | undefined> {
  const flow = rows as Flow;
  const build = builder(draft);
  const [input, plan] = (yield* trial(site, flow, build)) ?? [];
  const nodes = input && plan && addedNodes(plan, input);
  if (!nodes) return undefined;
  if (plan.kind === "limit" && nodes.length === 1)
    return flowOf(limitedChunks(chunksOf(site, flow), plan, false), flow.sorted);
  const inMemory = site.context.inMemory(site.backend);
  if (nodes.every((node) => streams(node, inMemory))) {
    const next = appended(flow, build, nodes, plan);
    // An SQL engine draws a sample of all the rows differently, and every action must get the same one.
    return inMemory || !nodes.some(hasState) ? next : flowOf(chunksOf(site, next), flow.sorted);
  }
  const rowsOf = ({ plan }: Table): unknown[] => collect(optimize(site.context.timed(plan)));
  if (inMemory && !flow.table && keepsBestRows(nodes)) {
    const survivors = (chunk: Chunk): unknown[] => rowsOf({ plan: build(chunk) });
    return buildTable(draft, [tableOf(yield* gatherSurvivors(site, chunksOf(site, flow), survivors))]);
  }
  const [blocking, ...others] = nodes.filter((node): boolean => !isRowWise(node));
  const reduces = blocking?.kind === "aggregate" || blocking?.kind === "dedupe";
  if (!inMemory || flow.table || !reduces || others.length > 0) return undefined;
  if (blocking.kind === "aggregate")
    return yield* aggregateChunks(site, chunksOf(site, flow), nodes, (table) => buildTable(draft, [table]));
  // A dedupe holds one row for each key, so a long input streams through it. That can be read only once: now.
  const all = yield* readOnce(site, chunksOf(site, flow));
  const table = buildTable(draft, [tableOf(all)]);
  return Array.isArray(all.rows) ? table : { plan: chunkOf(table.plan, rowsOf(table), hasInstances(table.plan)) };
}

function* firstPlan(site: Site, rows: Rows): Task<Plan | undefined> {
  if (!isFlow(rows)) return rows.open ? undefined : rows.plan;
  return (yield* trial(site, rows, (input) => input))?.[0];
}

function* binary(site: Site, draft: Draft, [left, right]: readonly Rows[]): Task<Rows | undefined> {
  const [ours, theirs] = [yield* firstPlan(site, left), yield* firstPlan(site, right)];
  if (!ours || !theirs) return undefined;
  let plan: Plan;
  try {
    plan = draft.build([ours, theirs]);
  } catch (error) {
    if (isAboutColumns(error)) return undefined;
    throw error;
  }
  if (plan.kind === "union") {
    if (!isFlow(right)) yield* runGuards(site, draft.inputs[1], right);
    const table = (): Task<Table> => overAll(site, draft, [left, right]);
    return { chunks: unionChunks(site, draft, left, right, theirs), steps: [], first: plan, table };
  }
  const inMemory = site.context.inMemory(site.backend);
  const nodes = addedNodes(plan, ours);
  if (!isFlow(left) || !inMemory || !nodes?.every((node) => streams(node, true))) return undefined;
  if (draft.blocking && isInMemory(draft.inputs[0])) return undefined;
  // The right side is computed once, and joined to each chunk of the left.
  const all = yield* gather(site, right);
  const rows = collect(optimize(site.context.timed(all.plan)));
  const build = builder(draft, chunkOf(all.plan, rows, hasInstances(all.plan)));
  return appended(left, draft.blocking ? withSameClashes(build, theirs) : build, nodes, build(ours));
}

/** A join's suffix renames the right side's columns that the left has, so the left may not gain one between chunks. */
function withSameClashes(build: (input: Plan) => Plan, right: Plan): (input: Plan) => Plan {
  let free: readonly Field[] | undefined;
  return (input) => {
    free ??= right.fields.filter(({ name }) => !findField(input.fields, name));
    const column = free.find(({ name }) => findField(input.fields, name))?.name;
    if (column === undefined) return build(input);
    const message = `The left side of join gained the column "${column}" after its first rows, too late for the suffix. Pass the schema argument, or rename the right side's column.`;
    throw new RowcastError("INVALID_ARGUMENT", message, { column });
  };
}

/** Each side's chunks, converted to the types that they share with the other's. */
function unionChunks(site: Site, draft: Draft, left: Rows, right: Rows, rightLayout: Plan): Chunks {
  let leftLayout: Chunk;
  const converted = (rows: Rows, build: (chunk: Plan) => Plan): Chunks =>
    chunksOf(site, { chunks: chunksOf(site, rows), steps: [{ whole: build, chunk: build }] });
  const lefts = (): Chunks =>
    converted(left, (chunk) => {
      leftLayout = chunkOf(chunk, []);
      return draft.build([chunk, chunkOf(rightLayout, [])]);
    });
  return concatenated([lefts, () => converted(right, (chunk) => draft.build([leftLayout, chunk]))], false);
}

/** The chunks of each side in turn. A side is opened when it is reached. */
export function concatenated(sides: (() => Chunks)[], objects: boolean): Chunks {
  let current: Chunks | undefined;
  return new Chunks(function* (size) {
    for (;;) {
      const chunk = current && (yield* wait(current.next(size)));
      if (chunk) return { ...chunk, last: chunk.last && sides.length === 0 };
      current = sides.shift()?.();
      if (!current) return undefined;
    }
  }, objects);
}
