import { RowcastError } from "../../errors/error.js";
import { printExpression } from "../../expression/print.js";
import type { Syntax } from "../../expression/syntax.js";
import { bind } from "../../plan/bind/bind.js";
import type { Field } from "../../schema/data-type.js";

function lost(fault: string): RowcastError {
  return new RowcastError(
    "INVALID_EXPRESSION",
    `${fault}. JavaScript's &&, || and ! cannot combine columns: use .and, .or and .not.`,
  );
}

/** Throws if an expression that a callback built, and left out of its result, is a predicate. */
export function refuseLostPredicate(syntax: Syntax, fields: readonly Field[]): void {
  let text: string | undefined;
  try {
    const expression = bind(syntax, { step: "a callback", fields });
    if (expression.type.kind === "boolean") text = printExpression(expression);
  } catch {
    // It cannot be bound outside its context, as in a lambda, so its syntax decides.
    if (syntax.kind === "call" && /^([<>!=]+|and|or|not|in|r?like|is(not)?null)$/.test(syntax.name))
      text = `with ${syntax.name}`;
  }
  if (text !== undefined) throw lost(`The predicate ${text} is built but not used`);
}

const STRINGS_AND_COMMENTS = /(["'`])(?:\\[\s\S]|(?!\1)[^\\])*\1|\/\/.*|\/\*[\s\S]*?\*\//g;

/**
 * A column is truthy, so what follows `$.a.gt(1) ||` never runs and leaves no trace but in the callback's source.
 * The source is read only to refuse that form, never for meaning.
 */
export function refuseShortCircuit(source: string): void {
  const header =
    source.includes("||") && /^(?:function\b[^(]*)?\(?\s*([\w$]+)\s*(?:,\s*([\w$]+)\s*)?(?:\)|=>)/.exec(source);
  if (!header) return;
  const parameters = header.slice(1).filter(Boolean);
  const operands = source
    .replace(STRINGS_AND_COMMENTS, "0")
    .replace(/\s*([.|])\s*/g, "$1")
    .split("||");
  for (let end = 1; end < operands.length; end++) {
    if (parameters.includes(chainStart(operands.slice(0, end).join("||")) ?? ""))
      throw lost("What follows || after a column is never used");
  }
}

/** The name that starts the chain of members and calls at the end of the code. */
function chainStart(code: string): string | undefined {
  let start = code.length;
  for (let depth = 0; start > 0; start--) {
    const character = code[start - 1];
    if (")]".includes(character)) depth++;
    else if (depth > 0) depth -= Number("([".includes(character));
    else if (!/[\w$.]/.test(character)) break;
  }
  return /^([\w$]+)[.[]/.exec(code.slice(start))?.[1];
}
