import type { Implementation, Sql } from "../expression/definition.js";
import type { Use } from "../expression/expression.js";
import type { DataType } from "../schema/data-type.js";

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
