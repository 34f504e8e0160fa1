import type { Operator, WatermarkOperator } from "../../engines/streams.js";
import { RowcastError } from "../../errors/error.js";
import type { LocalNode, Plan } from "../../plan/nodes.js";
import type { Fix } from "../../plan/rewrites/volatile.js";
import { keyNames } from "../../plan/steps/rows.js";
import { type Layout, typeName } from "../../schema/data-type.js";
import { requireField } from "../../schema/fields.js";
import type { Chunk, Segment } from "../../stream/job.js";
import { ActionContext } from "../execution/context.js";
import { evaluate, siteOf } from "../execution/evaluate.js";
import { chunksOf } from "../execution/flow.js";
import { outlineOf, resolvePlan } from "../execution/outline.js";
import { runSync } from "../execution/task.js";
import type { Draft } from "../planning/draft.js";
import type { SchemaInference } from "../planning/inference.js";
import { resolveNow } from "../planning/resolve.js";

const CHUNK_ROWS = 8192;

/** The input of a segment: one chunk of rows after another, under a plan that stays the same. */
export class Feed {
  rows: readonly unknown[] = [];

  [Symbol.iterator](): Iterator<unknown> {
    return this.rows[Symbol.iterator]();
  }

  node({ fields, scalar }: Layout, watermark?: WatermarkOperator): FeedNode {
    return { kind: "local", fields, scalar, rows: this, watermark };
  }
}

interface FeedNode extends LocalNode {
  readonly watermark: WatermarkOperator | undefined;
}

/** Steps from a feed to `end`, which are validated, typed and run as those of any dataset are. */
export class StreamSegment implements Segment {
  readonly operator: Operator | undefined;

  /** The types of closures' results, which last from one batch to the next. */
  private readonly inferences = new Map<Draft, SchemaInference>();
  /** The steps as one plan, and the inferred layouts that it was built for. */
  private outline: { readonly plan: Plan; readonly layouts: readonly unknown[] } | undefined;

  constructor(
    private readonly feed: Feed,
    private readonly end: Draft,
    private readonly written?: Operator,
  ) {
    this.operator = end.immediate ? this.bind(this.outlined(resolveNow(end))) : written;
  }

  /** The start of the next segment, which has the layout of the rows that last left this one. */
  next(feed: Feed): Draft {
    const build = (): Plan => {
      const { plan } = this.outline as { plan: Plan };
      const operator = this.bind(plan);
      return feed.node(plan, operator?.kind === "dedupe" ? operator.watermark : operator);
    };
    return { backend: this.end.backend, inputs: [], immediate: this.end.immediate, build };
  }

  bind(layout: Layout): Operator | undefined {
    return this.written && bindOperator(this.written, layout as Plan);
  }

  *pass(input: readonly unknown[], fix?: Fix): Generator<Chunk> {
    const { end, inferences } = this;
    this.feed.rows = input;
    const context = new ActionContext({}, { sync: true, inferences, fix });
    try {
      const [rows] = runSync(evaluate(context, [end]));
      if ("plan" in rows && rows.plan.kind === "local" && rows.plan.rows === this.feed) {
        if (input.length > 0) yield { rows: input, layout: this.outlined(rows.plan) };
        return;
      }
      const chunks = chunksOf(siteOf(context, end), rows);
      for (let chunk = runSync(chunks.next(CHUNK_ROWS)); chunk; chunk = runSync(chunks.next(CHUNK_ROWS))) {
        if (chunk.rows.length === 0) continue;
        const layouts = this.layouts();
        const known = this.outline?.layouts;
        const same =
          end.immediate ||
          (known?.length === layouts.length && known.every((each, i) => each === layouts[i]) && layouts.length > 0);
        yield {
          rows: chunk.rows,
          layout: same ? (this.outline?.plan as Plan) : this.outlined(outlineOf(context, end)),
        };
      }
    } finally {
      runSync(context.end(true));
    }
  }

  async plan(sample: readonly unknown[]): Promise<Plan | undefined> {
    this.feed.rows = sample;
    const plan = this.outlined(await resolvePlan(this.end, {}, { inferences: this.inferences }));
    return (chainOf(plan)[0] as LocalNode).rows === this.feed ? plan : undefined;
  }

  private layouts(): unknown[] {
    return Array.from(this.inferences.values(), (inference) => inference.empty || inference.layout());
  }

  private outlined(plan: Plan): Plan {
    this.outline = { plan: streamable(plan), layouts: this.layouts() };
    return plan;
  }
}

/** A window would see one chunk of rows at a time. */
function streamable(plan: Plan): Plan {
  if (!chainOf(plan).some(({ kind }) => kind === "window")) return plan;
  throw new RowcastError("UNSUPPORTED", "A stream cannot have a window function. Compute it in foreachBatch.");
}

function bindOperator(operator: Operator, plan: Plan): Operator {
  if (operator.kind === "watermark") {
    const { name: column, type } = requireField(plan.fields, operator.column);
    if (type.kind === "timestamp" || type.kind === "null") return { ...operator, column };
    const message = `withWatermark needs a timestamp, but column "${column}" is ${typeName(type)}. Declare or cast it as t.timestamp.`;
    throw new RowcastError("TYPE_MISMATCH", message, { column });
  }
  const keys = keyNames(plan, operator.keys, operator.within ? "dropDuplicatesWithinWatermark" : "dropDuplicates");
  const watermark = watermarkOf(plan);
  if (operator.within && !watermark) {
    throw new RowcastError(
      "INVALID_ARGUMENT",
      "dropDuplicatesWithinWatermark needs the column of withWatermark, but a step between them drops or replaces it. Call withWatermark after that step.",
    );
  }
  return { ...operator, keys: operator.keys && keys, watermark };
}

/** Follows the watermark's column through a segment. It may be renamed; a closure keeps it by keeping its name. */
function watermarkOf(plan: Plan): WatermarkOperator | undefined {
  const [start, ...steps] = chainOf(plan);
  const { watermark } = start as FeedNode;
  let names = watermark ? [watermark.column] : [];
  for (const step of steps) {
    const sources = step.fields.map(({ name, type }, i) => {
      if (step.kind !== "project") return type.kind === "timestamp" || type.kind === "null" ? name : undefined;
      const expression = step.expressions[i];
      return expression.kind === "column" ? expression.name : undefined;
    });
    names = step.fields.filter((_, i) => names.includes(sources[i] as string)).map(({ name }) => name);
  }
  if (!watermark || names.length === 0) return undefined;
  return names.includes(watermark.column) ? watermark : { ...watermark, column: names[0] };
}

/** The nodes of a plan of row-wise steps, from its source on. */
function chainOf(plan: Plan): Plan[] {
  const chain = [plan];
  for (let node = plan; "input" in node; node = node.input) chain.push(node.input);
  return chain.reverse();
}
