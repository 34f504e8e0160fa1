import { RowcastError } from "../../errors/error.js";
import type {
  AggregateDefinition,
  RankingDefinition,
  ScalarDefinition,
  Signature,
  Site,
} from "../../expression/definition.js";
import {
  type AggregateCall,
  type Call,
  type Expression,
  literal,
  type RankingCall,
} from "../../expression/expression.js";
import { lookup } from "../../functions/registry.js";
import { childTypes, type DataType, isFloating, sameType, withNullable } from "../../schema/data-type.js";
import { exactDecimal } from "../../schema/decimal.js";

/** A call of a scalar function or operator, with its arguments checked and converted. */
export function callOf(name: string, given: readonly Expression[], target?: DataType): Call {
  const fn = lookup(name) as ScalarDefinition;
  const { args, type } = typed(fn, given, { name: fn.name, target });
  const nullable = type.nullable || (!fn.receives && args.some((arg) => arg.kind !== "lambda" && arg.type.nullable));
  return { kind: "call", fn, args, type: withNullable(type, nullable) };
}

export function aggregateOf(
  name: string,
  given: readonly Expression[],
  distinct = false,
  filter?: Expression,
): AggregateCall {
  const fn = lookup(name) as AggregateDefinition;
  return {
    kind: "aggregate",
    fn,
    ...typed(fn, given, { name: fn.name }),
    distinct: distinct || fn.distinct === true,
    filter,
  };
}

export function rankingOf(fn: RankingDefinition, given: readonly Expression[]): RankingCall {
  return { kind: "ranking", fn, ...typed(fn, given, { name: fn.name }) };
}

export function requireArity([least, most]: readonly [number, number], count: number, name: string): void {
  if (count >= least && count <= most) return;
  const range =
    least === most ? least : most === Number.POSITIVE_INFINITY ? `at least ${least}` : `${least} to ${most}`;
  throw new RowcastError(
    "INVALID_ARGUMENT",
    `${name} takes ${range} argument${most === 1 ? "" : "s"}, but got ${count}.`,
  );
}

function typed(fn: Signature, given: readonly Expression[], site: Site): { args: Expression[]; type: DataType } {
  requireArity(fn.arity, given.length, site.name);
  const { params, returns } = fn.type(given, site);
  return { args: given.map((arg, i) => (params?.[i] ? converted(arg, params[i]) : arg)), type: returns };
}

/** The expression in another type, checked for each row. It stays as nullable as it was. */
export function converted(expression: Expression, target: DataType, label?: string): Expression {
  if (expression.kind === "lambda") {
    const body = converted(expression.body, target);
    return { ...expression, body, type: body.type };
  }
  if (sameType(expression.type, target)) return expression;
  const type = admitting(target, expression.type);
  const column = label ?? (expression.kind === "column" && isFloating(expression.type) ? expression.name : undefined);
  const call: Call = {
    kind: "call",
    fn: lookup("convert") as ScalarDefinition,
    args: [expression],
    type,
    label: column,
  };
  if (expression.kind !== "literal") return call;
  const exact = expression.digits && type.kind === "decimal" && exactDecimal(expression.digits, type);
  return literal(expression.value === null ? null : exact || call.fn.js(call)(expression.value as never), type);
}

/** The target type, widened to allow the nulls and enum values that the source may hold. */
function admitting(target: DataType, source: DataType): DataType {
  const [first, second] = childTypes(source);
  const { nullable } = source;
  if (target.kind === "array" && first) return { ...target, nullable, element: admitting(target.element, first) };
  if (target.kind === "map" && second)
    return { ...target, nullable, key: admitting(target.key, first), value: admitting(target.value, second) };
  if (target.kind === "struct" && source.kind === "struct") {
    const fields = target.fields.map(({ name, type }) => {
      const from = source.fields.find((field) => field.name.toLowerCase() === name.toLowerCase());
      return { name, type: from ? admitting(type, from.type) : type };
    });
    return { ...target, nullable, fields };
  }
  return target.kind === "string" ? { kind: "string", nullable } : withNullable(target, nullable);
}
