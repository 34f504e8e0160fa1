import { type AggregateCall, columnRef, type Expression, literal } from "../../expression/expression.js";
import { literalOf } from "../../expression/literal.js";
import { call, name, type Syntax } from "../../expression/syntax.js";
import { type Field, LONG, STRING } from "../../schema/data-type.js";
import { requireField } from "../../schema/fields.js";
import { bind } from "../bind/bind.js";
import { callOf } from "../bind/build.js";
import type { Plan } from "../nodes.js";
import { kept, type Output, project, scratchName } from "./project.js";
import { keyNames } from "./rows.js";

/** Binds an expression over aggregates and keys. Its aggregates see only the rows that pass `filter`. */
type Binder = (syntax: Syntax, filter?: Expression) => Expression;

/** The keys, then each item. An item is any expression over aggregates and keys. */
export function aggregate(input: Plan, keys: readonly string[], items: readonly (readonly [string, Syntax])[]): Plan {
  return grouped(input, keys, "Give the aggregate another name, with agg.", (over) =>
    items.map(([column, syntax]) => [column, over(syntax)]),
  );
}

/** The keys, then a column for each value: the item over the rows that have it, or null if none does. */
export function pivot(
  input: Plan,
  keys: readonly string[],
  column: string,
  values: readonly unknown[],
  item: Syntax,
): Plan {
  return grouped(
    input,
    keys,
    "A pivot's values name its columns: list each once, and rename a key that clashes.",
    (over) =>
      values.map((value) => {
        const filter = hasValue(input, column, value);
        const present = callOf(">", [over(call("count"), filter), literal(0, LONG)]);
        return [String(value), callOf("when", [present, over(item, filter)])];
      }),
  );
}

function hasValue({ fields }: Plan, column: string, value: unknown): Expression {
  const field = requireField(fields, column);
  // Rows hold a decimal as text, so that is how a list of its values comes.
  if (field.type.kind === "decimal" && typeof value === "string")
    return callOf("<=>", [columnRef(field), callOf("cast", [literal(value, STRING)], field.type)]);
  return bind(call("<=>", name(column), literalOf(value)), { step: "pivot", fields });
}

function grouped(input: Plan, names: readonly string[], advice: string, outputsOf: (over: Binder) => Output[]): Plan {
  const keys = keyNames(input, names, "groupBy");
  const fields: Field[] = keys.map((key) => requireField(input.fields, key));
  const columns = kept(fields);
  const calls: AggregateCall[] = [];
  const over: Binder = (syntax, filter) => {
    const take = (given: AggregateCall): Expression => {
      calls.push(filter ? { ...given, filter: given.filter ? callOf("and", [filter, given.filter]) : filter } : given);
      fields.push({ name: scratchName(fields, given.fn.name + (filter ? calls.length : "")), type: given.type });
      return columnRef(fields[fields.length - 1]);
    };
    return bind(syntax, { step: "agg", fields: input.fields, grouping: { keys, take } });
  };
  const outputs = outputsOf(over);
  // Without keys or aggregates there is still one row, as in Spark.
  if (fields.length === 0) over(call("count"));
  const node: Plan = { kind: "aggregate", input, fields, scalar: false, keys, calls };
  return project(node, [...columns, ...outputs], true, advice);
}
