import { BOOLEAN, STRING } from "../../schema/data-type.js";
import { parseType, readType } from "../../schema/ddl.js";
import { Tokens } from "../../schema/tokens.js";
import { literal } from "../expression.js";
import { type CallSyntax, call, MAX_DEPTH, name, ownName, type Syntax } from "../syntax.js";
import { readLiteral } from "./literals.js";
import { readWindow } from "./window.js";

/** One item of a `selectExpr`. Without `syntax` it is `*`. */
export interface SelectItem {
  readonly syntax?: Syntax | undefined;
  readonly names: readonly string[];
  /** The item is `syntax.*`: a column for each field of a struct. */
  readonly expand?: boolean;
}

export function parseSelectItem(text: string): SelectItem {
  const tokens = new Tokens(text);
  if (tokens.accept("*")) return tokens.finish({ names: [] });
  const syntax = readExpression(tokens);
  if (tokens.accept(".", "*")) return tokens.finish({ syntax, names: [], expand: true });
  return tokens.finish({ syntax, names: readAlias(tokens) });
}

/** An alias is allowed, as in Spark's `expr`, and has no effect. */
export function parseExpression(text: string): Syntax {
  const tokens = new Tokens(text);
  const syntax = readExpression(tokens);
  if (tokens.sees(".", "*")) throw tokens.error(".* gives several columns, so it must be a whole item of selectExpr");
  if (tokens.sees("as")) readAlias(tokens);
  return tokens.finish(syntax);
}

function readAlias(tokens: Tokens): string[] {
  if (!tokens.accept("as") && !tokens.seesName()) return [];
  return tokens.accept("(")
    ? closed(
        tokens,
        tokens.list(() => tokens.name()),
      )
    : [tokens.name()];
}

function closed<Result>(tokens: Tokens, result: Result, bracket = ")"): Result {
  tokens.expect(bracket);
  return result;
}

type Infix = readonly [spelling: string, name: string];

/** In order of rising precedence, as in Spark's grammar. An operator of several tokens has spaces between them. */
const VALUE_OPERATORS: readonly (readonly Infix[])[] = [
  [
    ["<=>", "<=>"],
    ["=", "="],
    ["==", "="],
    ["!=", "!="],
    ["<>", "!="],
    ["<=", "<="],
    ["> =", ">="],
    ["<", "<"],
    [">", ">"],
  ],
  [["|", "|"]],
  [["^", "^"]],
  [["&", "&"]],
  [
    ["<<", "<<"],
    ["> > >", ">>>"],
    ["> >", ">>"],
  ],
  [
    ["+", "+"],
    ["-", "-"],
    ["||", "concat"],
  ],
  [
    ["*", "*"],
    ["/", "/"],
    ["%", "%"],
    ["div", "div"],
  ],
];
const PREFIXES: readonly Infix[] = [
  ["-", "negative"],
  ["+", "positive"],
  ["~", "~"],
];
const PATTERNS: readonly Infix[] = [
  ["like", "like"],
  ["ilike", "ilike"],
  ["rlike", "rlike"],
  ["regexp", "rlike"],
];

function acceptOperator(tokens: Tokens, operators: readonly Infix[]): string | undefined {
  return operators.find(([spelling]) => tokens.accept(...spelling.split(" ")))?.[1];
}

function readExpression(tokens: Tokens): Syntax {
  const chain = (operator: string, operand: () => Syntax): Syntax => {
    let left = operand();
    while (tokens.accept(operator)) left = call(operator, left, operand());
    return left;
  };
  return tokens.nested(MAX_DEPTH, () => chain("or", () => chain("and", () => readNegation(tokens))));
}

function readNegation(tokens: Tokens): Syntax {
  if (!tokens.accept("not") && !tokens.accept("!")) return readPredicate(tokens, readValue(tokens));
  return call(
    "not",
    tokens.nested(MAX_DEPTH, () => readNegation(tokens)),
  );
}

