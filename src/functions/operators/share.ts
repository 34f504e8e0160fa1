import type { Sql } from "../../expression/definition.js";
import type { Literal, Use } from "../../expression/expression.js";
import { isFloating } from "../../schema/data-type.js";
import { formatDecimal, unscaledOf } from "../../schema/decimal.js";
import { operator } from "../define.js";
import { type Fault, raise, raiseSql } from "../faults.js";
import { unscaledSql } from "../numbers/decimal-sql.js";

/** The relative floating-point error that is tolerated when a double is converted to minor units, such as cents. */
const NOISE = 1e-13;
/** The absolute tolerance, in minor units. Without it, an extra decimal place of a large amount would pass as error. */
const MAX_NOISE = 0.005;
/** The largest count of minor units that a double holds exactly. */
const MAX_UNITS = 1e15;

const placesOf = ({ args }: Use): number => (args[4] as Literal).value as number;
const isUnit = ({ args: [, , size] }: Use): boolean => size.kind === "literal" && size.value === 1;

function inexact(use: Use): Fault {
  const text = `is {}, which is not exact at ${placesOf(use)} places in 15 digits. Round it first, give other places, or use a decimal.`;
  return { code: "INVALID_VALUE", text, column: use.label };
}

/**
 * `share(amount, quantity, size, index, places)`: one pack's share of an amount. With the amount in minor units written
 * as `whole * quantity + rest`, a pack of p gets `whole * p + floor(rest * p / quantity)`, and the first packs one more
 * each until nothing is left.
 */
export const share = operator("share", {
  arity: [5, 5],
  type: ([amount]) => ({ returns: amount.type }),
  js(use) {
    const { type } = use;
    const scale = 10 ** placesOf(use);
    return (amount: number | bigint | string, quantity: number, size: number, index: number) => {
      const of = (digits: bigint): bigint => shareOf(digits, BigInt(quantity), BigInt(size), BigInt(index));
      if (type.kind === "decimal") return formatDecimal(of(unscaledOf(amount as string)), type.scale);
      if (typeof amount === "bigint") return of(amount);
      const scaled = (amount as number) * scale;
      const digits = Math.round(scaled);
      const near = Math.abs(scaled - digits) <= Math.min(NOISE * Math.abs(digits) + 1e-9, MAX_NOISE);
      const exact = (near || digits / scale === amount) && Math.abs(digits) <= MAX_UNITS;
      if (isFloating(type) && !exact) raise(inexact(use), amount);
      return Number(of(BigInt(digits))) / scale;
    };
  },
  duckdb(args, use, sql) {
    const { type } = use;
    const wide = type.kind === "bigint" || (type.kind === "decimal" && type.precision > 18);
    const places = placesOf(use);
    const unit = `CAST('${formatDecimal(1n, places)}' AS DECIMAL(${wide ? 38 : 18},${places}))`;
    const [amount] = args;
    // Fifteen digits convert exactly through a double, which is far quicker than through text.
    const digits =
      type.kind !== "decimal"
        ? undefined
        : type.precision <= 15
          ? `CAST(CAST(${amount} AS DOUBLE) * 1e${places} AS BIGINT)`
          : `CAST(${unscaledSql(amount)} AS ${wide ? "HUGEINT" : "BIGINT"})`;
    return shareSql(args, use, sql, {
      digits: digits ?? `CAST(${amount} AS ${wide ? "HUGEINT" : "BIGINT"})`,
      divide: (a, b) => `(${a} // ${b})`,
      scaled: (rest, pack, quantity) =>
        `(CASE WHEN ${quantity} < 2147483648 THEN ${rest} * ${pack} // ${quantity} ELSE CAST(CAST(${rest} AS HUGEINT) * ${pack} // ${quantity} AS BIGINT) END)`,
      decimal: (value) => `CAST(${value} AS DECIMAL(${wide ? 38 : 18},0)) * ${unit}`,
    });
  },
  spark(args, use, sql) {
    const { type } = use;
    const [amount] = args;
    const wide = type.kind === "decimal" && type.precision > 18;
    const exact = (value: string, digits: number): string => `CAST(${value} AS DECIMAL(${digits},0))`;
    // `div` gives 64 bits and `/` rounds, so a wide quotient is found in two exact halves.
    const halves = (a: string, b: string): string => {
      const block = `(${exact(b, 16)} * 10000000000BD)`;
      return `(${exact(`(${a} - ${a} % ${block}) / ${block}`, 28)} * 10000000000BD + (${a} % ${block}) div ${b})`;
    };
    const text = type.kind === "decimal" ? `replace(CAST(${amount} AS STRING), '.', '')` : amount;
    return shareSql(args, use, sql, {
      digits: wide ? exact(text, 38) : `CAST(${text} AS BIGINT)`,
      divide: (a, b) => (wide ? halves(a, b) : `(${a} div ${b})`),
      scaled: (rest, pack, quantity) => `((${exact(rest, 16)} * ${exact(pack, 16)}) div ${quantity})`,
      decimal: (value) => `concat(CAST(${value} AS STRING), 'E-${placesOf(use)}')`,
    });
  },
});

