import type { AggregateSql } from "../../../expression/definition.js";
import type { AggregateCall, RankingCall } from "../../../expression/expression.js";
import type { Builder } from "../builder.js";
import type { Layer } from "../layer.js";
import { type OrderKey, orderBy, rowNumber, type Value } from "../relation.js";

/** The arguments of an aggregate or ranking function as names or literals, so that its SQL may repeat them. */
export interface Arguments {
  readonly args: readonly string[];
  /** The column that says which rows the call sees. */
  readonly filter: string | undefined;
}

export function addArguments(layer: Layer, call: AggregateCall | RankingCall): Arguments {
  const filter = call.kind === "aggregate" && call.filter ? layer.render(call.filter) : undefined;
  const args = call.args.map((arg) => {
    const sql = layer.render(arg);
    if (arg.kind === "literal") return sql;
    // A row that the filter drops must not make an argument fail.
    return layer.add(filter === undefined || arg.kind === "column" ? sql : `CASE WHEN ${filter} THEN ${sql} END`);
  });
  return { args, filter: filter && layer.add(filter) };
}

/** The columns among the arguments, which a further SELECT must pass through. */
export function argumentColumns({ args, filter }: Arguments, call: AggregateCall | RankingCall): string[] {
  return [...args.filter((_, i) => call.args[i].kind !== "literal"), ...(filter ? [filter] : [])];
}

/** Emulates DISTINCT: the call's filter then admits only the first row with each value in a group. */
export function markFirsts(
  builder: Builder,
  layer: Layer,
  call: AggregateCall | RankingCall,
  { args, filter }: Arguments,
  groups: readonly string[],
  order: readonly OrderKey[],
): Arguments {
  const values = call.args.flatMap(({ kind, type }, i) =>
    kind === "literal" ? [] : [builder.groupKey(args[i], type)],
  );
  const filters = filter ? [filter] : [];
  const first = `${rowNumber([...groups, ...filters, ...values], order)} = 1`;
  return { args, filter: layer.add([...filters, first].join(" AND ")) };
}

/** The clauses of one call of an aggregate. */
export interface Clauses extends Arguments {
  readonly distinct: boolean;
  /** The keys of an ORDER BY inside the call, for an aggregate that asks for order. */
  readonly order: readonly OrderKey[];
  over?(ordered: boolean): string;
}

/** Adds the engine's aggregates that a call needs to `layer`, and gives the call's value in terms of them. */
export function addAggregate(builder: Builder, layer: Layer, call: AggregateCall, clauses: Clauses): Value {
  const aggregate: AggregateSql["aggregate"] = (name, args, { where, ordered = false, ignoreNulls = false } = {}) => {
    // Over a window, DuckDB takes no FILTER on first and last; elsewhere, no IGNORE NULLS.
    const skips = ignoreNulls && clauses.over ? " IGNORE NULLS" : "";
    const present = ignoreNulls && !skips ? `${args[0]} IS NOT NULL` : undefined;
    const conditions = [clauses.filter, where, present].flatMap((condition) => (condition ? [`(${condition})`] : []));
    const inner = `${clauses.distinct ? "DISTINCT " : ""}${args.join(", ")}${orderBy(ordered ? clauses.order : [])}`;
    const filter = conditions.length > 0 ? ` FILTER (WHERE ${conditions.join(" AND ")})` : "";
    return layer.add(`${name}(${inner}${skips})${filter}${clauses.over ? ` ${clauses.over(ordered)}` : ""}`);
  };
  const sql = call.fn[builder.dialect.name](clauses.args, call, { ...builder.renderer.sql, aggregate });
  return { sql: `(${sql})`, depth: 1, fallible: true };
}
