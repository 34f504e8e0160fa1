import { RowcastError } from "../../errors/error.js";
import type { AggregateDefinition, RankingDefinition, ScalarDefinition } from "../../expression/definition.js";
import {
  type AggregateCall,
  type Call,
  columnRef,
  type Expression,
  type Lambda,
  literal,
  type SortKey,
  type Variable,
  type WindowCall,
} from "../../expression/expression.js";
import {
  type CallSyntax,
  intervalText,
  type LambdaSyntax,
  MAX_DEPTH,
  type SortSyntax,
  type Syntax,
} from "../../expression/syntax.js";
import { lookup } from "../../functions/registry.js";
import { accept, mismatch, requireOrderable } from "../../functions/signature.js";
import { BOOLEAN, type DataType, type Field, INT, NULL, STRING, withNullable } from "../../schema/data-type.js";
import { findField, requireField } from "../../schema/fields.js";
import { isComparable } from "../../schema/value-key.js";
import { aggregateOf, callOf, converted, rankingOf } from "./build.js";
import { byValue, orderingAggregate, orderingCall } from "./decimal-text.js";
import { checkedFrame } from "./frame.js";
import { evaluatedOnce } from "./volatile.js";

/** An expression that reuses its parts can be far larger than its source. */
const MAX_NODES = 500_000;

/** The names and the kinds of call that are allowed in an expression's position. */
export interface Scope {
  /** The step, for messages. */
  readonly step: string;
  readonly fields: readonly Field[];
  /** Collects the volatile calls of a step with several expressions, so that they share those of the same syntax. */
  readonly draws?: Map<CallSyntax, Call>;
  /** Extracts a window call from the expression, and returns its replacement. */
  readonly window?: ((call: WindowCall) => Expression) | undefined;
  /** Inside `agg`. There `fields` can be named only inside an aggregate. */
  readonly grouping?: Grouping | undefined;
  readonly variables?: readonly (readonly [name: string, variable: Variable])[] | undefined;
}

export interface Grouping {
  readonly keys: readonly string[];
  take(call: AggregateCall): Expression;
}

let visited = 0;
/** The volatile calls of the expression that is being bound. Syntax that stands in it twice is one call. */
const volatileCalls = new Map<CallSyntax, Call>();

export function bind(syntax: Syntax, scope: Scope): Expression {
  visited = 0;
  if (volatileCalls.size > 0) volatileCalls.clear();
  return bindWhole(syntax, scope, 0);
}

function bindWhole(syntax: Syntax, scope: Scope, depth: number): Expression {
  const expression = bindAt(syntax, scope, depth);
  return volatileCalls.size > 0 ? evaluatedOnce(expression, volatileCalls.values()) : expression;
}

export function bindPredicate(syntax: Syntax, scope: Scope): Expression {
  return asPredicate(bind(syntax, scope), scope.step);
}

/** The name and the value of each field of a struct. */
export function bindFields(syntax: Syntax, scope: Scope): [name: string, value: Expression][] {
  const struct = bind(syntax, scope);
  if (struct.type.kind === "null") return [];
  if (struct.type.kind !== "struct") throw mismatch({ name: scope.step }, "a struct to expand", struct);
  return struct.type.fields.map(({ name }) => [name, callOf(".", [struct, literal(name, STRING)])]);
}

export function bindSortKeys(keys: readonly SortSyntax[], { step, fields }: Scope): SortKey[] {
  return keys.map((key) => sortKey(key, bind(key.by, { step, fields }), step));
}

/** Refuses values that cannot be compared for equality. */
export function requireComparable(expression: Expression, step: string): Expression {
  if (!isComparable(expression.type)) throw mismatch({ name: step }, "values that can be compared", expression);
  return expression;
}

function asPredicate(expression: Expression, step: string): Expression {
  return converted(expression, accept(expression, BOOLEAN, { name: step }));
}

function sortKey(key: SortSyntax, by: Expression, step: string): SortKey {
  requireOrderable(by, { name: step });
  return { ...key, by: byValue(by) };
}

function misplaced(message: string): RowcastError {
  return new RowcastError("INVALID_EXPRESSION", message);
}

