import type { ErrorCode } from "../../errors/codes/index.js";
import { RowcastError } from "../../errors/error.js";
import type { Lowering } from "../../expression/definition.js";
import type { Literal, Use } from "../../expression/expression.js";
import { operator } from "../define.js";

const codeOf = ({ args }: Use): ErrorCode => (args[0] as Literal).value as ErrorCode;

const failSql: Lowering = ([, ...pieces], use, sql) =>
  `CAST(${sql.fail(codeOf(use), "{}".repeat(pieces.length), pieces, use.label)} AS ${sql.type(use.type)})`;

/** Raises an error. The arguments are its code and the pieces of its message, as text. A plan gives the call its type. */
export const fail = operator("fail", {
  arity: [2, Number.POSITIVE_INFINITY],
  receives: "nulls",
  type: ([code]) => ({ returns: code.type }),
  js:
    (use) =>
    (_: string, ...pieces: (string | null)[]) => {
      const message = pieces.map((piece) => String(piece).slice(0, 500)).join("");
      throw new RowcastError(codeOf(use), message, { column: use.label });
    },
  duckdb: failSql,
  spark: failSql,
});
