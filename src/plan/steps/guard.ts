import type { ErrorCode } from "../../errors/codes/index.js";
import { columnRef, columnsOf, type Expression, literal } from "../../expression/expression.js";
import { printExpression } from "../../expression/print.js";
import type { Syntax } from "../../expression/syntax.js";
import { fail } from "../../functions/operators/fail.js";
import { BOOLEAN, childTypes, containsKind, type DataType, STRING } from "../../schema/data-type.js";
import { bindPredicate } from "../bind/bind.js";
import { callOf } from "../bind/build.js";
import { internalCall } from "../expressions.js";
import type { Plan } from "../nodes.js";
import { over } from "./rows.js";

/** A message shows this many columns of a row, besides those that the guard reads. */
const MAX_SHOWN = 8;
const TRUE = literal(true, BOOLEAN);

/** An expression of this type that raises an error. The message is made of texts and the values of expressions. */
export function failure(
  type: DataType,
  code: ErrorCode,
  message: readonly (string | Expression)[],
  column?: string,
): Expression {
  const args = [code, ...message].map((piece) =>
    typeof piece === "string" ? literal(piece, STRING) : callOf("cast", [piece], STRING),
  );
  return { ...internalCall(fail, args, column), type };
}

/** Raises EXPECTATION_FAILED, with the current row in the message. */
function unmet({ fields }: Plan, tested: readonly Expression[], before: string, after: string): Expression {
  const read = tested.reduce((names, expression) => columnsOf(expression, names), new Set<string>());
  const shown = fields.filter(
    ({ name, type }, i) =>
      !containsKind(type, "opaque") &&
      !containsKind(type, "binary") &&
      (read.has(name) || (i < MAX_SHOWN && childTypes(type).length === 0)),
  );
  const row = shown.flatMap((field, i) => [`${i > 0 ? ", " : ""}${field.name}: `, columnRef(field)]);
  const rest = shown.length === fields.length ? "" : shown.length > 0 ? ", ..." : "...";
  const end = `${rest} }${after}`;
  return failure(
    BOOLEAN,
    "EXPECTATION_FAILED",
    [`${before}{ `, ...row, end],
    read.size === 1 ? [...read][0] : undefined,
  );
}

export function expect(input: Plan, syntax: Syntax): Plan {
  const condition = bindPredicate(syntax, { step: "expect", fields: input.fields });
  const error = unmet(input, [condition], `Expected ${printExpression(condition)}, but found the row `, ".");
  return { kind: "filter", ...over(input), predicate: callOf("if", [condition, TRUE, error]), guard: true };
}

/** `place` says where the key must be unique, and rows for which one of `exempt` is null may repeat it. */
export function expectUnique(
  input: Plan,
  keys: readonly Expression[],
  place = "",
  exempt: readonly Expression[] = [],
): Plan {
  const words = `Expected (${keys.map(printExpression).join(", ")}) to be unique${place}, but it repeats in the row `;
  const error = unmet(input, keys, words, ". See all such rows with duplicates.");
  const check = exempt.reduce((rest, key) => callOf("if", [callOf("isnull", [key]), TRUE, rest]), error);
  return { kind: "dedupe", ...over(input), keys, keep: "all", orderBy: [], check };
}
