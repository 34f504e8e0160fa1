import { type DataType, isFloating, isIntegral, MAX_INT, typeName } from "../../schema/data-type.js";
import { exactDecimal, parseDecimal } from "../../schema/decimal.js";
import { Fault, invalid, misfit } from "../rows/fault.js";
import type { Habits } from "./conventions.js";

const SMALL_WHOLE = /^-?\d{1,9}$/;
const SURE_COMMA = /^-?\d+,\d\d?$/;
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** `1.234` is a fraction in London and a thousand and more in Berlin. DuckDB reads this pattern too. */
export const POINT_OR_THOUSANDS = /^\s*[+-]?[1-9]\d{0,2}\.\d{3}\s*$/;
const NOT_FINITE = /^([+-]?)(?:(nan)|inf(?:inity)?|∞)$/i;

const CURRENCY = "(?:[A-Z]{1,2})?\\p{Sc}|USD|EUR|GBP|CHF|JPY|CAD|AUD|kr\\.?|zł|Kč";
const DRESSED = new RegExp(
  `^(?<open>\\()?(?<before>[+-])? ?(?<prefix>${CURRENCY})? ?(?<sign>[+-]|\\()?(?<digits>[\\d.,](?:[\\d.,' ]*[\\d.,])?)` +
    `(?<exponent>[eE][+-]?\\d+)?(?<after>-)? ?(?<suffix>${CURRENCY})?(?<close>\\))?$`,
  "u",
);
const WITH_POINT = /^(\d*|[1-9]\d{0,2}([,' ])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(?<fraction>\d*))?$/;
const WITH_COMMA = /^(\d*|[1-9]\d{0,2}([.' ])\d{3}(?:\2\d{3})*)(?:,(?<fraction>\d+))?$/;
const LONGEST = 1100;

/** Reads numbers as people and spreadsheets write them, exactly. */
export function numberReader(type: DataType, habits: Habits): (text: string) => unknown {
  const { decimal } = habits.file.options;
  const small = type.kind === "int" || type.kind === "long";
  return (text) => {
    if (small && SMALL_WHOLE.test(text)) return Number(text) + 0;
    if (decimal !== "." && SURE_COMMA.test(text)) {
      habits.seen.comma = true;
      return numberOf(text.replace(",", "."), type, text);
    }
    if (decimal !== "," && PLAIN.test(text) && (decimal === "." || !POINT_OR_THOUSANDS.test(text))) {
      if (!habits.seen.point && text.includes(".")) habits.seen.point = true;
      return numberOf(text, type, text);
    }
    const special = isFloating(type) && NOT_FINITE.exec(text.trim());
    if (special) return special[2] ? Number.NaN : Number(`${special[1]}Infinity`);
    const plain = plainSpelling(text, type, habits);
    return plain instanceof Fault ? plain : numberOf(plain, type, text);
  };
}

/** The value of plain or scientific notation, if the type holds it. Only a double is ever rounded. */
export function numberOf(plain: string, type: DataType, shown: unknown): unknown {
  if (isFloating(type)) {
    const value = Number(plain);
    return Number.isFinite(value) ? value : tooLarge(shown, type, "");
  }
  const exact = plain.length > LONGEST ? undefined : parseDecimal(plain);
  if (!exact) return misfit(shown, type);
  if (type.kind === "decimal")
    return exactDecimal(plain, type) ?? invalid(shown, `does not fit ${typeName(type)}. Declare more digits.`);
  const unit = 10n ** BigInt(exact.scale);
  if (exact.unscaled % unit !== 0n) return invalid(shown, `is not a whole number, as ${typeName(type)} requires.`);
  const whole = exact.unscaled / unit;
  if (BigInt.asIntN(64, whole) !== whole) return tooLarge(shown, type, " Declare it t.decimal(38, 0) or t.string.");
  if (type.kind === "bigint") return whole;
  const value = Number(whole);
  if (!Number.isSafeInteger(value)) return tooLarge(shown, type, " Declare it t.bigint, which is exact past 2^53.");
  return type.kind === "long" || (value >= -MAX_INT - 1 && value <= MAX_INT)
    ? value
    : tooLarge(shown, type, " Declare it t.long.");
}

function tooLarge(shown: unknown, type: DataType, advice: string): Fault {
  return invalid(shown, `is out of range for ${typeName(type)}.${advice}`);
}

/** Takes off the currency, the brackets and the thousands separators, and settles the decimal mark. */
function plainSpelling(text: string, type: DataType, habits: Habits): string | Fault {
  const parts = text.length > LONGEST ? undefined : DRESSED.exec(asAscii(text))?.groups;
  if (!parts) return misfit(text, type);
  const { open, before, prefix, sign, digits, exponent = "", after, suffix, close } = parts;
  const signs = [open, before, sign, after].filter(Boolean);
  const bracketed = signs[0] === "(";
  if (signs.length > 1 || bracketed !== Boolean(close) || (prefix && suffix)) return misfit(text, type);

  const currency = prefix ?? suffix;
  habits.dressed = true;
  habits.currency ??= currency;
  if (currency && currency !== habits.currency)
    return invalid(text, `is in another currency than the ${habits.currency} of earlier rows. Read it as t.string.`);

  const unsigned = chooseMark(text, withMark(digits, WITH_POINT), withMark(digits, WITH_COMMA), type, habits);
  if (unsigned instanceof Fault) return unsigned;
  return (bracketed || signs[0] === "-" ? "-" : "") + unsigned + exponent;
}

function asAscii(text: string): string {
  if (/^[!-~]*$/.test(text)) return text;
  return text
    .replace(/[！-～]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[−–]/g, "-")
    .replace(/’/g, "'")
    .replace(/\s+/g, " ")
    .trim();
}

function withMark(digits: string, notation: RegExp): string | undefined {
  const parts = notation.exec(digits);
  const fraction = parts?.groups?.fraction;
  if (!parts || !(parts[1] || fraction)) return undefined;
  return parts[1].replace(/\D/g, "") + (fraction ? `.${fraction}` : "");
}

function chooseMark(
  text: string,
  point: string | undefined,
  comma: string | undefined,
  type: DataType,
  habits: Habits,
): string | Fault {
  const { decimal, delimiter = "," } = habits.file.options;
  if (point === comma) return point ?? misfit(text, type);
  if (decimal)
    return (decimal === "." ? point : comma) ?? invalid(text, `is not a number with the decimal option "${decimal}".`);
  if (point === undefined || comma === undefined) {
    habits.seen[point === undefined ? "comma" : "point"] = true;
    return (point ?? comma) as string;
  }
  const verdict = habits.ask("mark");
  if (verdict === "point" || verdict === "comma") return verdict === "point" ? point : comma;
  // Programs write `1.234` for a fraction. Semicolons come from places that do not, and nobody writes a count so.
  const usual = isIntegral(type) ? delimiter === "," : delimiter !== ";" && point.includes(".");
  if (verdict === "unknown" && usual) return point;
  const problem = `may be ${point} or ${comma}, and the file does not show which. Pass the decimal option: "." or ",".`;
  return invalid(text, problem, "AMBIGUOUS_INPUT");
}
