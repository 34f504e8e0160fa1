import { type DataType, typeName } from "../schema/data-type.js";
import { toText } from "../schema/text.js";
import type { AggregateCall, Expression, RankingCall, SortKey } from "./expression.js";

const INFIX = /^([^\w.[]+|and|or|div)$/;

/** An expression as Spark spells it in the name of an unnamed column. `explain` shows the same. */
export function printExpression(expression: Expression | AggregateCall | RankingCall): string {
  switch (expression.kind) {
    case "column":
      return expression.name;
    case "literal":
      return printValue(expression.value, expression.type);
    case "variable":
      return `x${expression.id}`;
    case "lambda":
      return `(${expression.parameters.map(printExpression).join(", ")}) -> ${printExpression(expression.body)}`;
  }
  const { name } = expression.fn;
  const args = expression.args.map(printExpression);
  if (name === "convert") return args[0];
  if (name === ".") return args.join(".");
  if (name[0] === ".") return `${args[0]}${name}(${args.slice(1).join(", ")})`;
  if (name.endsWith(" interval")) return `${args[0]} ${name.toUpperCase()} '${args[1]}'`;
  if (name === "[]") return `${args[0]}[${args[1]}]`;
  if (name.endsWith("cast")) return `${name.toUpperCase()}(${args[0]} AS ${typeName(expression.type).toUpperCase()})`;
  if (args.length === 2 && INFIX.test(name)) return `(${args[0]} ${name.toUpperCase()} ${args[1]})`;
  return `${name}(${expression.kind === "aggregate" && expression.distinct ? "DISTINCT " : ""}${args.join(", ")})`;
}

function printValue(value: unknown, type: DataType): string {
  return toText(value, type, { nullText: "NULL", binary: (bytes) => `<${bytes.length} bytes>` });
}

export function printSortKey({ by, descending, nullsFirst }: SortKey): string {
  return (
    printExpression(by) +
    (descending ? " DESC" : "") +
    (nullsFirst === descending ? ` NULLS ${nullsFirst ? "FIRST" : "LAST"}` : "")
  );
}