function bindAt(syntax: Syntax, scope: Scope, depth: number): Expression {
  if (depth > MAX_DEPTH || ++visited > MAX_NODES) {
    throw new RowcastError(
      "LIMIT_EXCEEDED",
      `An expression may nest ${MAX_DEPTH} deep and have ${MAX_NODES} parts. Split it over several steps.`,
    );
  }
  switch (syntax.kind) {
    case "literal":
      return syntax;
    case "name":
      return bindName(syntax.name, scope);
    case "lambda":
      throw misplaced("A lambda can only be the argument of a function that takes one, such as transform.");
    case "call":
      return bindCall(syntax, scope, depth + 1);
  }
}

function bindName(name: string, { fields, variables, grouping }: Scope): Expression {
  const variable = variables?.findLast(([known]) => known.toLowerCase() === name.toLowerCase());
  if (variable) return variable[1];
  if (/^current_(date|timestamp)$/i.test(name) && !findField(fields, name)) return callOf(name.toLowerCase(), []);
  const field = requireField(fields, name);
  if (grouping && !grouping.keys.includes(field.name)) {
    throw misplaced(
      `Column "${field.name}" stands bare inside agg. Put it in an aggregate such as sum or first, or group by it.`,
    );
  }
  return columnRef(field);
}

/** There is no interval type, so each INTERVAL literal becomes text, in a call that knows to read it. */
function withoutIntervals(syntax: CallSyntax): CallSyntax {
  const { name, args } = syntax;
  const at = args.findLastIndex(intervalText);
  const text = intervalText(args[at]);
  if (!text) return syntax;
  if (name === "+" || (name === "-" && at === 1))
    return { ...syntax, name: `${name} interval`, args: [args[1 - at], text] };
  return name === "sequence" && at === 2 ? { ...syntax, args: [args[0], args[1], text] } : syntax;
}

function bindCall(written: CallSyntax, scope: Scope, depth: number): Expression {
  const syntax = withoutIntervals(written);
  const fn = lookup(syntax.name);
  if (fn.kind === "generator") {
    throw misplaced(
      `${fn.name} makes rows, so it must be the whole of a withColumn, select or selectExpr item. Give it a step of its own.`,
    );
  }
  if (fn.kind !== "scalar") return bindAcrossRows(fn, syntax, scope, depth);
  if (syntax.over || syntax.distinct || syntax.filter || syntax.ignoreNulls) {
    throw misplaced(
      `${fn.name} is neither an aggregate nor a window function, so it takes no OVER, DISTINCT, FILTER or IGNORE NULLS.`,
    );
  }
  if (fn.name === "and" || fn.name === "or")
    return balanced(
      fn.name,
      operands(syntax).map((operand) => bindAt(operand, scope, depth)),
    );
  const args: Expression[] = [];
  for (const arg of syntax.args)
    args.push(arg.kind === "lambda" && fn.lambda ? bindLambda(arg, fn, args, scope, depth) : bindAt(arg, scope, depth));
  if (fn.name === "convert" && syntax.target) return converted(args[0], syntax.target);
  const call = orderingCall(fn.name, args) ?? callOf(fn.name, args, syntax.target);
  return fn.volatile ? volatileCall(syntax, call, scope) : call;
}

function volatileCall(syntax: CallSyntax, call: Call, { variables, draws }: Scope): Call {
  // A seed is combined with the row's number, which is the same for every element.
  if (variables && call.args.length > 0)
    throw new RowcastError("UNSUPPORTED", `${call.fn.name} takes no seed inside a lambda. Leave the seed out.`);
  if (variables) return call;
  if (!volatileCalls.has(syntax)) volatileCalls.set(syntax, draws?.get(syntax) ?? call);
  draws?.set(syntax, volatileCalls.get(syntax) as Call);
  return volatileCalls.get(syntax) as Call;
}

/** The operands of a chain of one logical operator, in order. */
function operands(chain: CallSyntax): Syntax[] {
  const found: Syntax[] = [];
  const waiting: Syntax[] = [...chain.args].reverse();
  for (let next = waiting.pop(); next && found.length <= MAX_NODES; next = waiting.pop()) {
    if (next.kind === "call" && next.name === chain.name && next.args.length === 2 && !next.over)
      waiting.push(next.args[1], next.args[0]);
    else found.push(next);
  }
  return found;
}