function shareOf(digits: bigint, quantity: bigint, size: bigint, index: bigint): bigint {
  const rest = digits % quantity;
  const scaled = (pack: bigint): bigint => (rest * pack) / quantity;
  const full = quantity / size;
  const pack = index < full ? size : quantity % size;
  const left = rest - full * scaled(size) - scaled(quantity % size);
  return (digits / quantity) * pack + scaled(pack) + (index < left ? 1n : index < -left ? -1n : 0n);
}

/** An engine's exact integer arithmetic. Quotients are cut toward zero. */
interface Integers {
  /** The amount in minor units, unless it is a double. */
  readonly digits: string;
  divide(digits: string, quantity: string): string;
  /** `rest * pack / quantity`, whose product may need more than 64 bits. */
  scaled(rest: string, pack: string, quantity: string): string;
  /** Converts minor units to a value that casts to the decimal. */
  decimal(digits: string): string;
}

function shareSql([amount, quantity, size, index]: readonly string[], use: Use, sql: Sql, integers: Integers): string {
  const { type } = use;
  const scale = `1e${placesOf(use)}`;
  const rounded = `round(${amount} * ${scale})`;
  const near = `abs(${amount} * ${scale} - ${rounded}) <= least(${NOISE} * abs(${rounded}) + 1e-9, ${MAX_NOISE}e0)`;
  const exact = `(${near} OR ${rounded} / ${scale} = ${amount}) AND abs(${rounded}) <= ${MAX_UNITS}`;
  const digits = isFloating(type)
    ? `(CASE WHEN NOT (${exact}) THEN ${raiseSql(inexact(use), sql, amount)} ELSE CAST(${rounded} AS BIGINT) END)`
    : integers.digits;
  const result = sql.once(digits, (value) => {
    const rest = `(${value} % ${quantity})`;
    const whole = integers.divide(value, quantity);
    const extra = (left: string): string =>
      `CASE WHEN ${index} < ${left} THEN 1 WHEN ${index} < -${left} THEN -1 ELSE 0 END`;
    if (isUnit(use)) return `${whole} + ${extra(rest)}`;
    const scaled = (pack: string): string => integers.scaled(rest, pack, quantity);
    const pack = `least(${size}, ${quantity} - ${index} * ${size})`;
    const full = `CAST((${quantity} - ${quantity} % ${size}) / ${size} AS BIGINT)`;
    const left = `(${rest} - ${full} * ${scaled(`least(${size}, ${quantity})`)} - ${scaled(`(${quantity} % ${size})`)})`;
    return `${whole} * ${pack} + ${scaled(pack)} + ${extra(left)}`;
  });
  if (isFloating(type)) return `CAST(${result} AS DOUBLE) / ${scale}`;
  return `CAST(${type.kind === "decimal" ? integers.decimal(result) : result} AS ${sql.type(type)})`;
}
