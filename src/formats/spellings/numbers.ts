import { type DataType, type DecimalType, isFloating, isIntegral, MAX_INT, typeName } from "../../schema/data-type.js";
import { exactDecimal, parseDecimal } from "../../schema/decimal.js";
import { Fault, invalid, misfit } from "../rows/fault.js";
import type { ColumnFormat } from "./conventions.js";
import {
  DIGITS,
  formattedNumber,
  grouped,
  INDIAN_GROUPED,
  NEGATIVE,
  POINT_OR_THOUSANDS,
  plainNumber,
  SPACE_GROUPED,
  TYPESET,
  whole,
} from "./patterns.js";

const SMALL_WHOLE = /^-?\d{1,9}$/;
const SURE_COMMA = /^-?\d+,\d\d?$/;
const PLAIN = /* @__PURE__ */ whole(plainNumber());
const NOT_FINITE = /^([+-]?)(?:(nan)|inf(?:inity)?|∞)$/i;

export const CURRENCY = /(?:[A-Z]{1,2})?\p{Sc}|USD|EUR|GBP|CHF|JPY|CAD|AUD|kr\.|kr(?!\.)|zł|Kč/u;
const FORMATTED = /* @__PURE__ */ whole(formattedNumber(CURRENCY.source), "u");
const DIGITS_AND_EXPONENT = /* @__PURE__ */ new RegExp(DIGITS);
const IS_NEGATIVE = /* @__PURE__ */ new RegExp(NEGATIVE);
const WITH_POINT = /* @__PURE__ */ whole(`(\\d*|${grouped(",")}|${SPACE_GROUPED}|${INDIAN_GROUPED})(?:\\.(\\d*))?`);
const WITH_COMMA = /* @__PURE__ */ whole(`(\\d*|${grouped(".")}|${SPACE_GROUPED})(?:,(\\d+))?`);
const MAX_LENGTH = 1100;

/** Reads numbers as people and spreadsheets write them, exactly. */
export function numberReader(type: DataType, format: ColumnFormat): (text: string) => unknown {
  const { decimal } = format.file.options;
  const small = type.kind === "int" || type.kind === "long";
  const canonical = type.kind === "decimal" && decimal !== "," ? canonicalDecimal(type) : undefined;
  return (text) => {
    if (small && SMALL_WHOLE.test(text)) return Number(text) + 0;
    if (canonical?.test(text) && (decimal === "." || !POINT_OR_THOUSANDS.test(text))) {
      format.seen.point ||= text.includes(".");
      return text;
    }
    if (decimal !== "." && SURE_COMMA.test(text)) {
      format.seen.comma = true;
      return numberOf(text.replace(",", "."), type, text);
    }
    if (decimal !== "," && PLAIN.test(text) && (decimal === "." || !POINT_OR_THOUSANDS.test(text))) {
      if (!format.seen.point && text.includes(".")) format.seen.point = true;
      return numberOf(text, type, text);
    }
    const special = isFloating(type) && NOT_FINITE.exec(text.trim());
    if (special) return special[2] ? Number.NaN : Number(`${special[1]}Infinity`);
    const plain = plainSpelling(text, type, format);
    return plain instanceof Fault ? plain : numberOf(plain, type, text);
  };
}

/** Text that a decimal column holds as it is. Negative zero is not, so a minus before `0` is left out. */
function canonicalDecimal({ precision, scale }: DecimalType): RegExp {
  const wholePart = precision > scale ? `0|-?[1-9]\\d{0,${precision - scale - 1}}` : "0";
  return whole(`(?:${wholePart})${scale > 0 ? `\\.\\d{${scale}}` : ""}`);
}

