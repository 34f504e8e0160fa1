import { BINARY, BOOLEAN, DATE, DOUBLE, LONG, NULL, STRING, TIMESTAMP } from "../../schema/data-type.js";
import { decimalTypeOf } from "../../schema/decimal.js";
import { parseInterval } from "../../schema/interval.js";
import type { Tokens } from "../../schema/tokens.js";
import { type Literal, literal } from "../expression.js";
import { literalOf } from "../literal.js";
import { call, INTERVAL, type Syntax } from "../syntax.js";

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
  if (seesInterval(tokens)) return readInterval(tokens);
  if (following !== "string") return undefined;
  if (tokens.accept("date")) return { ...call("convert", readString(tokens)), target: DATE };
  // Every engine works in UTC, so a time that names no zone is the same with or without one.
  const zoneless = /^[\d-]+([ T][\d:.]+)?$/.test(tokens.peek(1).text);
  if (tokens.accept("timestamp") || tokens.accept("timestamp_ltz") || (zoneless && tokens.accept("timestamp_ntz")))
    return { ...call("convert", readString(tokens)), target: TIMESTAMP };
  return tokens.accept("x") ? readHex(tokens) : undefined;
}

/** Adjacent string literals are concatenated, as in Spark. */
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

/** A column may be called `interval`, so `interval - 1` is a literal only if a unit follows. */
function seesInterval(tokens: Tokens): boolean {
  if (!tokens.sees("interval")) return false;
  const { kind, text } = tokens.peek(1);
  if (kind === "string" || kind === "number") return true;
  return kind === "symbol" && "+-".includes(text) && /number|string/.test(tokens.peek(2).kind) && seesUnit(tokens, 3);
}

function seesUnit(tokens: Tokens, ahead: number): boolean {
  const { kind, text } = tokens.peek(ahead);
  return kind === "word" && /^(year|month|week|day|hour|minute|(milli|micro)?second)s?$/i.test(text);
}

const RANGE_UNITS = ["year", "month", "day", "hour", "minute", "second"];

/** An INTERVAL becomes a call of `interval` on text such as `1 day 2 hours`, which only `+`, `-` and `sequence` take. */
function readInterval(tokens: Tokens): Syntax {
  const { at } = tokens.next();
  const seesAmount = (): boolean => {
    const sign = tokens.sees("-") || tokens.sees("+") ? 1 : 0;
    return /number|string/.test(tokens.peek(sign).kind) && seesUnit(tokens, sign + 1);
  };
  const parts = seesAmount() ? [] : [tokens.next().text];
  while (seesAmount()) {
    const negated = !tokens.accept("+") && tokens.accept("-");
    const written = tokens.next().text.trim();
    const sign = negated !== (written[0] === "-") ? "-" : "";
    const unit = tokens.next().text.toLowerCase();
    const last = tokens.accept("to") ? tokens.name().toLowerCase() : undefined;
    // '1 02:30' DAY TO MINUTE has an amount for each unit of the range.
    const units = last ? RANGE_UNITS.slice(RANGE_UNITS.indexOf(unit), RANGE_UNITS.indexOf(last) + 1) : [unit];
    const amounts = written.replace(/^[+-]/, "").split(/[- :]/);
    parts.push(...(amounts.length === units.length ? units.map((name, i) => `${sign}${amounts[i]} ${name}`) : ["?"]));
  }
  const text = parts.join(" ");
  if (!parseInterval(text)) throw tokens.error("expected an interval such as INTERVAL 90 MINUTES", at);
  if (/year|month/i.test(text) && /week|day|hour|minute|second/i.test(text))
    throw tokens.error("an interval cannot mix months with days or times; add one after the other", at);
  return call(INTERVAL, literal(text, STRING));
}
