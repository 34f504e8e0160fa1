import type { Reject } from "../../../types/options.js";
import { fastAdmitter } from "../../engines/generated-check.js";
import { RowcastError } from "../../errors/error.js";
import { isColumn } from "../../expression/column.js";
import { checked, checkedOptions, invalidArgument } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import { resultRows, type Stage } from "../../plan/stage.js";
import { over } from "../../plan/steps/rows.js";
import { postOrder } from "../../plan/traverse.js";
import type { Layout, Row } from "../../schema/data-type.js";
import { isSchema, layoutOf } from "../../schema/declare.js";
import { getField, isRecord, requireDistinctNames, requireField } from "../../schema/fields.js";
import type { AsyncMapNeed, ClosureNeed, Draft } from "../planning/draft.js";
import { derive, resolveNow } from "../planning/resolve.js";
import { copy } from "./seq.js";
import { isStandardSchema, validator } from "./standard-schema.js";

const DEFAULT_CONCURRENCY = 8;

type Closure = (value: never) => unknown;
type Change = (input: Draft) => Draft;

function stageOf(kind: Exclude<Stage["kind"], "explodeWith">, fn: Closure): Stage {
  return { kind, fn: checked(fn, "function", `The argument of ${kind}`) } as Stage;
}

export function filtering(fn: Closure): Change {
  if (typeof fn === "string" || isColumn(fn)) {
    throw new RowcastError(
      "INVALID_ARGUMENT",
      "filter takes a function of the row. For a SQL string or an expression, use where.",
    );
  }
  const stage = stageOf("filter", fn);
  // A promise is truthy, so every row would stay.
  if (fn.constructor.name === "AsyncFunction")
    throw new RowcastError("INVALID_ARGUMENT", "filter cannot await. Load what its test needs first, and drop async.");
  return (draft) => closureDraft(draft, { kind: "closure", origin: "filter", stage: () => stage, filters: true });
}

export function mapping(kind: "map" | "flatMap" | "mapPartitions", fn: Closure, schema: unknown): Change {
  const stage = stageOf(kind, fn);
  const layout = schema === undefined ? undefined : layoutOf(schema);
  return (draft) => closureDraft(draft, { kind: "closure", origin: kind, stage: () => stage, layout });
}

export function mappingAsync(given: unknown, options?: { concurrency?: number; schema?: unknown }): Change {
  const fn = checked(given as AsyncMapNeed["fn"], "function", "The argument of mapAsync");
  const { concurrency = DEFAULT_CONCURRENCY, schema } = checkedOptions(
    options,
    { concurrency: "any", schema: "any" },
    "mapAsync",
  );
  if (!Number.isSafeInteger(concurrency) || concurrency < 1)
    throw invalidArgument("The option concurrency", "a whole number from 1", concurrency);
  const layout = schema === undefined ? undefined : layoutOf(schema);
  return (draft) => closureDraft(draft, { kind: "mapAsync", origin: "mapAsync", fn, concurrency, layout });
}

export function explodingWith(column: string, output: string, given: Closure): Change {
  const fn = checked(given, "function", "The third argument of explodeWith") as (value: unknown) => unknown;
  const stage = ({ fields, scalar }: Layout): Stage => {
    requireDistinctNames([...fields, { name: output }], "Give the output another name.");
    return { kind: "explodeWith", fn, input: requireField(fields, column).name, output, scalarInput: scalar };
  };
  // A step of its own checks the names as early as any other step would.
  const named = (input: Plan): Plan => {
    stage(input);
    return input;
  };
  function* copies(row: unknown): Generator<unknown> {
    const record: Row = isRecord(row) ? row : { value: row };
    for (const item of resultRows(fn(getField(record, column)), "explodeWith"))
      yield copy(record, { [output]: item } as never);
  }
  const needs = { kind: "closure", origin: "explodeWith" } as const;
  return (draft) =>
    draft.objects
      ? closureDraft(draft, { ...needs, stage: () => ({ kind: "flatMap", fn: copies }) })
      : closureDraft(derive([draft], named), { ...needs, stage });
}

/** `as`: checks rows against our schema, or passes them through a Standard Schema. */
export function checking(schema: unknown, options?: { rejects?: (reject: Reject) => void }): Change {
  const { rejects } = checkedOptions(options, { rejects: "function" }, "as");
  const standard = isStandardSchema(schema);
  if (!standard && !isSchema(schema))
    throw invalidArgument("The argument of as", "a rowcast schema or a Standard Schema", schema);
  const layout = standard ? undefined : layoutOf(schema);
  const stage = stageOf("map", standard ? validator(schema) : (row) => row);
  const check = (): ((row: unknown, index: number) => unknown) =>
    layout ? fastAdmitter(layout, { origin: "as", declared: true }) : (stage.fn as (row: unknown) => unknown);
  const perAction = rejects && ((): (() => Stage) => rejecting(check(), rejects));
  return (draft) => {
    if (standard)
      for (const { needs } of postOrder(draft, (node) => (node.closed ? [] : node.inputs)))
        if (needs && "origin" in needs) needs.validated = true;
    const declared = layout && !rejects ? draft.declare?.(layout) : undefined;
    return declared ?? closureDraft(draft, { kind: "closure", origin: "as", stage: () => stage, layout, perAction });
  };
}

/** A stage that hands the rows which fail a check to `rejects`, and goes on. */
function rejecting(check: (row: unknown, index: number) => unknown, rejects: (reject: Reject) => void): () => Stage {
  let line = 0;
  const fn = (row: unknown): unknown[] => {
    try {
      return [check(row, line++)];
    } catch (error) {
      if (!(error instanceof RowcastError) || (error.code !== "INVALID_VALUE" && error.code !== "NULL_VALUE"))
        throw error;
      rejects({ file: "<rows>", line, column: error.column ?? null, value: error.value, reason: error.message });
      return [];
    }
  };
  return () => ({ kind: "flatMap", fn });
}

/** In this process an action runs the closure itself. The node that is built here is for Spark, and for outlines. */
function closureDraft(input: Draft, needs: ClosureNeed | AsyncMapNeed): Draft {
  const { origin, layout } = needs;
  const filters = needs.kind === "closure" && needs.filters;
  const draft: Draft = {
    backend: input.backend,
    inputs: [input],
    immediate: input.immediate && (filters || layout !== undefined),
    chunked: true,
    async: input.async || needs.kind === "mapAsync",
    objects: input.objects && !layout,
    closed: !filters,
    needs,
    declare: filters || layout ? undefined : (declared) => closureDraft(input, { ...needs, layout: declared }),
    build([plan], inferred): Plan {
      if (filters) return { kind: "closure", ...over(plan), stage: needs.stage(plan) };
      const { fields, scalar } = layout ?? (inferred as Layout);
      if (needs.kind === "mapAsync") return { kind: "local", fields, scalar, rows: [] };
      const intake = { origin, declared: layout !== undefined };
      return { kind: "closure", input: plan, fields, scalar, stage: needs.stage(plan), intake };
    },
  };
  if (draft.immediate) resolveNow(draft);
  return draft;
}