/** The value of plain or scientific notation, if the type holds it. Only a double is ever rounded. */
export function numberOf(plain: string, type: DataType, shown: unknown): unknown {
  if (isFloating(type)) {
    const value = Number(plain);
    return Number.isFinite(value) ? value : tooLarge(shown, type, "");
  }
  const exact = plain.length > MAX_LENGTH ? undefined : parseDecimal(plain);
  if (!exact) return misfit(shown, type);
  if (type.kind === "decimal")
    return exactDecimal(plain, type) ?? invalid(shown, `does not fit ${typeName(type)}. Declare more digits.`);
  const unit = 10n ** BigInt(exact.scale);
  if (exact.unscaled % unit !== 0n) return invalid(shown, `is not a whole number, as ${typeName(type)} requires.`);
  const integer = exact.unscaled / unit;
  if (BigInt.asIntN(64, integer) !== integer) return tooLarge(shown, type, " Declare it t.decimal(38, 0) or t.string.");
  if (type.kind === "bigint") return integer;
  const value = Number(integer);
  if (!Number.isSafeInteger(value)) return tooLarge(shown, type, " Declare it t.bigint, which is exact past 2^53.");
  return type.kind === "long" || (value >= -MAX_INT - 1 && value <= MAX_INT)
    ? value
    : tooLarge(shown, type, " Declare it t.long.");
}

function tooLarge(shown: unknown, type: DataType, advice: string): Fault {
  return invalid(shown, `is out of range for ${typeName(type)}.${advice}`);
}

/** Strips the currency, the brackets and the thousands separators, and resolves the decimal mark. */
function plainSpelling(text: string, type: DataType, format: ColumnFormat): string | Fault {
  const ascii = text.length > MAX_LENGTH ? "" : asAscii(text);
  if (!FORMATTED.test(ascii)) return misfit(text, type);
  const currency = CURRENCY.exec(ascii)?.[0];
  const bare = currency ? ascii.replace(currency, "") : ascii;
  const [, digits, exponent = ""] = DIGITS_AND_EXPONENT.exec(bare) as RegExpExecArray;
  format.formatted = true;
  format.currency ??= currency;
  if (currency && currency !== format.currency)
    return invalid(text, `is in another currency than the ${format.currency} of earlier rows. Read it as t.string.`);

  const unsigned = chooseMark(text, withMark(digits, WITH_POINT), withMark(digits, WITH_COMMA), type, format);
  if (unsigned instanceof Fault) return unsigned;
  return (IS_NEGATIVE.test(bare) ? "-" : "") + unsigned + exponent;
}

function asAscii(text: string): string {
  if (/^[!-~]*$/.test(text)) return text;
  return text
    .replace(/[！-～]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[^ -~]/g, (char) => TYPESET.to[TYPESET.from.indexOf(char)] ?? char)
    .replace(/\s+/g, " ")
    .trim();
}

function withMark(digits: string, notation: RegExp): string | undefined {
  const parts = notation.exec(digits);
  const fraction = parts?.[2];
  if (!parts || !(parts[1] || fraction)) return undefined;
  return parts[1].replace(/\D/g, "") + (fraction ? `.${fraction}` : "");
}

function chooseMark(
  text: string,
  point: string | undefined,
  comma: string | undefined,
  type: DataType,
  format: ColumnFormat,
): string | Fault {
  const { decimal, delimiter = "," } = format.file.options;
  if (point === comma) return point ?? misfit(text, type);
  if (decimal)
    return (decimal === "." ? point : comma) ?? invalid(text, `is not a number with the decimal option "${decimal}".`);
  if (point === undefined || comma === undefined) {
    format.seen[point === undefined ? "comma" : "point"] = true;
    return (point ?? comma) as string;
  }
  const resolved = format.resolve("mark");
  if (resolved === "point" || resolved === "comma") return resolved === "point" ? point : comma;
  // Without evidence, `1.234` is a fraction unless the file has semicolons, and `1,234` is an integer in a file with
  // commas.
  const usual = isIntegral(type) ? delimiter === "," : delimiter !== ";" && point.includes(".");
  if (resolved === "unknown" && usual) return point;
  const problem = `may be ${point} or ${comma}, and the file does not show which. Pass the decimal option: "." or ",".`;
  return invalid(text, problem, "AMBIGUOUS_INPUT");
}
