import { RowcastError } from "../../errors/error.js";
import type { NodeOf, Plan, Step } from "../../plan/nodes.js";
import { countable } from "../../plan/rewrites/count.js";
import { someNode } from "../../plan/rewrites/walk.js";
import { isSequence } from "../../plan/sequence.js";
import { resultRows } from "../../plan/stage.js";
import { hasVolatile, isEager } from "../../plan/traits.js";
import { fold, withInputs } from "../../plan/traverse.js";
import { DOUBLE, type Row } from "../../schema/data-type.js";
import { sampler } from "../sample.js";
import { aggregateRows } from "./aggregate.js";
import { dedupeRows, firstOfKey, repeatedRows } from "./dedupe.js";
import { fusedLoop, runFused } from "./fused/index.js";
import { interpret } from "./interpret.js";
import { hashJoin } from "./join.js";
import { sortRows } from "./order.js";
import { oversampleRows } from "./oversample.js";
import { rowMaker } from "./rows.js";
import {
  CHECKPOINT,
  type Feed,
  type Guard,
  isFill,
  MANY_COPIES,
  MAX_ROWS,
  type RowStep,
  type Segment,
  tooManyRows,
} from "./segment.js";
import { setMember } from "./set.js";
import { windowRows } from "./window.js";

/** How many steps share a generated loop. A `flatMap` counts for more, since it doubles the code after it. */
const STEPS_PER_LOOP = 32;
const FLAT_MAP_WEIGHT = 12;

/** The steps that remain once the blocking steps have run. */
type StreamingStep = Exclude<Step, NodeOf<"sort" | "window" | "oversample" | "cache" | "aggregate">>;

const caches = new WeakMap<object, readonly unknown[]>();

/** One execution of a plan. It walks down left inputs without recursion, as a pipeline may be thousands of steps deep. */
export class Execution {
  constructor(
    private readonly generated: boolean,
    /** Some rows may be instances of a class. */
    private readonly hasInstances: boolean,
  ) {}

  stream(plan: Plan): Iterable<unknown> {
    return this.drive(this.connect(this.materialize(plan)));
  }

  /** Runs the eager guards, and gives the plan that is left to run. */
  guarded(plan: Plan): Plan {
    if (!someNode(plan, isEager)) return plan;
    const runsOnce = (node: Plan): boolean => node.kind === "closure" || hasVolatile(node) || "check" in node;
    return fold(plan, (node, inputs) => {
      const current = withInputs(node, inputs);
      if (!isEager(node)) return current;
      if (someNode(current, runsOnce)) return local(node, this.hold(current));
      // The rows may be too many to hold, and the few that the limit wants are quickly made again.
      this.feed(current)(() => {});
      return current;
    });
  }

  /** The rows in an array of their own. */
  hold(plan: Plan): unknown[] {
    const materialized = this.materialize(plan);
    const guard = this.guard(materialized);
    const segment = this.connect(materialized);
    if ("how" in segment.head && segment.head.how === "cross" && segment.steps.every(({ kind }) => kind === "project"))
      guard(0);
    const fused = this.generated && !isBare(segment) && runFused(segment, this.hasInstances, guard);
    if (fused) return fused as unknown[];
    const rows = interpret(segment, this.hasInstances);
    if (Array.isArray(rows)) return rows.slice();
    const held: unknown[] = [];
    for (const row of rows) if (held.push(row) % CHECKPOINT === 0) guard(held.length);
    return held;
  }

  /** Like `hold`, for any array in the place of the source of a chain of row-wise steps. */
  prepare(plan: Plan): ((rows: readonly unknown[]) => unknown[]) | undefined {
    const segment = this.connect(plan);
    const loop = segment.head === descend(plan, []) && fusedLoop(segment, this.hasInstances, false);
    if (!loop) return undefined;
    return (rows) => {
      let guard: Guard | undefined;
      return loop(rows, (size) => {
        guard ??= this.guard(
          fold(plan, (node, inputs) => (inputs.length > 0 ? withInputs(node, inputs) : local(node, rows))),
        );
        guard(size);
      }) as unknown[];
    };
  }

