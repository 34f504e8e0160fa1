import { RowcastError } from "../../errors/error.js";
import { type Call, columnRef, type Expression, type WindowCall } from "../../expression/expression.js";
import { printExpression } from "../../expression/print.js";
import type { SelectItem } from "../../expression/sql/parser.js";
import { type CallSyntax, ownName, type Syntax } from "../../expression/syntax.js";
import { lookup } from "../../functions/registry.js";
import type { Field } from "../../schema/data-type.js";
import { requireField } from "../../schema/fields.js";
import { bind, bindFields, type Scope } from "../bind/bind.js";
import { requireArity } from "../bind/build.js";
import { replaced } from "../bind/volatile.js";
import type { Plan } from "../nodes.js";
import { generate } from "./generate.js";
import { kept, type Output, project, scratchName } from "./project.js";

/** A plan, and the columns that each item makes of its rows. */
type Computed = [plan: Plan, outputs: Output[][]];

/** Binds items, and puts a window node and generate nodes under them as they need. */
function compute(input: Plan, items: readonly SelectItem[], step: string): Computed {
  const calls: WindowCall[] = [];
  const fields: Field[] = [...input.fields];
  const draws = new Map<CallSyntax, Call>();
  const scope: Scope = {
    step,
    draws,
    fields: input.fields,
    window(call) {
      calls.push(call);
      fields.push({ name: scratchName(fields, call.call.fn.name), type: call.call.type });
      return columnRef(fields[fields.length - 1]);
    },
  };
  const bound = items.map(({ syntax, expand }) => {
    if (syntax && expand) return { expanded: bindFields(syntax, scope) };
    const fn = syntax?.kind === "call" ? lookup(syntax.name) : undefined;
    if (syntax?.kind !== "call" || fn?.kind !== "generator" || syntax.over)
      return { expression: syntax && bind(syntax, scope) };
    requireArity([1, 1], syntax.args.length, fn.name);
    return { expression: bind(syntax.args[0], scope), generator: fn };
  });
  let plan: Plan = calls.length > 0 ? { kind: "window", input, fields, scalar: false, calls } : input;
  const outputs = bound.map(({ expression, generator, expanded }, i): Output[] => {
    if (expanded) return expanded;
    const { syntax, names } = items[i];
    if (!syntax || !expression) return kept(input.fields);
    let made: Output[];
    if (generator) [plan, made] = generate(plan, generator, expression);
    else made = [[names[0] ?? defaultName(syntax, expression), expression]];
    if (names.length === 0) return made;
    if (names.length === made.length) return made.map(([, value], j) => [names[j], value]);
    const message = `${generator?.name ?? "The expression"} gives ${made.length} columns here, but has ${names.length} names. Use selectExpr with AS (${made.map(([name]) => name).join(", ")}), or the method.`;
    throw new RowcastError("INVALID_EXPRESSION", message);
  });
  return [...draws.values()].reduce(drawnOnce, [plan, outputs]);
}

/** As in Spark, a column such as `uuid()` that stands in several items has one value for each row. */
function drawnOnce([plan, outputs]: Computed, call: Call): Computed {
  const name = scratchName(plan.fields, call.fn.name);
  const column = columnRef({ name, type: call.type });
  let uses = 0;
  const shared = outputs.map((item) =>
    item.map(([output, expression]): Output => {
      const [result, places] = replaced(expression, call, column);
      uses += places;
      return [output, result];
    }),
  );
  return uses > 1 ? [project(plan, [...kept(plan.fields), [name, call]]), shared] : [plan, outputs];
}

function defaultName(syntax: Syntax, expression: Expression): string {
  const named = syntax.kind === "call" && syntax.name.endsWith("cast") ? syntax.args[0] : syntax;
  return ownName(named) ?? printExpression(expression);
}

export function select(input: Plan, items: readonly SelectItem[], step: string): Plan {
  const [plan, outputs] = compute(input, items, step);
  return project(plan, outputs.flat(), true);
}

/** Each item sees the input's columns. It replaces the column of its name in place, or is appended. */
export function withColumns(input: Plan, items: readonly SelectItem[], step: string): Plan {
  const [plan, outputs] = compute(input, items, step);
  const columns = kept(input.fields);
  for (const [output] of outputs) {
    const at = input.fields.findIndex(({ name }) => name === output[0]);
    columns[at < 0 ? columns.length : at] = output;
  }
  return project(plan, columns, false, "Use the same spelling to replace it, or another name.");
}

/** Renames columns all at once, so two may swap their names. */
export function rename(input: Plan, names: readonly (readonly [from: string, to: string])[]): Plan {
  const renamed = new Map(names.map(([from, to]) => [requireField(input.fields, from), to]));
  return project(
    input,
    input.fields.map((field) => [renamed.has(field) ? (renamed.get(field) as string) : field.name, columnRef(field)]),
  );
}

export function drop(input: Plan, names: readonly string[]): Plan {
  const dropped = new Set(names.map((name) => requireField(input.fields, name)));
  return project(input, kept(input.fields.filter((field) => !dropped.has(field))));
}
