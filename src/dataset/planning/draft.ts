import type { Backend, Run } from "../../engines/backend.js";
import type { Plan } from "../../plan/nodes.js";
import type { Stage } from "../../plan/stage.js";
import type { Layout } from "../../schema/data-type.js";
import type { Lesson } from "./lesson.js";

/**
 * What a dataset holds: the recipe for its plan. A step is built, and so validated, at once if its input's types are known.
 * If they wait for a closure's results or a file's header, it is built at the first action.
 */
export interface Draft {
  readonly backend: Backend;
  readonly inputs: readonly Draft[];
  build(inputs: readonly Plan[]): Plan;
  /** Building runs no user code and reads no file. */
  readonly immediate: boolean;
  /** What must be found out before `build`. */
  readonly needs?: Need | undefined;
  /** The same rows, checked against a layout instead of being learnt or described. */
  declare?(layout: Layout): Draft;
  /** The columns are its own, whatever its input's were. */
  readonly closed?: boolean | undefined;
  /** The plan that was last built, and the `knowledge.version` at which it was. */
  plan?: Plan | undefined;
  version?: number | undefined;
}

export type Need =
  | { readonly kind: "rows"; readonly lesson: Lesson; readonly rows: Iterable<unknown> }
  | { readonly kind: "results"; readonly lesson: Lesson; stage(input: Plan): Stage }
  | { readonly kind: "fields"; describe(run: Run): Promise<void> };

const DRAFT = Symbol.for("rowcast.draft");

/** The base of every dataset. The key is a registered symbol, so that all entry points and builds know each other's datasets. */
export class Drafted {
  declare readonly [DRAFT]: Draft;

  constructor(draft: Draft) {
    this[DRAFT] = draft;
  }
}

export function isDataset(value: unknown): value is Drafted {
  return typeof value === "object" && value !== null && DRAFT in value;
}

export function draftOf(dataset: unknown): Draft {
  return (dataset as Drafted)[DRAFT];
}
