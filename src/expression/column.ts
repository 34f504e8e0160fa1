import { describeValue } from "../errors/describe.js";
import { RowcastError } from "../errors/error.js";
import { dataTypeOf } from "../schema/declare.js";
import { literalOf } from "./literal.js";
import { type CallSyntax, call, name, type SortSyntax, type Syntax, type WindowSyntax } from "./syntax.js";

const SYNTAX = Symbol.for("rowcast.syntax");
export const SORT = Symbol.for("rowcast.sort");
export const WINDOW = Symbol.for("rowcast.window");

export interface Sorted {
  readonly [SORT]: SortSyntax;
}
export interface SortOptions {
  readonly nulls?: "first" | "last" | undefined;
}

/** While a callback runs: the columns that it has made and not yet used in another. */
let unused: Set<Column> | undefined;
let lambdaParameters = 0;

/** The run-time half of the `Column` type. */
export class Column {
  readonly [SYNTAX]: Syntax;

  constructor(syntax: Syntax) {
    this[SYNTAX] = syntax;
    if (syntax.kind !== "literal") unused?.add(this);
  }

  eq(other: unknown): Column {
    return columnCall("=", [this, other]);
  }
  eqNullSafe(other: unknown): Column {
    return columnCall("<=>", [this, other]);
  }
  neq(other: unknown): Column {
    return columnCall("!=", [this, other]);
  }
  gt(other: unknown): Column {
    return columnCall(">", [this, other]);
  }
  gte(other: unknown): Column {
    return columnCall(">=", [this, other]);
  }
  lt(other: unknown): Column {
    return columnCall("<", [this, other]);
  }
  lte(other: unknown): Column {
    return columnCall("<=", [this, other]);
  }
  plus(other: unknown): Column {
    return columnCall("+", [this, other]);
  }
  minus(other: unknown): Column {
    return columnCall("-", [this, other]);
  }
  multiply(other: unknown): Column {
    return columnCall("*", [this, other]);
  }
  divide(other: unknown): Column {
    return columnCall("/", [this, other]);
  }
  mod(other: unknown): Column {
    return columnCall("%", [this, other]);
  }
  and(other: unknown): Column {
    return columnCall("and", [this, other]);
  }
  or(other: unknown): Column {
    return columnCall("or", [this, other]);
  }
  not(): Column {
    return columnCall("not", [this]);
  }
  isNull(): Column {
    return columnCall("isnull", [this]);
  }
  isNotNull(): Column {
    return columnCall("isnotnull", [this]);
  }
  between(low: unknown, high: unknown): Column {
    return this.gte(low).and(this.lte(high));
  }
  like(pattern: unknown): Column {
    return columnCall("like", [this, pattern]);
  }
  rlike(pattern: unknown): Column {
    return columnCall("rlike", [this, pattern]);
  }
  startsWith(prefix: unknown): Column {
    return columnCall("startswith", [this, prefix]);
  }
  endsWith(suffix: unknown): Column {
    return columnCall("endswith", [this, suffix]);
  }
  contains(part: unknown): Column {
    return columnCall("contains", [this, part]);
  }
  substr(position: unknown, length?: unknown): Column {
    return columnCall("substring", [this, position, length]);
  }
  withField(path: string, value: unknown): Column {
    return columnCall(".withField", [this, path, value]);
  }
  dropFields(...paths: string[]): Column {
    return paths.reduce<Column>((struct, path) => columnCall(".dropFields", [struct, path]), this);
  }
  field(fieldName: string): Column {
    return columnCall(".", [this, fieldName]);
  }
  getItem(key: unknown): Column {
    return columnCall("[]", [this, key]);
  }
  cast(type: unknown): Column {
    return castColumn("cast", this, type);
  }
  asc(options?: SortOptions): Sorted {
    return sorted(syntaxOf(this), false, options);
  }
  desc(options?: SortOptions): Sorted {
    return sorted(syntaxOf(this), true, options);
  }

