import { RowcastError } from "../../errors/error.js";
import { literalOf } from "../../expression/literal.js";
import { checked, invalidArgument } from "../../plan/arguments.js";
import type { ExternalNode } from "../../plan/nodes.js";
import { type DataType, isFloating, type NumericKind, type Row, type UntypedKind } from "../../schema/data-type.js";
import { fieldsOf } from "../../schema/declare.js";
import { isPlainObject } from "../../schema/fields.js";
import { timestampText } from "../../schema/text.js";
import { type Relation, type SqlExpression, sqlExpression } from "./connect/messages.js";
import type { External } from "./read/external.js";
import { literalSql, structSql } from "./syntax.js";

function checkedNode(label: string, relation: Relation, schema: unknown): ExternalNode {
  const payload: External = { relation, check: true };
  return { kind: "external", fields: fieldsOf(schema), scalar: false, label, payload };
}

export function tableNode(name: string, schema: unknown): ExternalNode {
  const unparsedIdentifier = checked(name, "string", "The name of a table");
  return checkedNode(`table ${name}`, { read: { namedTable: { unparsedIdentifier } } }, schema);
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
function parameter(given: unknown): SqlExpression {
  const { value, type } = literalOf(given);
  return isFloating(type) ? { literal: { double: value as number } } : sqlExpression(constant(value, type));
}

const QUERY_START = /^(?:\s|--.*\n|\/\*[^*]*\*+(?:[^/*][^*]*\*+)*\/)*(?:\(|(?:select|with|from|values|table)\b)/i;

export function queryNode(text: string, schema: unknown, parameters: object = {}): ExternalNode {
  if (!QUERY_START.test(checked(text, "string", "The query of sql"))) {
    throw new RowcastError(
      "INVALID_ARGUMENT",
      "sql takes a query, such as a SELECT. A dataset is lazy, and would run any other statement again at each action.",
    );
  }
  // The brackets shut out the statements that start as a query does, such as WITH ... INSERT.
  const query = `SELECT * FROM (${text.replace(/;\s*$/, "")}\n)`;
  if (!Array.isArray(parameters) && !isPlainObject(parameters)) {
    throw invalidArgument("The parameters of sql", "an object or an array", parameters);
  }
  const bound = Array.isArray(parameters)
    ? { posArguments: parameters.map(parameter) }
    : {
        namedArguments: Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name, parameter(value)])),
      };
  // The label stays free of the query, which may hold a secret.
  return checkedNode("the SQL query", { sql: { query, ...bound } }, schema);
}
