import { INT, isFloating, STRING, withNullable } from "../../schema/data-type.js";
import { type Decimal, formatDecimal, parseDecimal } from "../../schema/decimal.js";
import { define, native } from "../define.js";
import { inProcessIf } from "../in-process.js";
import { accept, literalValue } from "../signature.js";
import { decimalOf, rescale } from "./exact.js";
import { requireNumeric } from "./operands.js";

/** Java prints no more places than this of a double. */
const MAX_PLACES = 340;

/**
 * `format_number(number, places)`: text with commas between thousands. Halves go to the even digit, and a negative
 * number of places gives null.
 *
 * @example
 * Dataset.from([{ x: 1234.5 }]).select(($) => ({ shown: formatNumber($.x, 2) })) // [{ shown: "1,234.50" }]
 */
export const formatNumber = define("format_number", {
  arity: [2, 2],
  total: true,
  type: ([value, places], site) => ({
    params: [requireNumeric(value, site), accept(places, INT, site)],
    returns: withNullable(STRING),
  }),
  js({ args: [{ type }] }) {
    return (value: number | bigint | string, wanted: number) => {
      if (wanted < 0) return null;
      const [size, places] = [Number(value), Math.min(wanted, MAX_PLACES)];
      if (!Number.isFinite(size)) return String(size).replace("Infinity", "∞");
      let digits = decimalOf(value, type);
      // A double that prints as an exact tie is usually slightly above or below it.
      if (isFloating(type) && digits.scale > places && places < 90) digits = parseDecimal(size.toFixed(100)) as Decimal;
      const [whole, fraction] = formatDecimal(rescale(digits, places, "even"), places)
        .replace("-", "")
        .split(".");
      const sign = size < 0 || Object.is(size, -0) ? "-" : "";
      return sign + whole.replace(/\B(?=(\d{3})+$)/g, ",") + (fraction ? `.${fraction}` : "");
    };
  },
  duckdb([value], { args }, sql) {
    const places = literalValue(args[1]);
    if (typeof places !== "number" || places < 0 || places > 9) return sql.inProcess();
    const shifted = `abs(CAST(${value} AS DOUBLE)) * 1e${places}`;
    // Numbers with few digits that are not near a tie round the same way in every type.
    const inexact = `NOT ${shifted} < 1e12 OR abs(${shifted} - floor(${shifted}) - 0.5) < 1e-3`;
    return inProcessIf(inexact, sql, `format('{:,.${places}f}', CAST(${value} AS DOUBLE))`);
  },
  spark: native("format_number"),
});