function readPredicate(tokens: Tokens, value: Syntax): Syntax {
  const is = tokens.accept("is");
  const negated = tokens.accept("not");
  const test = is ? readIs(tokens, value) : readMembership(tokens, value);
  if (!test && (is || negated))
    throw tokens.error(is ? "expected NULL, TRUE, FALSE or DISTINCT FROM" : "expected IN, BETWEEN or LIKE");
  if (!test || !negated) return test ?? value;
  return test.name === "isnull" ? call("isnotnull", value) : call("not", test);
}

function readIs(tokens: Tokens, value: Syntax): CallSyntax | undefined {
  if (tokens.accept("null") || tokens.accept("unknown")) return call("isnull", value);
  if (tokens.accept("true")) return call("<=>", value, literal(true, BOOLEAN));
  if (tokens.accept("false")) return call("<=>", value, literal(false, BOOLEAN));
  return tokens.accept("distinct", "from") ? call("not", call("<=>", value, readValue(tokens))) : undefined;
}

function readMembership(tokens: Tokens, value: Syntax): CallSyntax | undefined {
  if (tokens.accept("in", "(")) return { ...call("in"), args: [value, ...readList(tokens)] };
  if (tokens.accept("between")) {
    const low = closed(tokens, readValue(tokens), "and");
    return call("and", call(">=", value, low), call("<=", value, readValue(tokens)));
  }
  const operator = acceptOperator(tokens, PATTERNS);
  if (!operator) return undefined;
  const quantifier = tokens.accept("all", "(")
    ? "and"
    : tokens.accept("any", "(") || tokens.accept("some", "(")
      ? "or"
      : undefined;
  if (quantifier)
    return readList(tokens)
      .map((pattern) => call(operator, value, pattern))
      .reduce((a, b) => call(quantifier, a, b));
  const pattern = readValue(tokens);
  return tokens.accept("escape") ? call(operator, value, pattern, readValue(tokens)) : call(operator, value, pattern);
}

function readList(tokens: Tokens): Syntax[] {
  return closed(
    tokens,
    tokens.list(() => readExpression(tokens)),
  );
}

function readValue(tokens: Tokens, level = 0): Syntax {
  if (level === VALUE_OPERATORS.length) return readUnary(tokens);
  let left = readValue(tokens, level + 1);
  for (;;) {
    const operator = acceptOperator(tokens, VALUE_OPERATORS[level]);
    if (!operator) return left;
    left = call(operator, left, readValue(tokens, level + 1));
  }
}

function readUnary(tokens: Tokens): Syntax {
  let value = readLiteral(tokens);
  if (!value) {
    const prefix = acceptOperator(tokens, PREFIXES);
    if (prefix)
      return call(
        prefix,
        tokens.nested(MAX_DEPTH, () => readUnary(tokens)),
      );
    value = readPrimary(tokens);
  }
  for (;;) {
    if (tokens.sees(".", "*")) return value;
    if (tokens.accept(".")) value = call(".", value, literal(tokens.name(), STRING));
    else if (tokens.accept("[")) value = call("[]", value, closed(tokens, readExpression(tokens), "]"));
    else if (tokens.accept("::")) value = { ...call("cast", value), target: readType(tokens, "cast") };
    else return value;
  }
}

function readPrimary(tokens: Tokens): Syntax {
  if (tokens.accept("(")) {
    const items = readList(tokens);
    return items.length === 1 ? items[0] : { ...call("struct"), args: items };
  }
  if (!tokens.seesName()) throw tokens.error("expected a column, a value or a function");
  if (tokens.sees("case") && startsValue(tokens, 1)) return readCase(tokens);
  const word = tokens.name();
  return tokens.accept("(")
    ? readModifiers(tokens, closed(tokens, readArguments(tokens, word.toLowerCase())))
    : name(word);
}

/** Distinguishes a keyword from a column of the same name. */
function startsValue(tokens: Tokens, ahead: number): boolean {
  const { kind, text } = tokens.peek(ahead);
  return kind === "symbol" ? "(-+~!".includes(text) : kind !== "end";
}

