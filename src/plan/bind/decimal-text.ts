import type { Call, Expression } from "../../expression/expression.js";
import { childTypes, type DataType, STRING, withNullable } from "../../schema/data-type.js";
import { decimalTypeOf } from "../../schema/decimal.js";
import { callOf } from "./build.js";

// Text that inference found to be spelled as decimals is ordered by its value, and stays text.

const ORDERING = new Set("< <= > >= least greatest array_min array_max array_sort sort_array".split(" "));
const BY_KEY: Readonly<Record<string, string>> = { min: "min_by", max: "max_by", min_by: "min_by", max_by: "max_by" };

function hasDecimalText(type: DataType): boolean {
  return type.kind === "string" ? type.decimal !== undefined : childTypes(type).some(hasDecimalText);
}

function withLeaves(type: DataType, change: (leaf: DataType) => DataType): DataType {
  if (type.kind === "array") return { ...type, element: withLeaves(type.element, change) };
  if (type.kind !== "struct") return withNullable(change(type), type.nullable);
  return { ...type, fields: type.fields.map(({ name, type }) => ({ name, type: withLeaves(type, change) })) };
}

/** What to sort by in place of the expression. */
export function byValue(expression: Expression): Expression {
  if (!hasDecimalText(expression.type)) return expression;
  const target = withLeaves(expression.type, (leaf) => (leaf.kind === "string" && leaf.decimal) || leaf);
  return callOf("cast", [expression], target);
}

/** A call that orders decimal text, or undefined if this is none. Beside other text, it is compared as text. */
export function orderingCall(name: string, args: readonly Expression[]): Call | undefined {
  if (!ORDERING.has(name) || !args.some(({ type }) => hasDecimalText(type))) return undefined;
  const values = args.map((arg) => {
    const decimal = arg.kind === "literal" && typeof arg.value === "string" && decimalTypeOf(arg.value);
    return decimal ? callOf("cast", [arg], decimal) : byValue(arg);
  });
  if (values.some(({ kind, type }) => kind === "lambda" || type.kind === "string")) return undefined;
  const call = callOf(name, values);
  const isText =
    args.every(({ type }) => type.kind === "string" || type.kind === "null") || args[0].type.kind === "array";
  if (call.type.kind === "boolean" || !isText) return call;
  const target = withLeaves(call.type, (leaf) => (leaf.kind === "decimal" ? STRING : leaf));
  const text = callOf("cast", [call], target);
  return {
    ...text,
    type: withLeaves(call.type, (leaf) =>
      leaf.kind === "decimal" ? { kind: "string", nullable: false, decimal: leaf } : leaf,
    ),
  };
}

/** The name and arguments of an aggregate, changed if it picks the least or greatest decimal text. */
export function orderingAggregate(name: string, args: readonly Expression[]): [string, readonly Expression[]] {
  const key = args.at(-1);
  const picks = key && Object.hasOwn(BY_KEY, name) && args.length === (BY_KEY[name] === name ? 2 : 1);
  return picks && hasDecimalText(key.type) ? [BY_KEY[name], [args[0], byValue(key)]] : [name, args];
}
