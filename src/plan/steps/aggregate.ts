import { type AggregateCall, columnRef, type Expression } from "../../expression/expression.js";
import type { Syntax } from "../../expression/syntax.js";
import type { Field } from "../../schema/data-type.js";
import { requireField } from "../../schema/fields.js";
import { bind } from "../bind/bind.js";
import type { Plan } from "../nodes.js";
import { kept, type Output, project, scratchName } from "./project.js";
import { keyNames } from "./rows.js";

/** The keys, then each item. An item is any expression over aggregates and keys. */
export function aggregate(input: Plan, names: readonly string[], items: readonly (readonly [string, Syntax])[]): Plan {
  const keys = keyNames(input, names, "groupBy");
  const fields: Field[] = keys.map((name) => requireField(input.fields, name));
  const columns = kept(fields);
  const calls: AggregateCall[] = [];
  const take = (call: AggregateCall): Expression => {
    calls.push(call);
    fields.push({ name: scratchName(fields, call.fn.name), type: call.type });
    return columnRef(fields[fields.length - 1]);
  };
  const scope = { step: "agg", fields: input.fields, grouping: { keys, take } };
  const outputs = items.map(([name, syntax]): Output => [name, bind(syntax, scope)]);
  // Without keys or aggregates there is still one row, as in Spark.
  if (fields.length === 0) bind({ kind: "call", name: "count", args: [] }, scope);
  const grouped: Plan = { kind: "aggregate", input, fields, scalar: false, keys, calls };
  return project(grouped, [...columns, ...outputs], true, "Give the aggregate another name, with agg.");
}