  /** Runs the blocking steps, and returns the plan with their results in their place. */
  private materialize(plan: Plan): Plan {
    const steps: Step[] = [];
    let current = descend(plan, steps);
    for (let i = steps.length - 1; i >= 0; i--) {
      const step = steps[i];
      current =
        "input" in step && step.input === current ? step : withInputs(step, [current, (step as { right: Plan }).right]);
      const rows = this.blocking(current as Step);
      if (rows) current = local(current, rows);
    }
    return current;
  }

  private blocking(step: Step): Iterable<unknown> | undefined {
    switch (step.kind) {
      case "sort":
        return sortRows(this.read(step.input), step.keys, step);
      case "dedupe":
        if (step.keep === "duplicates" || step.keep === "all") return repeatedRows(this.read(step.input), step);
        return step.keep === "first" && step.orderBy.length === 0 ? undefined : dedupeRows(this.feed(step.input), step);
      case "window":
        return windowRows(this.read(step.input), step, this.hasInstances);
      case "oversample": {
        const rows = this.read(step.input);
        return { [Symbol.iterator]: () => oversampleRows(rows, step, this.hasInstances) };
      }
      case "cache":
        return caches.set(step.token, this.hold(step.input)).get(step.token);
      case "aggregate": {
        const [call, ...others] = step.calls;
        const countsRows =
          step.keys.length + others.length === 0 && call?.fn.name === "count" && call.args.length === 0 && !call.filter;
        if (!countsRows) return aggregateRows(this.feed(step.input), step);
        const count = this.size(step.input, Number.MAX_SAFE_INTEGER);
        if (Number.isSafeInteger(count)) return [rowMaker(step)([count])];
        throw new RowcastError(
          "OVERFLOW",
          "There are more than 2^53 rows, too many to count. Check the numbers of copies.",
        );
      }
      // These stream: see `connect`.
      case "project":
      case "filter":
      case "generate":
      case "replicate":
      case "closure":
      case "limit":
      case "sample":
      case "repartition":
      case "union":
      case "set":
      case "join":
        return undefined;
      default:
        return step satisfies never;
    }
  }

  /** Like `hold`, for rows that are only read. */
  private read(plan: Plan): readonly unknown[] {
    return plan.kind === "local" && !plan.intake && Array.isArray(plan.rows) ? plan.rows : this.hold(plan);
  }

  /** The function stands in the loop as a filter that keeps no row. */
  private feed(plan: Plan): Feed {
    return (take) => {
      const segment = this.connect(this.materialize(filterBy(plan, take)));
      if (!(this.generated && runFused(segment, this.hasInstances, () => {})))
        Array.from(interpret(segment, this.hasInstances));
    };
  }

  /** Chains the steps of a materialized plan, and gives the last segment. Only the right sides of joins and sets run yet. */
  private connect(plan: Plan): Segment {
    const steps: StreamingStep[] = [];
    const source = descend(plan, steps) as Extract<Plan, { kind: "local" | "range" }>;
    let segment: Segment = { rows: source.kind === "range" ? source.count : source.rows, head: source, steps: [] };
    let weight = 0;
    const restart = (rows: Iterable<unknown>, head: Segment["head"]): void => {
      segment = { rows, head, steps: [] };
      weight = 0;
    };
    for (let step = steps.pop(); step; step = steps.pop()) {
      if (step.kind === "union") {
        const rights = [step.right];
        while (steps.at(-1)?.kind === "union") rights.push((steps.pop() as typeof step).right);
        restart(this.concatenate(this.drive(segment), rights.reverse()), step);
      } else if (step.kind === "join") {
        const [own, after] = hashJoin(step, this.read(step.right));
        if (weight >= STEPS_PER_LOOP && this.generated)
          restart(this.drive(segment), { fields: step.left.fields, scalar: step.left.scalar });
        weight += own.length;
        segment.steps.push(...own);
        if (step.how === "right" || step.how === "full" || step.how === "cross")
          restart(this.concatenate(this.drive(segment), [local(step, after)]), step);
      } else if (step.kind === "closure" && step.stage.kind === "mapPartitions")
        restart(resultRows(step.stage.fn(iteratorOf(this.drive(segment))), step.stage.kind), step);
      else if (step.kind !== "repartition") {
        const { fields, scalar } = "input" in step ? step.input : step.left;
        if (weight >= STEPS_PER_LOOP && this.generated) restart(this.drive(segment), { fields, scalar });
        weight += step.kind === "closure" && step.stage.kind === "flatMap" ? FLAT_MAP_WEIGHT : 1;
        segment.steps.push(this.rowStep(step));
      }
    }
    return segment;
  }