/** Joins operands in a tree of the least depth, since SQL engines limit nesting. */
export function balanced(operator: string, parts: readonly Expression[]): Expression {
  if (parts.length <= 2) return callOf(operator, parts);
  const half = (from: number, to: number): Expression =>
    to - from === 1 ? parts[from] : balanced(operator, parts.slice(from, to));
  const middle = Math.ceil(parts.length / 2);
  return callOf(operator, [half(0, middle), half(middle, parts.length)]);
}

function bindLambda(
  syntax: LambdaSyntax,
  fn: ScalarDefinition,
  earlier: readonly Expression[],
  scope: Scope,
  depth: number,
): Lambda {
  const offered = fn.lambda?.(earlier.length, earlier, { name: fn.name }) ?? [];
  if (syntax.parameters.length > offered.length) {
    throw misplaced(
      `Argument ${earlier.length + 1} of ${fn.name} cannot be a lambda with ${syntax.parameters.length} parameters.`,
    );
  }
  const outer = scope.variables ?? [];
  const parameters = syntax.parameters.map(
    (name, i): Variable => ({
      kind: "variable",
      id: outer.length + i,
      name: name[0] === "\0" ? undefined : name,
      type: offered[i],
    }),
  );
  const variables = [...outer, ...parameters.map((variable, i) => [syntax.parameters[i], variable] as const)];
  const body = bindAt(syntax.body, { ...scope, variables }, depth);
  return { kind: "lambda", parameters, body, type: body.type };
}

function bindAcrossRows(
  fn: AggregateDefinition | RankingDefinition,
  syntax: CallSyntax,
  scope: Scope,
  depth: number,
): Expression {
  const { over } = syntax;
  const distinct = syntax.distinct || (fn.kind === "aggregate" && fn.distinct);
  const inner = (part: Syntax): Expression =>
    bindWhole(part, { step: `the arguments of ${fn.name}`, fields: scope.fields }, depth);
  const args = syntax.args.map(inner);
  if (syntax.ignoreNulls) {
    if (fn.ignoreNullsAt === undefined) throw misplaced(`${fn.name} takes no IGNORE NULLS.`);
    // Only lag and lead have arguments to fill in: the offset, and the default.
    const defaults = [args[0], literal(1, INT), literal(null, NULL)];
    while (args.length < fn.ignoreNullsAt) args.push(defaults[args.length]);
    args[fn.ignoreNullsAt] = literal(true, BOOLEAN);
  }
  if (distinct) for (const arg of args) requireComparable(arg, fn.name);
  const filter = syntax.filter && asPredicate(inner(syntax.filter), "FILTER");
  if (fn.kind === "ranking" && (!over || over.orderBy.length === 0 || distinct || filter)) {
    throw misplaced(`${fn.name} needs an ordered window, and no DISTINCT or FILTER: add .over(Window.orderBy(...)).`);
  }
  const call =
    fn.kind === "ranking" ? rankingOf(fn, args) : aggregateOf(...orderingAggregate(fn.name, args), distinct, filter);
  if (!over) {
    if (!scope.grouping)
      throw misplaced(
        `${fn.name} is an aggregate, which cannot stand in ${scope.step}. Use it in agg, or add .over(Window...).`,
      );
    return scope.grouping.take(withRows(call as AggregateCall, scope.grouping.keys.length > 0));
  }
  if (!scope.window)
    throw misplaced(`A window function cannot stand in ${scope.step}. Compute it with withColumn first.`);
  const partitionBy = over.partitionBy.map((key) => requireComparable(inner(key), "partitionBy"));
  const orderBy = over.orderBy.map((key) => sortKey(key, inner(key.by), "orderBy"));
  const frame = checkedFrame(over.frame, orderBy);
  return scope.window({
    call: call.kind === "aggregate" ? withRows(call, frame.start <= 0 && frame.end >= 0) : call,
    partitionBy,
    orderBy,
    frame,
  });
}

/** Narrows the type of an aggregate that is sure to see a row. */
function withRows(call: AggregateCall, sure: boolean): AggregateCall {
  const filled = sure && call.fn.filledByOneRow && !call.filter && call.args.every((arg) => !arg.type.nullable);
  const type: DataType = filled ? withNullable(call.type, false) : call.type;
  return { ...call, type };
}
