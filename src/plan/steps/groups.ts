import { literal } from "../../expression/expression.js";
import { call, name, type Syntax } from "../../expression/syntax.js";
import { INT, STRING } from "../../schema/data-type.js";
import type { Plan } from "../nodes.js";
import { aggregate } from "./aggregate.js";
import { where } from "./rows.js";

/** The column that holds a group's rows on their way to `mapGroups`. */
export const GROUP_ROWS = "rowcast_group_rows";

/** A row for each group: its keys, and an array of its rows in their order. */
export function collectGroups(input: Plan, keys: readonly string[]): Plan {
  // A struct keeps a bare value that is null in the list.
  const structs = call("collect_list", call("struct", ...input.fields.map((field) => name(field.name))));
  const value: Syntax = { kind: "lambda", parameters: ["row"], body: call(".", name("row"), literal("value", STRING)) };
  const groups = aggregate(input, keys, [[GROUP_ROWS, input.scalar ? call("transform", structs, value) : structs]]);
  return keys.length > 0 ? groups : where(groups, call(">", call("size", name(GROUP_ROWS)), literal(0, INT)));
}
