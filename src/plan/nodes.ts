import type { CsvReadOptions } from "../../types/options.js";
import type { AggregateCall, Expression, SortKey, WindowCall } from "../expression/expression.js";
import type { Intake } from "../schema/check.js";
import type { Field, Layout } from "../schema/data-type.js";
import type { Stage } from "./stage.js";

/**
 * A logical plan: immutable nodes that know their own layout, and were validated when built.
 * Rows have an order. Every node keeps its input's, except where its comment says otherwise.
 */
export type Plan = Source | Step;
export type Source = LocalNode | RangeNode | ScanNode | ImportedNode | ExternalNode;
export type Step =
  | ProjectNode
  | FilterNode
  | GenerateNode
  | ReplicateNode
  | ClosureNode
  | OversampleNode
  | DedupeNode
  | SortNode
  | LimitNode
  | SampleNode
  | RepartitionNode
  | CacheNode
  | WindowNode
  | AggregateNode
  | UnionNode
  | SetNode
  | JoinNode;

export type NodeOf<Kind extends Plan["kind"]> = Extract<Plan, { kind: Kind }>;

interface Node<Kind> extends Layout {
  readonly kind: Kind;
}
interface Unary<Kind> extends Node<Kind> {
  readonly input: Plan;
}
interface Binary<Kind> extends Node<Kind> {
  readonly left: Plan;
  readonly right: Plan;
}

/** Rows in this process. They can be iterated again and again, and may be endless. */
export interface LocalNode extends Node<"local"> {
  readonly rows: Iterable<unknown>;
  /** They are the results of a closure over sorted rows, so the `orderBy` still holds. */
  readonly sorted?: boolean | undefined;
  /** How each row is checked (see `admitter`). Without it the rows already have exactly this layout. */
  readonly intake?: Intake | undefined;
}

/** One long column, `id`, from 0. */
export interface RangeNode extends Node<"range"> {
  readonly count: number;
}

export type FileFormat = "csv" | "json" | "parquet" | "xlsx";

export interface FileSource {
  readonly format: FileFormat;
  readonly paths: readonly string[];
  /** Validated. CSV has them all; the other formats have some. */
  readonly options: CsvReadOptions;
}

/** Files, bound to `fields` by name. Every field of every row is checked, whatever later steps use. */
export interface ScanNode extends Node<"scan"> {
  readonly source: FileSource;
  /** False if the fields came from `Backend.describe`. */
  readonly declared: boolean;
}

/** Checked rows from another engine. */
export interface ImportedNode extends Node<"imported"> {
  readonly engine: string;
  /** What that engine runs. It is no input of this node: it serves `explain`, and tells which files are read. */
  readonly origin: Plan;
  /** Whether an `orderBy` holds for the rows, if `origin` does not show it. */
  readonly sorted?: boolean | undefined;
  /** `action` is the same object for all the work of one action. */
  batches(signal: AbortSignal | undefined, action?: object): AsyncIterable<readonly unknown[]>;
}

/** A source that only its own engine understands, such as a Spark table. */
export interface ExternalNode extends Node<"external"> {
  readonly label: string;
  readonly payload: unknown;
  /** The datasets that a query uses as tables. */
  readonly inputs?: readonly Plan[];
}

/** One expression for each field. One whose field nothing uses is not evaluated, as in Spark. */
export interface ProjectNode extends Unary<"project"> {
  readonly expressions: readonly Expression[];
  /** The rows are new records, as from `select`: in memory they lose the class of the input rows. */
  readonly fresh: boolean;
}

export interface FilterNode extends Unary<"filter"> {
  readonly predicate: Expression;
  /** The predicate raises an error instead of dropping a row, and must see every row. */
  readonly guard?: boolean | undefined;
  /** The guard runs to its end, however few rows are read of it. */
  readonly eager?: boolean | undefined;
}

/**
 * The explode family. The fields are the input's, then the position if asked for, then the element;
 * or a map's key and value; or, with `inline`, the struct's fields. The source is an array or a map.
 */
export interface GenerateNode extends Unary<"generate"> {
  readonly source: Expression;
  readonly outer: boolean;
  readonly position: boolean;
  readonly inline: boolean;
}

/** Repeats each row. With `index`, a last field, a long, counts the copies from 0. */
export interface ReplicateNode extends Unary<"replicate"> {
  /** A long that is never null or negative; it raises the error for a bad count itself. */
  readonly count: Expression;
  readonly index: boolean;
}

