import type { Implementation, Site, Sql } from "../../expression/definition.js";
import type { Expression, Literal, Use } from "../../expression/expression.js";
import { asDecimal } from "../../schema/common-type.js";
import {
  type DataType,
  type DecimalType,
  decimalType,
  INT,
  isFloating,
  isIntegral,
  LONG,
  withNullable,
} from "../../schema/data-type.js";
import { type Conversion, conversionOf } from "../casts/conversion.js";
import { converter } from "../casts/js.js";
import { sparkCasts } from "../casts/spark.js";
import { conversionSql } from "../casts/sql.js";
import { define } from "../define.js";
import { checkedSql, safeLongSql } from "../faults.js";
import { inProcessIf } from "../in-process.js";
import type { Operator } from "../operators/arithmetic.js";
import { literalValue } from "../signature.js";
import { bounded, wholeDigits } from "./decimal-types.js";
import { checkedFitter, decimalOf, type Rounding, rangeChecker, rescale, scaleOf } from "./exact.js";
import { requireNumeric, wholeConstant } from "./operands.js";
import {
  DOUBLE_DIGITS,
  dropsWideDigits,
  fromUnscaledSql,
  roundedToDecimalSql,
  roundingQuotientSql,
} from "./short-decimals.js";

/** No double has a digit this far from its point. */
const MAX_PLACES = 400;
/** Below this, rounding a double's shortest text and rounding its exact value agree on ties. */
const EXACT_HALVES = 1e14;
/** The powers of ten up to this one are exact doubles. */
const EXACT_POWER = 22;

function placesOf({ args }: Use): number {
  return Math.max(-MAX_PLACES, Math.min(MAX_PLACES, Number((args[1] as Literal | undefined)?.value ?? 0)));
}

function roundedType(type: DecimalType, places: Expression | undefined, site: Site): DecimalType {
  const wanted = (places && wholeConstant(places, site, "scale")) ?? 0;
  const scale = Math.max(0, Math.min(type.scale, wanted));
  return bounded(Math.max(wholeDigits(type) + 1, 1 - wanted) + scale, scale);
}

/** Rounds the decimal digits of any finite number. */
function digitRounder(use: Use, rounding: Rounding): Implementation {
  const { args, type } = use;
  const places = placesOf(use);
  if (places >= 0 && isIntegral(type) && isIntegral(args[0].type)) return (value) => value;
  const pack = checkedFitter(type);
  return (value) => {
    const unscaled = rescale(decimalOf(value, args[0].type), places, rounding);
    return isFloating(type)
      ? Number(`${unscaled}e${-places}`)
      : pack(rescale({ unscaled, scale: places }, scaleOf(type)));
  };
}

function doubleRounder(use: Use): Implementation {
  const places = placesOf(use);
  const shift = places >= 0 && places <= EXACT_POWER ? Number(`1e${places}`) : Number.NaN;
  const byDigits = digitRounder(use, "half") as (value: number) => number;
  return (value: number) => {
    const size = Math.abs(value);
    const below = Math.floor(size * shift);
    if (!(below < EXACT_HALVES)) return Number.isFinite(value) ? byDigits(value) : value;
    return (Math.sign(value) * (size >= (below + 0.5) / shift ? below + 1 : below)) / shift + 0;
  };
}

function fewerPlacesSql(value: string, { args: [{ type: from }], type }: Use, sql: Sql): string {
  const cast = `CAST(${value} AS ${sql.type(type)})`;
  return dropsWideDigits(from, type) ? roundedToDecimalSql(value, from, type as DecimalType, cast, sql) : cast;
}

function roundSql([value]: readonly string[], use: Use, sql: Sql): string {
  const { type } = use;
  const places = placesOf(use);
  if (places < -8 || places > EXACT_POWER || (use.args[1] as Literal | undefined)?.value === null)
    return sql.inProcess();
  if (isFloating(type)) {
    // Only the positive powers of ten are exact.
    const [shift, unshift] = places < 0 ? [`/ 1e${-places}`, `* 1e${-places}`] : [`* 1e${places}`, `/ 1e${places}`];
    const below = `floor(abs(${value}) ${shift})`;
    const up = `CAST(abs(${value}) >= (${below} + 0.5) ${unshift} AS INTEGER)`;
    const rounded = `sign(${value}) * (${below} + ${up}) ${unshift} + 0e0`;
    return inProcessIf(`${places < 0 ? `abs(${value})` : below} >= ${EXACT_HALVES}`, sql, rounded);
  }
  if (isIntegral(type) && places >= 0) return value;
  if (places >= 0) return roundingQuotientSql(value, use, (decimal) => fewerPlacesSql(decimal, use, sql), sql);
  const scale = scaleOf(use.args[0].type);
  if (type.kind === "decimal" && type.precision + scale > 38) return sql.inProcess();
  const rounded = `TRY_CAST(round(CAST(${value} AS DECIMAL(38,${scale})), ${places}) AS ${sql.type(type)})`;
  const unit = 10 ** -places;
  const whole = `CAST(trunc(${value}) AS BIGINT)`;
  const short = `CAST((${whole} + sign(${value}) * ${unit / 2}) // ${unit} * ${unit} AS ${sql.type(type)})`;
  const long = checkedSql(`coalesce(${rounded}, ${sql.inProcess()})`, use, sql);
  return `CASE WHEN abs(CAST(${value} AS DOUBLE)) < ${type.kind === "int" ? "2e9" : "1e15"} THEN ${short} ELSE ${long} END`;
}

