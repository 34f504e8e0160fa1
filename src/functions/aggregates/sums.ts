import type { Accumulator, Implementation, Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { type DataType, DOUBLE, decimalType, isFloating, LONG, withNullable } from "../../schema/data-type.js";
import { define } from "../define.js";
import { safeLongSql } from "../faults.js";
import { inProcessPart } from "../in-process.js";
import { quotientSql } from "../numbers/decimal-sql.js";
import { bounded } from "../numbers/decimal-types.js";
import { checkedFitter, decimalOf, divideRounded, scaleOf, tenTo } from "../numbers/exact.js";
import { requireNumeric } from "../numbers/operands.js";
import { divider } from "../operators/division.js";

/** A class, since a double in a field is updated in place, and one in a closure is allocated anew for each row. */
class FloatingSum implements Accumulator {
  private total = 0;
  private count = 0;

  constructor(private readonly finish: (total: number, count: number) => number) {}

  add(value: number | null): void {
    if (value === null) return;
    this.total += value;
    this.count++;
  }

  result(): number | null {
    return this.count > 0 ? this.finish(this.total, this.count) : null;
  }
}

function floatingSum(finish: (total: number, count: number) => number): () => Accumulator {
  return () => new FloatingSum(finish);
}

function exactSum(type: DataType, finish: (unscaled: bigint, count: number) => unknown): () => Accumulator {
  return () => {
    // Whole numbers are added in a double for as long as that is exact.
    let small = 0;
    let large = 0n;
    let count = 0;
    return {
      add(value: number | bigint | string | null) {
        if (value === null) return;
        count++;
        if (typeof value === "number" && Math.abs(small + value) <= Number.MAX_SAFE_INTEGER) small += value;
        else large += decimalOf(value, type).unscaled;
      },
      result: () => (count > 0 ? finish(large + BigInt(small), count) : null),
    };
  };
}

function checkedTotal(total: string, { type }: Use, sql: Sql): string {
  return type.kind === "long" ? safeLongSql(total, sql) : total;
}

/**
 * The sum of the values that are not null, or null if there are none. Ints add up to a long, and a decimal gains ten digits.
 *
 * @example
 * Dataset.range(4).agg(($) => ({ n: sum($.id) })) // [{ n: 6 }]
 */
export const sum = define("sum", {
  kind: "aggregate",
  arity: [1, 1],
  filledByOneRow: true,
  type([value], site) {
    const type = requireNumeric(value, site);
    const returns =
      type.kind === "decimal" ? bounded(type.precision + 10, type.scale) : type.kind === "int" ? LONG : type;
    return { params: [type], returns: withNullable(returns) };
  },
  js: ({ args, type }) =>
    isFloating(type) ? floatingSum((total) => total) : exactSum(args[0].type, checkedFitter(type)),
  duckdb: (args, use, sql) => `CAST(${checkedTotal(sql.aggregate("sum", args), use, sql)} AS ${sql.type(use.type)})`,
  spark: (args, use, sql) => checkedTotal(sql.aggregate("sum", args), use, sql),
});

/** DuckDB averages decimals in doubles. */
function decimalMeanSql(total: string, count: string, { args, type }: Use, sql: Sql): string {
  const types = [decimalType(38, scaleOf(args[0].type)), decimalType(20, 0)];
  const values = [total, `CAST(${count} AS DECIMAL(20,0))`];
  const division: Use = { args: types.map((part, id) => ({ kind: "variable", id, type: part })), type };
  const js = (): Implementation => divider(division);
  const parts = values.map((value, i) => [value, types[i]] as const);
  return quotientSql(values, division, sql, () => inProcessPart("mean", parts, type, js, sql));
}

/**
 * The mean of the values that are not null, or null if there are none. That of decimals is a decimal with four more places.
 *
 * @example
 * Dataset.range(4).agg(($) => ({ n: avg($.id) })) // [{ n: 1.5 }]
 */
export const avg = define("avg", {
  kind: "aggregate",
  arity: [1, 1],
  filledByOneRow: true,
  type([value], site) {
    const type = requireNumeric(value, site);
    if (type.kind === "decimal") return { returns: withNullable(bounded(type.precision + 4, type.scale + 4)) };
    const returns = isFloating(type) ? type : DOUBLE;
    return { params: [returns], returns: withNullable(returns) };
  },
  js({ args, type }) {
    if (isFloating(type)) return floatingSum((total, count) => total / count);
    const [pack, shift] = [checkedFitter(type), tenTo(scaleOf(type) - scaleOf(args[0].type))];
    return exactSum(args[0].type, (total, count) => pack(divideRounded(total * shift, BigInt(count))));
  },
  duckdb: (args, use, sql) =>
    isFloating(use.type)
      ? sql.aggregate("avg", args)
      : decimalMeanSql(sql.aggregate("sum", args), sql.aggregate("count", args), use, sql),
  spark: (args, _, sql) => sql.aggregate("avg", args),
});
