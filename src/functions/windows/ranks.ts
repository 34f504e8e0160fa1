import { RowcastError } from "../../errors/error.js";
import type { Partition, RankingDefinition } from "../../expression/definition.js";
import type { Literal } from "../../expression/expression.js";
import { type DataType, DOUBLE, INT } from "../../schema/data-type.js";
import { define } from "../define.js";
import { wholeConstant } from "../numbers/operands.js";
import { takes } from "../signature.js";

function ranking(
  name: string,
  returns: DataType,
  js: (partition: Partition, row: number) => number,
): Omit<RankingDefinition, "name"> {
  const ties = name !== "row_number";
  return {
    kind: "ranking",
    ...takes([], returns),
    js: () => js,
    duckdb: (_, use, sql) => `CAST(${name}() ${sql.over({ ties })} AS ${sql.type(use.type)})`,
    spark: (_, __, sql) => `${name}() ${sql.over({ ties })}`,
  };
}

/**
 * The row's position in its partition, from 1.
 *
 * @example
 * Dataset.range(2).select(($) => ({ n: rowNumber().over(Window.orderBy($.id)) })) // [{ n: 1 }, { n: 2 }]
 */
export const rowNumber = define(
  "row_number",
  ranking("row_number", INT, (_, row) => row + 1),
);

/**
 * One more than the number of rows that sort before this one. Ties share a rank and leave a gap.
 *
 * @example
 * Dataset.from([{ score: 5 }, { score: 5 }, { score: 8 }]).select(($) => ({ n: rank().over(Window.orderBy($.score)) })) // [{ n: 1 }, { n: 1 }, { n: 3 }]
 */
export const rank = define(
  "rank",
  ranking("rank", INT, (partition, row) => partition.peersStart(row) + 1),
);

/**
 * Like `rank`, without gaps.
 *
 * @example
 * Dataset.from([{ score: 5 }, { score: 5 }, { score: 8 }]).select(($) => ({ n: denseRank().over(Window.orderBy($.score)) })) // [{ n: 1 }, { n: 1 }, { n: 2 }]
 */
export const denseRank = define(
  "dense_rank",
  ranking("dense_rank", INT, (partition, row) => partition.peerGroup(row) + 1),
);

/**
 * The rank on a scale from 0 to 1.
 *
 * @example
 * Dataset.range(3).select(($) => ({ n: percentRank().over(Window.orderBy($.id)) })) // [{ n: 0 }, { n: 0.5 }, { n: 1 }]
 */
export const percentRank = define(
  "percent_rank",
  ranking("percent_rank", DOUBLE, (partition, row) => partition.peersStart(row) / Math.max(partition.size - 1, 1)),
);

/**
 * The share of the partition's rows that sort before this one or tie with it.
 *
 * @example
 * Dataset.range(2).select(($) => ({ n: cumeDist().over(Window.orderBy($.id)) })) // [{ n: 0.5 }, { n: 1 }]
 */
export const cumeDist = define(
  "cume_dist",
  ranking("cume_dist", DOUBLE, (partition, row) => partition.peersEnd(row) / partition.size),
);

/**
 * Which of `n` buckets the row falls in, from 1. The first buckets take the rows that are left over.
 *
 * @example
 * Dataset.range(3).select(($) => ({ n: ntile(2).over(Window.orderBy($.id)) })) // [{ n: 1 }, { n: 1 }, { n: 2 }]
 */
export const ntile = define("ntile", {
  kind: "ranking",
  arity: [0, 1],
  type([buckets], site) {
    if (buckets && !((wholeConstant(buckets, site, "number of buckets") ?? 0) > 0))
      throw new RowcastError("INVALID_ARGUMENT", "The number of buckets of ntile must be 1 or more.");
    return { params: [INT], returns: INT };
  },
  js({ args }) {
    const buckets = Number((args[0] as Literal | undefined)?.value ?? 1);
    return ({ size }, row) => {
      const [least, larger] = [Math.floor(size / buckets), size % buckets];
      return 1 + Math.floor(row < larger * (least + 1) ? row / (least + 1) : (row - larger) / least);
    };
  },
  duckdb: ([buckets = "1"], _, sql) => `CAST(ntile(${buckets}) ${sql.over()} AS INTEGER)`,
  spark: ([buckets = "1"], _, sql) => `ntile(${buckets}) ${sql.over()}`,
});
