import { RowcastError } from "rowcast";
import { expect, test } from "vitest";
import { parseExpression } from "../../src/expression/sql/parser.js";
import type { Syntax } from "../../src/expression/syntax.js";
import { definitions, lookup } from "../../src/functions/registry.js";
import { families } from "./oracle/case.js";

/** Plans call these, and Spark has no counterpart. */
const INTERNAL = ["convert", "copies"];

function namesIn(syntax: Syntax): string[] {
  if (syntax.kind === "lambda") return namesIn(syntax.body);
  return syntax.kind === "call" ? [lookup(syntax.name).name, ...syntax.args.flatMap(namesIn)] : [];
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
