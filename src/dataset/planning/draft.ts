import type { Backend, Run } from "../../engines/backend.js";
import type { Plan } from "../../plan/nodes.js";
import type { Stage } from "../../plan/stage.js";
import type { Layout } from "../../schema/data-type.js";

/**
 * What a dataset holds: the recipe for its plan. A step is built, and so validated, at once if its input's types are known.
 * If they depend on a closure's results or a file's header, an action builds it.
 */
export interface Draft {
  readonly backend: Backend;
  readonly inputs: readonly Draft[];
  /** `inferred` is the layout of the rows that came from JavaScript without a schema, if there were any. */
  build(inputs: readonly Plan[], inferred?: Layout): Plan;
  /** Building runs no user code and reads no file. */
  readonly immediate: boolean;
  /**
   * It or a draft before it has rows that an action must produce in this process, so it cannot run as a single plan.
   */
  readonly chunked?: boolean | undefined;
  /** It or a draft before it waits for promises. */
  readonly async?: boolean | undefined;
  /** The rows are the user's objects, as from `Dataset.of`, and not a table's. */
  readonly objects?: boolean | undefined;
  /** For the sparse objects that `from` leaves alone: the same steps over their table, which is what leaves memory. */
  readonly padded?: Draft | undefined;
  /** The step's columns depend on which keys any row has, so it should see all its rows at once. */
  readonly blocking?: boolean | undefined;
  /** The suffix of a right or full join, which gives rows even if the left side has none. */
  readonly outerSuffix?: string | undefined;
  /** A limit stops the steps before it early, but must not stop a guard. */
  readonly role?: "limit" | "guard" | undefined;
  /** For a step whose arguments are plain data: its name and those, under which its plan is kept. */
  readonly key?: string | undefined;
  /** The name of a step over two datasets. */
  readonly step?: string | undefined;
  /** What an action must do for it besides `build`. */
  readonly needs?: Need | undefined;
  /** The same rows, checked against a layout instead of being inferred or described. */
  declare?(layout: Layout): Draft;
  /** Its columns do not depend on its input's. */
  readonly closed?: boolean | undefined;
  /** For an immediate draft: what was last built, and from what. */
  built?: { readonly table: Table; readonly inputs: readonly Table[] } | undefined;
}

/** Rows that one plan gives. */
export interface Table {
  readonly plan: Plan;
  /** A source without a schema had no rows, so not all columns are known. */
  readonly open?: boolean | undefined;
  /** A closure that gives no rows is assumed to keep its input's columns. This is the plan without that assumption. */
  readonly fallback?: Plan | undefined;
}

export type Need = ArrayNeed | RowsNeed | ClosureNeed | AsyncMapNeed | CacheNeed | MoveNeed | GroupsNeed | FieldsNeed;

/** An array without a schema, which may change between actions. */
export interface ArrayNeed extends Typed {
  readonly kind: "array";
  readonly array: readonly unknown[];
  /** Infers the types from all the rows, or from the first. It gives the same table while they stay the same. */
  table(all: boolean): Table;
}

/** How rows from JavaScript get their types. */
export interface Typed {
  /** The call that they come from, for messages. */
  readonly origin: string;
  /** The declared layout. Without one it is inferred. */
  readonly layout?: Layout | undefined;
  /** A Standard Schema follows, which must see the rows as they were before padding. */
  validated?: boolean | undefined;
}

export interface RowsNeed extends Typed {
  readonly kind: "rows";
  /** Called once for each action. */
  open(run?: Run): Iterable<unknown> | AsyncIterable<unknown>;
  /** What `open` gives, if that is the user's array. */
  readonly array?: readonly unknown[] | undefined;
  /** A plan of the files that the rows come from, so that a write can tell that it replaces its own input. */
  readonly reads?: Plan | undefined;
}

export interface ClosureNeed extends Typed {
  readonly kind: "closure";
  stage(input: Layout): Stage;
  readonly filters?: boolean | undefined;
  /** Returns the stage for one action, where it has a state. It then runs in this process on any engine. */
  readonly perAction?: (() => () => Stage) | undefined;
}

export interface AsyncMapNeed extends Typed {
  readonly kind: "mapAsync";
  readonly fn: (row: unknown, context: { signal: AbortSignal }) => unknown;
  readonly concurrency: number;
}

/** Keeps chunked rows from one action to the next. */
export interface CacheNeed {
  readonly kind: "cache";
  table?: Table | undefined;
  /** Settles when the action that is filling it has done so, or has failed. */
  filling?: Promise<void> | undefined;
}

/** Gathers the rows of each key, for `mapGroups`. */
export interface GroupsNeed {
  readonly kind: "groups";
  readonly keys: readonly string[];
  /** Whether input of this layout arrives sorted by the keys. */
  isSorted(layout: Layout): boolean;
}

/** The rows go to another engine. */
export interface MoveNeed {
  readonly kind: "move";
}

/** Files without a schema. */
export interface FieldsNeed {
  readonly kind: "fields";
  describe(run: Run): Promise<void>;
}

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
