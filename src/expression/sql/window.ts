import type { Tokens } from "../../schema/tokens.js";
import type { Frame } from "../expression.js";
import type { SortSyntax, Syntax, WindowSyntax } from "../syntax.js";

/** Reads the brackets after `OVER`. */
export function readWindow(tokens: Tokens, readExpression: () => Syntax): WindowSyntax {
  tokens.expect("(");
  const partitionBy = tokens.accept("partition", "by") ? tokens.list(readExpression) : [];
  const orderBy = tokens.accept("order", "by") ? tokens.list(() => readSortKey(tokens, readExpression())) : [];
  const frame = tokens.accept("rows")
    ? readFrame(tokens, "rows")
    : tokens.accept("range")
      ? readFrame(tokens, "range")
      : undefined;
  tokens.expect(")");
  return { partitionBy, orderBy, frame };
}

function readSortKey(tokens: Tokens, by: Syntax): SortSyntax {
  const descending = !tokens.accept("asc") && tokens.accept("desc");
  const nullsFirst = tokens.accept("nulls", "first") || (!tokens.accept("nulls", "last") && !descending);
  return { by, descending, nullsFirst };
}

function readFrame(tokens: Tokens, unit: Frame["unit"]): Frame {
  if (!tokens.accept("between")) return { unit, start: readBound(tokens), end: 0 };
  const start = readBound(tokens);
  tokens.expect("and");
  return { unit, start, end: readBound(tokens) };
}

function readBound(tokens: Tokens): number {
  if (tokens.accept("current", "row")) return 0;
  const inDays = tokens.accept("interval");
  const { at } = tokens.peek();
  const distance = tokens.accept("unbounded") ? Number.POSITIVE_INFINITY : Number.parseFloat(tokens.next().text);
  if (Number.isNaN(distance)) throw tokens.error("expected a number, UNBOUNDED or CURRENT ROW", at);
  if (inDays && !tokens.accept("days")) tokens.expect("day");
  if (tokens.accept("preceding")) return 0 - distance;
  tokens.expect("following");
  return distance;
}