function readCase(tokens: Tokens): Syntax {
  tokens.expect("case");
  const subject = tokens.sees("when") ? undefined : readExpression(tokens);
  const args: Syntax[] = [];
  do {
    tokens.expect("when");
    const test = closed(tokens, readExpression(tokens), "then");
    args.push(subject ? call("=", subject, test) : test, readExpression(tokens));
  } while (tokens.sees("when"));
  if (tokens.accept("else")) args.push(readExpression(tokens));
  return closed(tokens, { ...call("when"), args }, "end");
}

const TRIMS: readonly Infix[] = [
  ["both", "trim"],
  ["leading", "ltrim"],
  ["trailing", "rtrim"],
];

function readArguments(tokens: Tokens, callee: string): CallSyntax {
  if (tokens.sees(")") || (callee === "count" && tokens.accept("*"))) return call(callee);
  if (callee === "cast" || callee === "try_cast") {
    return { ...call(callee, closed(tokens, readExpression(tokens), "as")), target: readType(tokens, "cast") };
  }
  const side = callee === "trim" && startsValue(tokens, 1) ? acceptOperator(tokens, TRIMS) : undefined;
  if (callee === "trim" && startsValue(tokens, 1) && tokens.accept("from"))
    return call(side ?? callee, readExpression(tokens));
  const distinct = startsValue(tokens, 1) && !tokens.accept("all") && tokens.accept("distinct");
  // A generator's one argument may be named.
  if (/^(pos)?explode|^inline/.test(callee))
    tokens.accept(callee.startsWith("inline") ? "input" : "collection", "=", ">");
  if (callee === "struct") return readStruct(tokens);
  const args = tokens.list(() => readLambda(tokens) ?? readExpression(tokens));
  // The unit is a bare word.
  if (/^timestamp(add|diff)$/.test(callee) && args[0].kind === "name") args[0] = literal(args[0].name, STRING);
  if (callee === "trim" && tokens.accept("from")) return call(side ?? callee, ...args, readExpression(tokens));
  if (callee.startsWith("substr") && tokens.accept("from")) {
    args.push(readExpression(tokens));
    if (tokens.accept("for")) args.push(readExpression(tokens));
  }
  const [, schema] = args;
  if (callee === "from_json" && schema?.kind === "literal" && typeof schema.value === "string") {
    return { ...call(callee, args[0], ...args.slice(2)), target: parseType(schema.value, "cast") };
  }
  return { kind: "call", name: callee, args, distinct, ignoreNulls: tokens.accept("ignore", "nulls") };
}

/** `struct(a AS x, b)` names its fields. */
function readStruct(tokens: Tokens): CallSyntax {
  const items = tokens.list(() => ({
    value: readExpression(tokens),
    alias: tokens.accept("as") ? tokens.name() : undefined,
  }));
  if (items.every(({ alias }) => alias === undefined))
    return { ...call("struct"), args: items.map(({ value }) => value) };
  const args = items.flatMap(({ value, alias }, i) => [
    literal(alias ?? ownName(value) ?? `col${i + 1}`, STRING),
    value,
  ]);
  return { ...call("named_struct"), args };
}

function readLambda(tokens: Tokens): Syntax | undefined {
  const bracketed = tokens.sees("(");
  let ahead = 1;
  if (bracketed) {
    while (tokens.seesName(ahead) && tokens.peek(ahead + 1).text === ",") ahead += 2;
    ahead += 2;
  }
  const arrow = tokens.peek(ahead);
  if (arrow.kind !== "symbol" || arrow.text !== "->") return undefined;
  const parameters = tokens.accept("(")
    ? closed(
        tokens,
        tokens.list(() => tokens.name()),
      )
    : [tokens.name()];
  tokens.expect("->");
  return { kind: "lambda", parameters, body: readExpression(tokens) };
}

function readModifiers(tokens: Tokens, called: CallSyntax): CallSyntax {
  const filter = tokens.accept("filter", "(", "where") ? closed(tokens, readExpression(tokens)) : undefined;
  const ignoreNulls = tokens.accept("ignore", "nulls") || (!tokens.accept("respect", "nulls") && called.ignoreNulls);
  const over = tokens.accept("over") ? readWindow(tokens, () => readExpression(tokens)) : undefined;
  return { ...called, filter, ignoreNulls, over };
}
