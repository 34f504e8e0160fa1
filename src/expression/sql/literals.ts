import { RowcastError } from "../../errors/error.js";
import { BINARY, BOOLEAN, DATE, DOUBLE, LONG, NULL, STRING, TIMESTAMP } from "../../schema/data-type.js";
import { decimalTypeOf } from "../../schema/decimal.js";
import type { Tokens } from "../../schema/tokens.js";
import { type Literal, literal } from "../expression.js";
import { literalOf } from "../literal.js";
import { call, type Syntax } from "../syntax.js";

/** Reads a literal, if one comes next. */
export function readLiteral(tokens: Tokens): Syntax | undefined {
  const negative = tokens.sees("-") && tokens.peek(1).kind === "number";
  if (negative) tokens.next();
  if (tokens.peek().kind === "number") return readNumber(tokens, negative ? "-" : "");
  if (tokens.peek().kind === "string") return readString(tokens);
  if (tokens.accept("null")) return literal(null, NULL);
  if (tokens.accept("true")) return literal(true, BOOLEAN);
  if (tokens.accept("false")) return literal(false, BOOLEAN);
  const following = tokens.peek(1).kind;
  if (tokens.sees("interval") && (following === "string" || following === "number")) {
    throw new RowcastError("UNSUPPORTED", "rowcast has no INTERVAL type. Use date_add or add_months.");
  }
  if (following !== "string") return undefined;
  if (tokens.accept("date")) return { ...call("convert", readString(tokens)), target: DATE };
  // Every engine works in UTC, so a time that names no zone is the same with or without one.
  const zoneless = /^[\d-]+([ T][\d:.]+)?$/.test(tokens.peek(1).text);
  if (tokens.accept("timestamp") || tokens.accept("timestamp_ltz") || (zoneless && tokens.accept("timestamp_ntz")))
    return { ...call("convert", readString(tokens)), target: TIMESTAMP };
  return tokens.accept("x") ? readHex(tokens) : undefined;
}

/** Neighbouring strings are one, as in Spark. */
function readString(tokens: Tokens): Literal {
  let text = "";
  while (tokens.peek().kind === "string") text += tokens.next().text;
  return literal(text, STRING);
}

function readHex(tokens: Tokens): Literal {
  const { text, at } = tokens.next();
  if (/[^\da-f]/i.test(text)) throw tokens.error("expected hexadecimal digits", at);
  const pairs = (text.length % 2 === 0 ? text : `0${text}`).match(/../g) ?? [];
  return literal(
    Uint8Array.from(pairs, (pair) => Number.parseInt(pair, 16)),
    BINARY,
  );
}

function readNumber(tokens: Tokens, sign: string): Literal {
  const { text, at } = tokens.next();
  const suffix = /(bd|[lsydf])?$/i.exec(text)?.[0].toLowerCase() ?? "";
  const digits = sign + text.slice(0, text.length - suffix.length);
  const whole = /^-?\d+$/.test(digits);
  const value = Number(digits);
  if (!Number.isFinite(value)) throw tokens.error("the number is too large", at);
  if (suffix === "d" || suffix === "f") return literal(suffix === "f" ? Math.fround(value) : value, DOUBLE);
  if (suffix === "" && !whole) return { ...literal(value, DOUBLE), digits };
  if (suffix !== "bd") {
    if (!whole) throw tokens.error("expected a whole number", at);
    if (Number.isSafeInteger(value)) return literalOf(value + 0, suffix === "l" ? LONG : undefined);
    if (BigInt.asIntN(64, BigInt(digits)) === BigInt(digits)) return literalOf(BigInt(digits));
  }
  const type = suffix === "l" ? undefined : decimalTypeOf(digits);
  if (!type) throw tokens.error("the number has too many digits", at);
  return literalOf(digits, type);
}

/** The step of a `sequence` is the one place for an INTERVAL. It becomes text such as `1 month`. */
export function readStep(tokens: Tokens): Literal | undefined {
  if (!tokens.sees("interval") || tokens.seesName(1) || [",", ")"].includes(tokens.peek(1).text)) return undefined;
  tokens.next();
  const parts: string[] = [];
  while (!tokens.sees(")") && tokens.peek().kind !== "end")
    parts.push((tokens.accept("-") ? "-" : "") + tokens.next().text);
  const step = parts.join(" ").toLowerCase();
  const [, sign, years, months] = /^(-?)(\d+)-(\d\d?) year to month$/.exec(step) ?? [];
  return literal(years ? `${sign}${Number(years) * 12 + Number(months)} months` : step, STRING);
}