/** A user's function. `mapPartitions` ends an ordering. */
export interface ClosureNode extends Unary<"closure"> {
  readonly stage: Stage;
  /** How each result is checked. A `filter` has none. An error that the closure or the check throws must pass unchanged. */
  readonly intake?: Intake | undefined;
}

/**
 * In a class of `size` rows, where the largest has `most`, row i (from 0) is repeated in place
 * `floor(most / size)` times, and once more if `i < most % size`. Null is a class.
 */
export interface OversampleNode extends Unary<"oversample"> {
  readonly column: string;
}

/** Survivors keep their places in the input's order. Keys may hold maps, which are equal if their entries are. */
export interface DedupeNode extends Unary<"dedupe"> {
  readonly keys: readonly Expression[];
  /** Which rows of a repeated key stay. A key's only row always does, except with "duplicates". */
  readonly keep: "first" | "last" | "none" | "duplicates" | "all";
  /** Evaluated for the rows whose key repeats, to raise an error. Only "all" has it. */
  readonly check?: Expression | undefined;
  /** The check runs even if no row is read. */
  readonly eager?: boolean | undefined;
  /** What "first" means. Ties, and all rows if it is empty, go by the input's order. */
  readonly orderBy: readonly SortKey[];
}

/** Stable. */
export interface SortNode extends Unary<"sort"> {
  readonly keys: readonly SortKey[];
}

export interface LimitNode extends Unary<"limit"> {
  readonly offset: number;
  /** May be infinite. */
  readonly count: number;
}

/**
 * Draws a number in [0, 1) for each row, and keeps the row if it is at least `from` and below `until`.
 * The seed is a 31-bit integer; on one engine it gives the same draws each time.
 */
export interface SampleNode extends Unary<"sample"> {
  readonly from: number;
  readonly until: number;
  readonly seed: number;
  /** Rows with these values in the column have an `until` of their own. */
  readonly strata?: { readonly column: Field; readonly fractions: readonly (readonly [unknown, number])[] } | undefined;
}

/** Changes no result. */
export interface RepartitionNode extends Unary<"repartition"> {
  readonly partitions: number | undefined;
  readonly columns: readonly string[];
}

/** Its input is computed once. No rewrite crosses it. */
export interface CacheNode extends Unary<"cache"> {
  /** The identity under which an engine keeps the rows, in a WeakMap. It outlives rewrites of the plan. */
  readonly token: object;
}

/** Appends one field for each call. */
export interface WindowNode extends Unary<"window"> {
  readonly calls: readonly WindowCall[];
  /** The one call is a `row_number`, and a later filter drops the rows that it numbers above this. An engine may too. */
  readonly top?: number | undefined;
}

/** The keys, then one field for each call. Without keys there is exactly one row. The order is unspecified. */
export interface AggregateNode extends Unary<"aggregate"> {
  readonly keys: readonly string[];
  readonly calls: readonly AggregateCall[];
}

/** Both sides have this node's names and types, in its order. Left rows come first; an ordering ends. */
export type UnionNode = Binary<"union">;

/** The distinct left rows that the right has, or lacks, in the left's order. Both sides are as in a union; nulls are equal. */
export interface SetNode extends Binary<"set"> {
  readonly operation: "intersect" | "except";
  /** Repeats count: each right row matches the first equal left row that is still unmatched. */
  readonly all: boolean;
}

export type JoinType = "inner" | "left" | "right" | "full" | "semi" | "anti" | "cross";

/** An equality that a hash join can use. Both expressions have one type. */
export interface JoinKey {
  readonly left: Expression;
  readonly right: Expression;
  /** Null matches null. Otherwise it matches nothing. */
  readonly nullSafe: boolean;
}

/**
 * Each field is the column of its name. A name that both sides have is the left's; in a right join it is the right's,
 * and in a full join that of whichever side has the row. A semi or anti join has only the left's fields.
 * The order is unspecified, except that a sort of the left side holds through all but right and full joins.
 */
export interface JoinNode extends Binary<"join"> {
  readonly how: JoinType;
  readonly keys: readonly JoinKey[];
  /** What a pair with equal keys must also meet. It names no column that both sides have. */
  readonly condition?: Expression | undefined;
}
