import type { Implementation, Signature, Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { BIGINT, DOUBLE, isFloating, isIntegral, LONG } from "../../schema/data-type.js";
import type { Decimal } from "../../schema/decimal.js";
import { operator } from "../define.js";
import { checkedSql, columnOf, type Fault, overflow, raise, raiseSql } from "../faults.js";
import { alignedSql, quotientSql, wholeQuotientSql } from "../numbers/decimal-sql.js";
import { quotientType, remainderType } from "../numbers/decimal-types.js";
import { divideRounded, scaleOf, tenTo } from "../numbers/exact.js";
import { numericOperands } from "../numbers/operands.js";
import { accept } from "../signature.js";
import { aligned, binary, exactly, isExact } from "./arithmetic.js";

function zeroFault(use: Use): Fault {
  const text = "is zero, and cannot be a divisor. Use tryDivide, or guard it with when.";
  return { code: "DIVIDE_BY_ZERO", text, column: columnOf(use, 1) };
}

function hasSafeDivisor({ args: [, divisor] }: Use): boolean {
  return divisor.kind === "literal" && Number(divisor.value) !== 0 && Number(divisor.value) !== -1;
}

export function refusingZero(use: Use, operate: Implementation): Implementation {
  return (a, b) => (Number(b) === 0 ? raise(zeroFault(use), b) : operate(a, b));
}

/** DuckDB gives null or infinity for a zero divisor. */
export function refusingZeroSql([a, b]: readonly string[], result: string, use: Use, sql: Sql): string {
  if (hasSafeDivisor(use)) return result;
  return `CASE WHEN ${b} = 0 AND ${a} IS NOT NULL THEN ${raiseSql(zeroFault(use), sql)} ELSE ${result} END`;
}

export const quotient: Signature = {
  arity: [2, 2],
  type(args, site) {
    const typing = binary(quotientType).type(args, site);
    return isIntegral(typing.returns) ? { params: [DOUBLE, DOUBLE], returns: DOUBLE } : typing;
  },
};

function divideDecimals(a: Decimal, b: Decimal, scale: number): Decimal {
  return { unscaled: divideRounded(a.unscaled * tenTo(scale + b.scale), b.unscaled * tenTo(a.scale)), scale };
}

export function divider(use: Use): Implementation {
  if (isFloating(use.type)) return (a: number, b: number) => a / b;
  return exactly(use, (a, b) => divideDecimals(a, b, scaleOf(use.type)));
}

export function divideSql(args: readonly string[], use: Use, sql: Sql): string {
  return isFloating(use.type) ? args.join(" / ") : quotientSql(args, use, sql, () => sql.inProcess());
}

export const divide = operator("/", {
  ...quotient,
  total: (use) => isFloating(use.type) && hasSafeDivisor(use),
  js: (use) => refusingZero(use, divider(use)),
  duckdb: (args, use, sql) => refusingZeroSql(args, divideSql(args, use, sql), use, sql),
  spark: ([a, b]) => `${a} / ${b}`,
});

/** DuckDB's `%` overflows for the least integer and -1. */
export function remainderSql(a: string, b: string, use: Use): string {
  if (!isIntegral(use.type) || hasSafeDivisor(use)) return `(${a} % ${b})`;
  return `(${a} % CASE WHEN ${b} = -1 THEN 1 ELSE ${b} END)`;
}

export const remainder = operator("%", {
  ...binary(remainderType),
  total: hasSafeDivisor,
  js(use) {
    if (isExact(use.type))
      return refusingZero(
        use,
        exactly(
          use,
          aligned((a, b) => a % b),
        ),
      );
    return refusingZero(
      use,
      isFloating(use.type) ? (a: number, b: number) => a % b : (a: number, b: number) => (a % b) + 0,
    );
  },
  duckdb(args, use, sql) {
    const operate = (a: string, b: string): string => remainderSql(a, b, use);
    const result = use.type.kind === "decimal" ? alignedSql(args, use, sql, operate) : operate(args[0], args[1]);
    return refusingZeroSql(args, result, use, sql);
  },
  spark: ([a, b]) => `${a} % ${b}`,
});

export const div = operator("div", {
  arity: [2, 2],
  type(args, site) {
    if (args.some(({ type }) => type.kind === "decimal")) {
      const params = numericOperands(args, site);
      if (params[0].kind === "decimal") return { params, returns: LONG };
    }
    const returns = args.some(({ type }) => type.kind === "bigint") ? BIGINT : LONG;
    return { params: args.map((arg) => accept(arg, returns, site)), returns };
  },
  js(use) {
    if (!isExact(use.args[0].type)) return refusingZero(use, (a: number, b: number) => (a - (a % b)) / b + 0);
    const whole = aligned((a, b) => a / b);
    return refusingZero(
      use,
      exactly(use, (a, b) => ({ ...whole(a, b), scale: 0 })),
    );
  },
  duckdb(args, use, sql) {
    if (use.args[0].type.kind !== "decimal") return refusingZeroSql(args, args.join(" // "), use, sql);
    const whole = wholeQuotientSql(args, use, sql);
    return refusingZeroSql(args, `(${checkedSql(whole, use, sql)})`, use, sql);
  },
  spark([a, b], use, sql) {
    if (use.args[0].type.kind !== "decimal") return `${a} div ${b}`;
    // Spark lets a quotient of decimals wrap around.
    const estimate = `(CAST(${a} AS DOUBLE) / CAST(${b} AS DOUBLE))`;
    const failure = raiseSql(overflow(LONG), sql, estimate);
    return `CASE WHEN abs(${estimate}) > 1e18 THEN ${failure} ELSE ${checkedSql(`${a} div ${b}`, use, sql)} END`;
  },
});
