import type { Implementation, Sql } from "../expression/definition.js";
import type { Call, Use } from "../expression/expression.js";
import type { DataType } from "../schema/data-type.js";

/** DuckDB's own `value`, except where `condition` holds. Those rows fall back to JavaScript, for a value or an error. */
export function inProcessIf(condition: string, sql: Sql, value: string): string {
  return `CASE WHEN ${condition} THEN ${sql.inProcess()} ELSE ${value} END`;
}

/**
 * DuckDB SQL that runs JavaScript for one part of a call, on the rare values for which DuckDB has no exact SQL.
 * `js` gets no nulls, and may depend only on `name` and on the types.
 */
export function inProcessPart(
  name: string,
  args: readonly (readonly [value: string, type: DataType])[],
  type: DataType,
  js: (use: Use) => Implementation,
  sql: Sql,
): string {
  const inProcess = (): string => sql.inProcess();
  return sql.inProcess({
    call: {
      kind: "call",
      fn: {
        kind: "scalar",
        name,
        arity: [args.length, args.length],
        type: () => ({ returns: type }),
        js,
        duckdb: inProcess,
        spark: inProcess,
      },
      args: args.map(([, argType], id) => ({ kind: "variable", id, type: argType })),
      type,
    },
    args: args.map(([value]) => value),
  });
}

/**
 * DuckDB SQL in which the first argument is evaluated once, however short its text: DuckDB shares nothing between the
 * branches of a CASE. `body` gets its name, and the SQL that runs the call's JavaScript.
 */
export function withArgumentNamed(
  [first, ...rest]: readonly string[],
  use: Use,
  sql: Sql,
  body: (name: string, inProcess: string) => string,
): string {
  const named = (name: string): string => body(name, sql.inProcess({ call: use as Call, args: [name, ...rest] }));
  return /^\w+$/.test(first) ? named(first) : `list_transform([${first}], ${sql.lambda(1, named)})[1]`;
}
