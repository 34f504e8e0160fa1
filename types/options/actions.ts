/**
 * How far an action has come.
 * @example
 * await orders.count({ onProgress: ({ rows }) => console.log(rows) });
 */
export interface Progress {
  /** The rows handled so far. */
  rows: number;
  /** From 0 to 1, where the engine knows the total. */
  fraction?: number;
}

/**
 * What every awaited action takes.
 * @example
 * await orders.collect({ signal: AbortSignal.timeout(5000) });
 */
export interface ActionOptions {
  /** Stops the action. An aborted write leaves the old output as it was. */
  signal?: AbortSignal | undefined;
  /** Called now and then while the action runs, in place of the progress bar. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

/**
 * Options of `show` and `showString`.
 * @example
 * await orders.show(5, { truncate: false });
 */
export interface ShowOptions extends ActionOptions {
  /** The widest cell: `true` (the default) is 20 characters, `false` is no limit. */
  truncate?: boolean | number | undefined;
}

/**
 * Options of `explain` and `explainString`.
 * @example
 * await orders.explain({ analyze: true });
 */
export interface ExplainOptions extends ActionOptions {
  /** Runs the plan, and shows the rows into and out of each step. */
  analyze?: boolean | undefined;
}
