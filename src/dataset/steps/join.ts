import { Column, isColumn, watchUnused } from "../../expression/column.js";
import { name } from "../../expression/syntax.js";
import { checked, checkedOptions, invalidArgument } from "../../plan/arguments.js";
import type { JoinType, Plan } from "../../plan/nodes.js";
import { type JoinOn, type JoinOptions, join, type SideColumn } from "../../plan/steps/join.js";
import { isPlainObject } from "../../schema/fields.js";
import { keyList, single } from "./callbacks.js";
import { refuseLostPredicate, refuseShortCircuit } from "./lost-predicates.js";

const JOIN_TYPES: readonly JoinType[] = ["inner", "left", "right", "full", "semi", "anti"];

/** Checks the arguments of `join`, and gives its builder. */
export function joining(
  on: unknown,
  how: JoinType = "inner",
  options?: JoinOptions,
): (left: Plan, right: Plan) => Plan {
  const parsed = joinOn(on);
  checked(how, JOIN_TYPES, "The kind of join");
  const given = checkedOptions(
    options,
    { suffix: "string", expect: ["many-to-one", "one-to-many", "one-to-one"] },
    "join",
  );
  return (left, right) => join(left, right, parsed, how, given);
}

function joinOn(on: unknown): JoinOn {
  if (typeof on === "function" || isColumn(on)) return condition(on);
  if (!isPlainObject(on)) return { kind: "using", names: keyList(on, "join") };
  const pairs = Object.entries(on) as [string, string][];
  if (pairs.length === 0 || pairs.some(([, right]) => typeof right !== "string"))
    throw invalidArgument("The keys of join", 'pairs of names, as in { shop: "code" }', on);
  return { kind: "pairs", pairs };
}

function condition(on: unknown): JoinOn {
  const columns = new Map<string, SideColumn>();
  const sides = (["left", "right"] as const).map((side) => {
    const get = (_: object, key: string | symbol): Column | undefined => {
      if (typeof key !== "string") return undefined;
      columns.set(`${side}.${key}`, { side, name: key });
      return new Column(name(`${side}.${key}`));
    };
    return new Proxy({}, { get });
  });
  if (typeof on === "function") refuseShortCircuit(on.toString());
  const [syntax, lost] = watchUnused(() => single(typeof on === "function" ? on(...sides) : on, "join"));
  return {
    kind: "condition",
    syntax,
    columns,
    inspect(fields) {
      for (const unused of lost) refuseLostPredicate(unused, fields);
    },
  };
}
