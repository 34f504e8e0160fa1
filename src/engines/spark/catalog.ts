import { literalOf } from "../../expression/literal.js";
import { checked, invalidArgument } from "../../plan/arguments.js";
import type { ExternalNode } from "../../plan/nodes.js";
import { fieldsOf } from "../../schema/declare.js";
import { isPlainObject } from "../../schema/fields.js";
import { type Relation, type SqlExpression, sqlExpression } from "./connect/messages.js";
import type { External } from "./read/external.js";
import { literalSql } from "./syntax.js";

function checkedNode(label: string, relation: Relation, schema: unknown): ExternalNode {
  const payload: External = { relation, check: true };
  return { kind: "external", fields: fieldsOf(schema), scalar: false, label, payload };
}

export function tableNode(name: string, schema: unknown): ExternalNode {
  const unparsedIdentifier = checked(name, "string", "The name of a table");
  return checkedNode(`table ${name}`, { read: { namedTable: { unparsedIdentifier } } }, schema);
}

/** Each parameter is parsed on its own, so its text never meets the query's. */
function parameter(given: unknown): SqlExpression {
  const { value, type } = literalOf(given);
  return sqlExpression(literalSql(value, type));
}

export function queryNode(text: string, schema: unknown, parameters: object = {}): ExternalNode {
  const query = checked(text, "string", "The query of sql");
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