  private rowStep(step: RowStep | NodeOf<"set" | "sample" | "dedupe">): RowStep {
    if (step.kind === "set") return filterBy(step.left, setMember(step, this.stream(step.right)));
    if (step.kind === "sample") return filterBy(step.input, sampler(step, step.seed));
    return step.kind === "dedupe" ? filterBy(step.input, firstOfKey(step)) : step;
  }

  private drive(segment: Segment): Iterable<unknown> {
    return (
      (this.generated && !isBare(segment) && runFused(segment, this.hasInstances)) ||
      interpret(segment, this.hasInstances)
    );
  }

  /** `waiting` is a stack, on which unions are taken apart so that a row passes through one generator only. */
  private *concatenate(first: Iterable<unknown>, waiting: Plan[]): Generator<unknown> {
    yield* first;
    for (let plan = waiting.pop(); plan; plan = waiting.pop()) {
      if (plan.kind === "union") waiting.push(plan.right, plan.left);
      else yield* this.stream(plan);
    }
  }

  /** When an array first grows large, the guard counts the plan's rows, which is quick where copies make them many. */
  private guard(plan: Plan): Guard {
    let counted = false;
    return (rows) => {
      const tooMany = rows > MAX_ROWS || (!counted && this.size(plan, MAX_ROWS) > MAX_ROWS);
      counted = true;
      if (tooMany) throw tooManyRows();
    };
  }

  /** The number of rows, or any number above `most`. Copies and long sequences are counted without being made. */
  private size(whole: Plan, most: number): number {
    let { plan, weight } = countable(whole, DOUBLE);
    let total = 0;
    if (plan.kind === "join" && plan.how === "cross") return this.size(plan.left, most) * this.size(plan.right, most);
    if (plan.kind === "closure" && plan.stage.kind === "flatMap") {
      const { fn } = plan.stage;
      const firstOnly = (row: unknown): unknown => {
        const result = fn(row);
        if (!isSequence(result) || result.length <= (isFill(result) ? 1 : MANY_COPIES)) return result;
        total += result.length - 1;
        return [result.at(0)];
      };
      plan = { ...plan, stage: { kind: "flatMap", fn: firstOnly } };
    }
    for (const row of this.stream(plan)) {
      total += weight === undefined ? 1 : ((row as Row)[weight] as number);
      if (total > most) break;
    }
    return total;
  }
}

/** Follows left inputs down to materialised rows, and adds the steps that it passes to `steps`. */
function descend(plan: Plan, steps: Step[]): Plan {
  for (;;) {
    const known = plan.kind === "cache" ? caches.get(plan.token) : plan.kind === "limit" && plan.count === 0 && [];
    if (known) return local(plan, known);
    if (plan.kind === "local" || plan.kind === "range") return plan;
    const step = plan as Step;
    steps.push(step);
    plan = "input" in step ? step.input : step.left;
  }
}

function local({ fields, scalar }: Plan, rows: Iterable<unknown>): Plan {
  return { kind: "local", fields, scalar, rows };
}

function filterBy(input: Plan, fn: (row: unknown) => unknown): RowStep {
  return { kind: "closure", fields: input.fields, scalar: input.scalar, input, stage: { kind: "filter", fn } };
}

function isBare({ rows, head, steps }: Segment): boolean {
  return steps.length === 0 && !head.intake && typeof rows !== "number";
}

/** An internal array must not be exposed to a user's function. */
function* iteratorOf(rows: Iterable<unknown>): Generator<unknown> {
  yield* rows;
}
