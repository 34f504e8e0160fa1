import type { Literal } from "../../../expression/expression.js";
import { checked } from "../../../plan/arguments.js";
import type { ExternalNode } from "../../../plan/nodes.js";
import { type DataType, isFloating, type NumericKind, type Row, type UntypedKind } from "../../../schema/data-type.js";
import { fieldsOf } from "../../../schema/declare.js";
import { timestampText } from "../../../schema/text.js";
import type { Relation as SqlRelation } from "../../sql/relation.js";
import { tableNameOf, type UserQuery, withParameters, withTables } from "../../sql/user-query.js";
import { type Relation, type SqlExpression, sqlExpression } from "../connect/messages.js";
import type { Query } from "../query.js";
import { identifier, literalSql, structSql } from "../syntax.js";
import type { External } from "./external.js";

export function tableNode(name: string, schema: unknown): ExternalNode {
  const unparsedIdentifier = checked(name, "string", "The name of a table");
  const payload: External = { relation: { read: { namedTable: { unparsedIdentifier } } }, check: true };
  return { kind: "external", fields: fieldsOf(schema), scalar: false, label: `table ${name}`, payload };
}

/** Spark binds only literals and constructors, so `literalSql` with its casts will not do. */
function constant(value: unknown, type: DataType): string {
  if (value === null) return "NULL";
  switch (type.kind) {
    case "timestamp":
      return `TIMESTAMP '${timestampText(value as Date)}'`;
    case "array":
      return `array(${(value as unknown[]).map((item) => constant(item, type.element))})`;
    case "map": {
      const entries = [...(value as Map<unknown, unknown>)];
      return `map(${entries.map(([key, item]) => `${constant(key, type.key)}, ${constant(item, type.value)}`)})`;
    }
    case "struct":
      return structSql(
        type.fields.map(({ name }) => name),
        type.fields.map((field) => constant((value as Row)[field.name], field.type)),
      );
    default:
      type.kind satisfies NumericKind | UntypedKind | "string" | "boolean" | "binary" | "date";
      return literalSql(value, type);
  }
}

/** Each parameter is parsed on its own, so its text never meets the query's. */
function parameter({ value, type }: Literal): SqlExpression {
  return isFloating(type) ? { literal: { double: value as number } } : sqlExpression(constant(value, type));
}

/** Raw strings, strings with backslash escapes, and names. */
const QUOTED = /(?<!\w)[rR](?:'[^']*'|"[^"]*")|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`/su;

/** The query of `engine.sql`. `inputs` are the relations of its datasets. Spark binds the other parameters itself. */
export function userRelation(
  query: Query,
  { payload, inputs: plans = [] }: ExternalNode,
  inputs: readonly SqlRelation[],
): Relation {
  const user = payload as UserQuery;
  const { text, values, tables } = user;
  const definitions = inputs.map((relation, i) => {
    const rows = query.builder.finish(relation, (sql, at) => `${sql} AS ${identifier(plans[i].fields[at].name)}`);
    return `${identifier(tableNameOf(user, tables[i]))} AS (SELECT * FROM ${query.table(query.relation(rows))})`;
  });
  const named = withParameters(text, QUOTED, (key) =>
    tables.includes(key) ? identifier(tableNameOf(user, key)) : undefined,
  );
  const bound = [...values].map(([key, value]) => [key, parameter(value)] as const);
  return query.relation(
    withTables(named, definitions),
    typeof bound[0]?.[0] === "number"
      ? { posArguments: bound.map(([, value]) => value) }
      : { namedArguments: Object.fromEntries(bound) },
  );
}