/** `ceil` or `floor` to some places, in doubles. Long values, and those very near a boundary, fall back to JavaScript. */
function directedSql(name: string, value: string, use: Use, sql: Sql): string {
  const { args, type } = use;
  const places = placesOf(use);
  const from = args[0].type;
  if (places < 0 || places > 8 || literalValue(args[1]) === null) return sql.inProcess();
  const double = `CAST(${value} AS DOUBLE)`;
  const [shifted, nearest] = [`${double} * 1e${places}`, `round(${double} * 1e${places})`];
  const result = (whole: string): string =>
    isFloating(type)
      ? `${whole} / 1e${places} + 0e0`
      : fromUnscaledSql(`CAST(${whole} AS BIGINT)`, places, 12, type, sql);
  const isNearest = `${nearest} / 1e${places} = ${double} AND abs(${double}) < 1e${DOUBLE_DIGITS - scaleOf(from)}`;
  const cases = `WHEN ${isNearest} THEN ${result(nearest)} WHEN abs(${shifted} - ${nearest}) > 1e-3 THEN ${result(`${name}(${shifted})`)}`;
  return `CASE WHEN NOT abs(${shifted}) < 1e11 THEN ${sql.inProcess()} ${cases} WHEN ${value} IS NOT NULL THEN ${sql.inProcess()} END`;
}

/**
 * Rounds to a number of places, by default 0; a negative one rounds to tens, hundreds and so on. Halves go away from
 * zero, and a double is rounded as it is written, so 1.005 becomes 1.01.
 *
 * @example
 * Dataset.from([{ x: 1.005 }]).select(($) => ({ n: round($.x, 2) })) // [{ n: 1.01 }]
 */
export const round = define("round", {
  arity: [1, 2],
  total: ({ type }) => isFloating(type),
  type([value, places], site) {
    const type = requireNumeric(value, site);
    if (places) wholeConstant(places, site, "scale");
    return { params: [type, INT], returns: type.kind === "decimal" ? roundedType(type, places, site) : type };
  },
  js: (use) => (isFloating(use.type) ? doubleRounder(use) : digitRounder(use, "half")),
  duckdb: roundSql,
  spark: (args, use, sql) => checkedSql(`round(${args.join(", ")})`, use, sql),
});

/** The type that Spark computes in when it is given a scale. */
function scaledOperand(type: DataType): DecimalType {
  return isFloating(type) ? decimalType(30, 15) : asDecimal(type);
}

function toDigits({ args, type }: Use): Conversion {
  return conversionOf({ args, type: withNullable(scaledOperand(args[0].type), type.nullable) }, "cast");
}

function scaledRounder(use: Use, rounding: Rounding): Implementation {
  const [value, places] = use.args;
  const toDecimal = converter(toDigits(use));
  const type = scaledOperand(value.type);
  const roundDigits = digitRounder({ ...use, args: [{ ...value, type }, places] }, rounding);
  return (double) => {
    const decimal = toDecimal(double);
    return decimal === null ? null : roundDigits(decimal as never);
  };
}

function directed(name: "ceil" | "floor"): Operator {
  return {
    arity: [1, 2],
    type([value, places], site) {
      const type = requireNumeric(value, site);
      if (places) {
        const returns = roundedType(scaledOperand(type), places, site);
        return { params: [type, INT], returns: type.kind === "number" ? type : returns };
      }
      if (type.kind === "decimal") return { returns: type.scale > 0 ? roundedType(type, places, site) : type };
      return { params: [type], returns: type.kind === "int" || type.kind === "double" ? LONG : type };
    },
    js(use) {
      if (!isFloating(use.args[0].type)) return digitRounder(use, name);
      if (use.args.length > 1) return scaledRounder(use, name);
      const toWhole = Math[name];
      if (isFloating(use.type)) return (value: number) => toWhole(value) + 0;
      const check = rangeChecker(LONG);
      return (value: number) => check(toWhole(value) || 0);
    },
    duckdb(args, use, sql) {
      const [value] = args;
      if (args.length > 1) return directedSql(name, value, use, sql);
      const from = use.args[0].type;
      if (from.kind === "number") return `${name}(${value}) + 0e0`;
      const cast = (whole: string): string => `CAST(${whole} AS ${sql.type(use.type)})`;
      if (from.kind !== "double") return cast(isIntegral(from) ? value : `${name}(${value})`);
      return `CASE WHEN isnan(${value}) THEN 0 ELSE ${safeLongSql(value, sql, undefined, cast(`${name}(${value})`))} END`;
    },
    spark(args, use, sql) {
      const [value, places] = args;
      const operand =
        places && isFloating(use.args[0].type) ? conversionSql(value, toDigits(use), sparkCasts, sql) : value;
      const whole = `${name}(${[operand, ...args.slice(1)].join(", ")})`;
      if (use.type.kind !== "number") return use.args[0].type.kind === "double" ? checkedSql(whole, use, sql) : whole;
      const result = `CAST(${whole} AS DOUBLE)`;
      return places ? result : `CASE WHEN abs(${value}) < 1e18 THEN ${result} ELSE ${value} END`;
    },
  };
}

/**
 * Rounds up. A double gives a long. With a number of places, every type but an inferred `number` gives a decimal.
 *
 * @example
 * Dataset.from([{ x: 1.2 }]).select(($) => ({ n: ceil($.x) })) // [{ n: 2 }]
 */
export const ceil = define("ceil", directed("ceil"));

/**
 * Rounds down, with the types of `ceil`.
 *
 * @example
 * Dataset.from([{ x: -1.2 }]).select(($) => ({ n: floor($.x) })) // [{ n: -2 }]
 */
export const floor = define("floor", directed("floor"));
