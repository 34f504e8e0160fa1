import type { ErrorCode } from "../errors/codes/index.js";
import type { DataType } from "../schema/data-type.js";
import type { Call, Expression, Use } from "./expression.js";

/** One function: its result type, its JavaScript, its DuckDB SQL and its Spark SQL. */
export type Definition = ScalarDefinition | AggregateDefinition | RankingDefinition | GeneratorDefinition;

/** The call site, as a function's `type` rule sees it. */
export interface Site {
  readonly name: string;
  /** See `CallSyntax.target`. */
  readonly target?: DataType | undefined;
}

export interface Typing {
  /** The type that each argument (or lambda body) is converted to; a missing entry means no conversion. */
  readonly params?: readonly (DataType | undefined)[];
  readonly returns: DataType;
}

export interface Signature {
  /** The minimum and maximum number of arguments. */
  readonly arity: readonly [number, number];
  /** Throws a TYPE_MISMATCH for arguments that the function does not take. Any argument may have the type `null`. */
  type(args: readonly Expression[], site: Site): Typing;
}

/** The SQL-building helpers that an engine provides to function definitions. */
export interface Sql {
  literal(value: unknown, type: DataType): string;
  type(type: DataType): string;
  field(struct: string, type: DataType, name: string): string;
  /** A struct of this type, from one expression per field. */
  struct(type: DataType, values: readonly string[]): string;
  /** A lambda that the engine's list functions take, with fresh parameter names. */
  lambda(count: number, body: (...parameters: string[]) => string): string;
  /** Evaluates `value` once, under a name that `body` may repeat. */
  once(value: string, body: (name: string) => string): string;
  /**
   * An expression that raises a RowcastError. The message is `text` with each `{}` replaced by the next of `values`,
   * which are SQL expressions of any type that casts to text.
   */
  fail(code: ErrorCode, text: string, values?: readonly string[], column?: string): string;
  /** The body of the lambda that is argument `position`, with these expressions for its parameters. */
  apply(position: number, ...parameters: string[]): string;
  /** The SQL of the arguments of the call that is argument `position`, if all of them are short enough to repeat. */
  operands?(position: number): readonly string[] | undefined;
  /**
   * DuckDB only: evaluates this call's `js` as a UDF, for the rare values on which DuckDB's SQL cannot match Spark.
   * With `other`, it evaluates that call on those SQL arguments instead.
   */
  inProcess(other?: { readonly call: Call; readonly args: readonly string[] }): string;
}

/**
 * Returns the SQL of a call, which must have exactly the physical type of `use.type`. Each of `args` is safe to put
 * beside any operator, and may be repeated: the renderer binds a long one to a name. It also brackets the result.
 */
export type Lowering<Context = Sql> = (args: readonly string[], use: Use, sql: Context) => string;

/** Parameters are `never` so that a definition may annotate them with the types that its signature ensures. */
export type Implementation = (...values: never[]) => unknown;

interface Named extends Signature {
  readonly name: string;
}

export interface ScalarDefinition extends Named {
  readonly kind: "scalar";
  /**
   * How `js` gets its arguments. By default they are evaluated in order, the first null is the result, and the result type is
   * nullable if one of them is. With `"nulls"` it gets nulls too; with `"lazy"` it gets functions that give the values.
   * In both of these `type` decides nullability alone. A lambda always arrives as a function of its parameters.
   */
  readonly receives?: "nulls" | "lazy";
  /** It never raises an error, so rewrites may move it across a filter. */
  readonly total?: boolean | ((use: Use) => boolean);
  /** Each evaluation gives another value, so it must be neither repeated nor moved. Only such a `js` may keep state. */
  readonly volatile?: boolean;
  /** The expression to substitute for a call in an action that starts at `now`, if any. */
  readonly perAction?: ((call: Call, now: Date) => Expression | undefined) | undefined;
  /** The parameter types that a lambda at this position may take, from the arguments before it. */
  lambda?(position: number, earlier: readonly Expression[], site: Site): readonly DataType[];
  /** Specialises the function for one call. The result must not keep state between rows, nor change its arguments. */
  js(use: Use): Implementation;
  /** May throw UNSUPPORTED for arguments that the engine cannot match Spark on. */
  readonly duckdb: Lowering;
  readonly spark: Lowering;
}

export interface Accumulator {
  /** Gets the arguments of each row in order, nulls too. */
  add(...values: never[]): void;
  /** May be called between two `add`s, for a running window; later `add`s must not change what it gave. */
  result(): unknown;
}

export interface AggregateSql extends Sql {
  /**
   * One call of the engine's own aggregate, with the DISTINCT, FILTER and OVER of the user's call.
   * `where` filters further; `ordered` feeds it the rows in the dataset's order;
   * `ignoreNulls` is for DuckDB's `first` and `last`, which take no FILTER in a window.
   */
  aggregate(
    name: string,
    args: readonly string[],
    options?: { where?: string; ordered?: boolean; ignoreNulls?: boolean },
  ): string;
}

export interface AggregateDefinition extends Named {
  readonly kind: "aggregate";
  /** The result depends on the order of rows. */
  readonly ordered?: boolean;
  /** Every call is DISTINCT. */
  readonly distinct?: boolean;
  /**
   * The result is non-null for a group that has a row whose arguments are non-null. `type` describes the result for
   * empty input.
   */
  readonly filledByOneRow?: boolean;
  /** The position of the boolean argument that `IGNORE NULLS` sets. */
  readonly ignoreNullsAt?: number;
  js(use: Use): () => Accumulator;
  readonly duckdb: Lowering<AggregateSql>;
  readonly spark: Lowering<AggregateSql>;
}

/** One sorted partition of a window. Peers are rows that tie on the sort keys. */
export interface Partition {
  readonly size: number;
  /** The position of the row's first peer. */
  peersStart(row: number): number;
  /** The position after the row's last peer. */
  peersEnd(row: number): number;
  /** How many groups of peers come before the row's. */
  peerGroup(row: number): number;
  argument(position: number, row: number): unknown;
}

export interface WindowSql extends Sql {
  /** `OVER (...)`. With `ties`, peers stay peers; without, the dataset's order breaks ties. */
  over(options?: { ties?: boolean }): string;
}

/** A function that exists only over an ordered window. */
export interface RankingDefinition extends Named {
  readonly kind: "ranking";
  readonly ignoreNullsAt?: number;
  js(use: Use): (partition: Partition, row: number) => unknown;
  readonly duckdb: Lowering<WindowSql>;
  readonly spark: Lowering<WindowSql>;
}

/** A member of the explode family. Each becomes a `generate` node, so it has no code of its own. */
export interface GeneratorDefinition {
  readonly kind: "generator";
  readonly name: string;
  readonly outer: boolean;
  readonly position: boolean;
  readonly inline: boolean;
}
