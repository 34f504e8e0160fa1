import type { ErrorCode } from "../../errors/codes/index.js";
import { RowcastError } from "../../errors/error.js";
import { Binder, firstFault } from "../../formats/parquet/duckdb/binding.js";
import { type StoredField, storedType, UNPROVEN } from "../../formats/parquet/duckdb/stored.js";
import { missingColumn, nameFinder } from "../../formats/rows/names.js";
import type { ExternalNode } from "../../plan/nodes.js";
import type { Builder } from "../sql/builder.js";
import type { Relation } from "../sql/relation.js";
import { tableNameOf, type UserQuery, withParameters, withTables } from "../sql/user-query.js";
import { duckdb } from "./dialect.js";
import { quoteName } from "./quote.js";
import { numbered } from "./read/files.js";
import type { Scan, Session } from "./session.js";

/** Strings with backslash escapes, plain ones, dollar-quoted ones, and names. */
const QUOTED =
  /(?<![\w$])[eE]'(?:[^'\\]|\\.|'')*'|'[^']*'|(?<![\w$])\$(?<tag>(?:[\p{L}_][\p{L}\p{N}_]*)?)\$.*?\$\k<tag>\$|"[^"]*"/su;

const MISTAKES: readonly (readonly [ErrorCode, RegExp])[] = [
  [
    "INVALID_ARGUMENT",
    /^Parser Error: syntax error at or near ":"|prepared statement parameters|Expected \d+ parameters/,
  ],
  ["SYNTAX_ERROR", /^Parser Error/],
  ["TABLE_NOT_FOUND", /^Catalog Error: Table with|^Binder Error: (?:Catalog|Referenced table)/],
  ["UNKNOWN_FUNCTION", /^Catalog Error: .*Function with name/],
  ["UNKNOWN_COLUMN", /^Binder Error: .*(?:Referenced column|does not have a column)/],
  ["TYPE_MISMATCH", /^Binder Error: (?:No function matches|Cannot compare|Cannot mix)/],
  ["FILE_NOT_FOUND", /^IO Error: No files found/],
  ["INVALID_ARGUMENT", /^(?:Binder|Catalog) Error/],
];

let queries = 0;

/** The checked rows of `engine.sql`. `inputs` are the relations of its datasets. */
export async function scanUserQuery(
  node: ExternalNode,
  inputs: readonly Relation[],
  builder: Builder,
  session: Session,
): Promise<Scan> {
  const { label, fields } = node;
  const query = statement(node, inputs, builder);
  const columns = await columnsOf(query, session);
  const names = columns.map(({ name }) => name);
  const [binder, find] = [new Binder(label), nameFinder(names)];
  const bound = fields.map(({ name, type }) => {
    const index = find(name).at(0);
    if (index === undefined) throw missingColumn(label, name, names, "Correct the schema.");
    return binder.bind(`c${index}`, columns[index].stored, type, { path: name, depth: 0 });
  });
  const values = numbered(bound.map(({ value }, i) => `CAST(${value} AS ${duckdb.type(fields[i].type)})`));
  const rows = `(${query}) AS q(${columns.map((_, i) => `c${i}`).join(", ")})`;
  const fault = firstFault(bound.map((column) => column.fault));
  if (fault === undefined) return { sql: `SELECT ${values} FROM ${rows}` };

  const mark = `rowcast-row-${queries++}:`;
  session.onFailure(({ cause }) => {
    const hex = new RegExp(`${mark}([\\dA-F]+)`).exec(String(cause))?.[1];
    if (hex === undefined) return undefined;
    const { code, column, value, reason } = binder.fault(Buffer.from(hex, "hex").toString());
    return new RowcastError(code, `${label}, column "${column}": ${reason}`, { column, value, cause });
  });
  const fits = duckdb.noPushdown(`CASE WHEN ${fault} IS NULL THEN TRUE ELSE error('${mark}' || hex(${fault})) END`);
  return { sql: `SELECT ${values} FROM (SELECT *, ${fits} AS fits FROM ${rows}) WHERE fits` };
}

function statement(
  { payload, inputs: plans = [] }: ExternalNode,
  inputs: readonly Relation[],
  builder: Builder,
): string {
  const user = payload as UserQuery;
  const { text, values, tables } = user;
  const query = withParameters(text, QUOTED, (key) => {
    const constant = values.get(key);
    if (constant) return `(${duckdb.literal(constant.value, constant.type)})`;
    return tables.includes(key) ? quoteName(tableNameOf(user, key)) : undefined;
  });
  const definitions = inputs.map((relation, i) => {
    const { fields } = plans[i];
    const item = (sql: string, at: number): string =>
      `CAST(${sql} AS ${duckdb.type(fields[at].type)}) AS ${quoteName(fields[at].name)}`;
    return `${quoteName(tableNameOf(user, tables[i]))} AS (${builder.finish(relation, item)})`;
  });
  return withTables(query, definitions);
}

async function columnsOf(query: string, session: Session): Promise<StoredField[]> {
  try {
    return await session.withConnection(async (connection) => {
      const result = await connection.run(`SELECT * FROM (${query}) LIMIT 0`);
      return result.columnNames().map((name, i) => ({ name, stored: storedType(result.columnType(i), [UNPROVEN]) }));
    });
  } catch (error) {
    const { cause } = error as Error;
    const report = cause instanceof Error ? cause.message : "";
    const code = MISTAKES.find(([, pattern]) => pattern.test(report))?.[0];
    if (!code) throw error;
    // What follows the first empty line quotes the SQL, values included.
    const summary = report
      .replace(/\n\n.*|\nLINE .*/s, "")
      .replace(/\s+/g, " ")
      .replace(/\.?\s*$/, "")
      .slice(0, 600);
    const fix = MISTAKES[0][1].test(report) ? " Give every parameter a value." : "";
    throw new RowcastError(code, `DuckDB refuses the query. ${summary}${summary.endsWith("?") ? "" : "."}${fix}`, {
      cause,
    });
  }
}