  isIn(...values: unknown[]): Column {
    const list = values.length === 1 && Array.isArray(values[0]) ? values[0] : values;
    if (list.length > 0) return columnCall("in", [this, ...list]);
    return this.isNull().and(false);
  }

  when(condition: unknown, value: unknown): Column {
    return new Column(call("when", ...openBranches(this), syntaxOf(condition), syntaxOf(value)));
  }

  otherwise(value: unknown): Column {
    return new Column(call("when", ...openBranches(this), syntaxOf(value)));
  }

  over(window: unknown): Column {
    const syntax = syntaxOf(this);
    const over = (window as { [WINDOW]?: WindowSyntax } | undefined)?.[WINDOW];
    if (!over) throw new RowcastError("INVALID_ARGUMENT", `over needs a Window, not ${describeValue(window)}.`);
    if (syntax.kind !== "call" || syntax.over)
      throw new RowcastError("INVALID_EXPRESSION", "over must directly follow an aggregate or a window function.");
    return new Column({ ...syntax, over });
  }

  [Symbol.toPrimitive](): never {
    throw new RowcastError(
      "INVALID_EXPRESSION",
      "A column has no value yet, so JavaScript's operators and template strings cannot use it. Use its methods, such as .plus and .gt, or concat.",
    );
  }
}

function openBranches(column: Column): readonly Syntax[] {
  const syntax = syntaxOf(column);
  if (syntax.kind === "call" && syntax.name === "when" && syntax.args.length % 2 === 0) return syntax.args;
  throw new RowcastError("INVALID_EXPRESSION", ".when and .otherwise must follow when(...), before any .otherwise.");
}

export function isColumn(value: unknown): value is Column {
  return typeof value === "object" && value !== null && SYNTAX in value;
}

/** The syntax of a column. A function is a lambda, and any other value a literal. */
export function syntaxOf(value: unknown): Syntax {
  if (isColumn(value)) {
    unused?.delete(value);
    return value[SYNTAX];
  }
  if (value === undefined) {
    throw new RowcastError(
      "INVALID_ARGUMENT",
      "An expression is undefined. Return a column from the callback, or write lit(null).",
    );
  }
  if (typeof value !== "function") return literalOf(value);
  // Parameter names contain a NUL, which no column's name does, so they never shadow a column.
  const parameters = Array.from({ length: Math.max(value.length, 1) }, () => `\0${lambdaParameters++}`);
  return {
    kind: "lambda",
    parameters,
    body: syntaxOf(value(...parameters.map((parameter) => new Column(name(parameter))))),
  };
}

function callSyntax(callee: string, args: readonly unknown[]): CallSyntax {
  const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
  return { kind: "call", name: callee, args: given.map(syntaxOf) };
}

/** A call by its registry name. Trailing `undefined` arguments are optional ones that were left out. */
export function columnCall(callee: string, args: readonly unknown[]): Column {
  return new Column(callSyntax(callee, args));
}

/** A call that gives the type which the user names. */
export function castColumn(callee: string, value: unknown, type: unknown, ...more: unknown[]): Column {
  return new Column({
    ...callSyntax(callee, [value, ...more]),
    target: dataTypeOf(type, "cast"),
  });
}

export function whenColumn(condition: unknown, value: unknown): Column {
  return new Column(call("when", syntaxOf(condition), syntaxOf(value)));
}

export function sorted(by: Syntax, descending: boolean, { nulls }: SortOptions = {}): Sorted {
  if (nulls !== undefined && nulls !== "first" && nulls !== "last") {
    throw new RowcastError("INVALID_ARGUMENT", `nulls must be "first" or "last", not ${describeValue(nulls)}.`);
  }
  return { [SORT]: { by, descending, nullsFirst: nulls === undefined ? !descending : nulls === "first" } };
}

/** Runs a user's callback, and reports the expressions that it built but left out of its result. */
export function watchUnused<Result>(callback: () => Result): [result: Result, lost: Syntax[]] {
  const outer = unused;
  const own = new Set<Column>();
  unused = own;
  try {
    return [callback(), Array.from(own, (column) => column[SYNTAX])];
  } finally {
    unused = outer;
  }
}
