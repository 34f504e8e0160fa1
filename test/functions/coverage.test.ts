import { RowcastError } from "rowcast";
import { expect, test } from "vitest";
import { parseExpression } from "../../src/expression/sql/parser.js";
import { intervalText, type Syntax } from "../../src/expression/syntax.js";
import { definitions, lookup } from "../../src/functions/registry.js";
import { families } from "./oracle/case.js";

/** SQL text cannot call these. The operation tests run them on every engine. */
const INTERNAL = ["convert", "copies", "(let)", ".withField", ".dropFields"];

function namesIn(syntax: Syntax): string[] {
  if (syntax.kind === "lambda") return namesIn(syntax.body);
  if (syntax.kind !== "call" || intervalText(syntax)) return [];
  const name = lookup(syntax.name).name;
  return [name, ...(syntax.args.some(intervalText) ? [`${name} interval`] : []), ...syntax.args.flatMap(namesIn)];
}

function calledBy(sql: string): string[] {
  try {
    return namesIn(parseExpression(sql));
  } catch (error) {
    // Some cases are of text that must be refused.
    if (error instanceof RowcastError) return [];
    throw error;
  }
}

test("every function and operator is compared with Spark", () => {
  const expressions = [...families.values()].flat().flatMap((trial) => trial.expressions);
  const covered = new Set([...INTERNAL, ...expressions.flatMap(calledBy)]);
  expect([...definitions().keys()].filter((name) => !covered.has(name))).toEqual([]);
});
