import { columnRef, literal } from "../../expression/expression.js";
import { call, name, type Syntax } from "../../expression/syntax.js";
import { DOUBLE, isNumeric, STRING, withNullable } from "../../schema/data-type.js";
import type { Plan } from "../nodes.js";
import { aggregate } from "./aggregate.js";
import { type Output, project } from "./project.js";
import { stack } from "./reshape.js";

const STATISTICS = ["count", "mean", "stddev", "min", "max"];

/** Spark's summary: a row for each statistic, with its value as text for each numeric or text column. */
export function describe(input: Plan): Plan {
  const columns = input.fields.filter(({ type }) => isNumeric(type) || type.kind === "string");
  const items = STATISTICS.flatMap((statistic) =>
    columns.map(({ name: column, type }, i): [string, Syntax] => {
      const numeric = type.kind === "string" && (statistic === "mean" || statistic === "stddev");
      const value = numeric ? { ...call("try_cast", name(column)), target: DOUBLE } : name(column);
      return [statistic + i, { ...call("cast", call(statistic, value)), target: STRING }];
    }),
  );
  const totals = aggregate(input, [], [...items, ["rows", call("count")]]);
  const rows = STATISTICS.map((statistic, row): Output[] => [
    ["summary", literal(statistic, STRING)],
    ...columns.map((column, i): Output => [column.name, columnRef(totals.fields[row * columns.length + i])]),
  ]);
  const [plan, made] = stack(totals, rows);
  return project(
    plan,
    made.map(([column, value]) => [column, { ...value, type: withNullable(value.type) }]),
    true,
  );
}
