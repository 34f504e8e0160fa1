import type { ExecuteResponse, Operation } from "./messages.js";

const MAX_WAIT = 3000;

export function runsJobs(operation: Operation): boolean {
  return "root" in operation || "writeOperation" in operation.command || "checkpointCommand" in operation.command;
}

/**
 * Spark loses an interrupt that comes while it compiles a job, which then runs on with nobody to stop it.
 * So an abort is passed on only once a job is seen to run, or after a few seconds.
 */
export class Interruption {
  readonly #controller = new AbortController();
  readonly signal: AbortSignal = this.#controller.signal;
  /** Resolves when the abort has been passed on, or the operation has ended. */
  readonly over: Promise<unknown> = new Promise((resolve) => this.signal.addEventListener("abort", resolve));
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly wish: AbortSignal,
    private safe: boolean,
  ) {
    if (wish.aborted) this.end();
    wish.addEventListener("abort", () => {
      if (this.safe) this.end();
      else this.#timer = setTimeout(() => this.end(), MAX_WAIT);
    });
  }

  hear({ arrowBatch, executionProgress }: ExecuteResponse): void {
    if (arrowBatch) this.safe = true;
    else if (executionProgress)
      this.safe = executionProgress.stages.some(
        ({ numTasks = 0, numCompletedTasks = 0 }) => numCompletedTasks < numTasks,
      );
    if (this.safe && this.wish.aborted) this.end();
  }

  end(): void {
    clearTimeout(this.#timer);
    this.#controller.abort(this.wish.reason);
  }
}
