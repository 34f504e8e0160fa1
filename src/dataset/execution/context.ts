import type { Backend, Run } from "../../engines/backend.js";
import { forAction } from "../../expression/action.js";
import type { Plan } from "../../plan/nodes.js";
import { withExpressions } from "../../plan/traits.js";
import { fold, withInputs } from "../../plan/traverse.js";
import type { Draft } from "../planning/draft.js";
import type { SchemaInference } from "../planning/inference.js";
import type { Task } from "./task.js";

/** How long an asynchronous action may block the event loop before it yields to timers and aborts. */
const TURN_MILLIS = 25;

export interface ActionSettings {
  /** The action returns its result, not a promise. */
  readonly sync?: boolean;
  /** The rows go to the user's code, and not to a table. */
  readonly yieldsRows?: boolean;
  /** Only the types are wanted, so a step that needs all its input gets the first rows. */
  readonly sampling?: boolean;
  /** Types inferred so far, for a stream, whose batches share them. Its closures then run here, whatever the engine. */
  readonly inferences?: Map<Draft, SchemaInference>;
  /** The current time of a stream's batch, which its chunks share. */
  readonly fix?: ReturnType<typeof forAction> | undefined;
}

/** The state and the resources of one action. Nothing that it infers outlives it. */
export class ActionContext {
  readonly run: Run;
  readonly inferences: Map<Draft, SchemaInference>;
  /** The plans that were run to produce chunks, which tell a write what files it reads. */
  readonly reads = new Set<Plan>();
  /** Above 0 while nothing may wait for a promise. */
  synchronous: number;
  private readonly cleanups: (() => unknown)[] = [];
  private fix: ReturnType<typeof forAction> | undefined;
  private turnEnds = 0;

  constructor(
    run: Run,
    readonly settings: ActionSettings = {},
  ) {
    this.run = run.report ? { ...run, report: monotonic(run.report) } : run;
    this.inferences = settings.inferences ?? new Map();
    this.synchronous = settings.sync ? 1 : 0;
  }

  /** The run for an intermediate phase, whose progress counts for half of what is left. */
  get earlyRun(): Run {
    const { report } = this.run;
    if (!report) return this.run;
    return {
      ...this.run,
      report: ({ rows, fraction }) => report(fraction === undefined ? { rows } : { rows, fraction: fraction / 2 }),
    };
  }

  /** Whether the backend's plans run synchronously, on the memory engine. */
  inMemory(backend: Backend): boolean {
    return backend.name === "memory" || this.settings.inferences !== undefined;
  }

  /** The plan with the one current time that all the plans of this action share. */
  timed(plan: Plan): Plan {
    if (plan.kind === "local") return plan;
    this.fix ??= this.settings.fix ?? forAction();
    const { fix } = this;
    return fold<Plan>(plan, (node, inputs) =>
      inputs.length === 0 ? node : withExpressions(withInputs(node, inputs), fix),
    );
  }

  /** Lets timers and other work run if JavaScript has been busy for long, and throws if the action was aborted. */
  *pause(): Task<void> {
    if (this.synchronous === 0) {
      const now = Date.now();
      this.turnEnds ||= now + TURN_MILLIS;
      if (now >= this.turnEnds) {
        yield new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
        this.turnEnds = Date.now() + TURN_MILLIS;
      }
    }
    this.run.signal?.throwIfAborted();
  }

  /**
   * Registers a cleanup that runs however the action ends, in reverse order. Returns a function that unregisters it.
   */
  onEnd(work: () => unknown): () => void {
    const { cleanups } = this;
    cleanups.push(work);
    return () => {
      const at = cleanups.lastIndexOf(work);
      if (at >= 0) cleanups.splice(at, 1);
    };
  }

  /** Releases everything. A failure to do so is thrown only if the action itself has not failed. */
  *end(failed: boolean): Task<void> {
    let failure: { error: unknown } | undefined;
    for (let work = this.cleanups.pop(); work; work = this.cleanups.pop()) {
      try {
        const result = work();
        if (result instanceof Promise) yield result;
      } catch (error) {
        failure ??= { error };
      }
    }
    if (failure && !failed) throw failure.error;
  }

  /** Runs a task, and then ends the action. */
  *perform<Result>(task: Task<Result>): Task<Result> {
    let failed = true;
    try {
      const result = yield* task;
      failed = false;
      return result;
    } finally {
      if (this.cleanups.length > 0) yield* this.end(failed);
    }
  }
}

/** Each phase of an action counts from zero, so the figures are clamped to never decrease. */
function monotonic(report: NonNullable<Run["report"]>): Run["report"] {
  let rows = 0;
  let fraction: number | undefined;
  return (progress) => {
    rows = Math.max(rows, progress.rows);
    if (progress.fraction !== undefined) fraction = Math.max(fraction ?? 0, progress.fraction);
    report(fraction === undefined ? { rows } : { rows, fraction });
  };
}
