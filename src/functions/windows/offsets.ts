import { RowcastError } from "../../errors/error.js";
import type { Partition, RankingDefinition } from "../../expression/definition.js";
import type { Literal, Use } from "../../expression/expression.js";
import { isTemporal } from "../../schema/common-type.js";
import { INT, isNumeric, withNullable } from "../../schema/data-type.js";
import { define } from "../define.js";
import { wholeConstant } from "../numbers/operands.js";
import { unify } from "../signature.js";
import { flagAt, requireFlag } from "./ignore-nulls.js";

/** How many rows ahead the call looks. */
function distanceOf({ args }: Use, direction: number): number {
  return direction * Number((args[1] as Literal | undefined)?.value ?? 1);
}

/** Finds the row that lies `distance` values away, nulls not counted. It indexes each partition once. */
function presentFinder(distance: number): (partition: Partition, row: number) => number | undefined {
  const indexes = new WeakMap<Partition, { present: number[]; before: number[] }>();
  return (partition, row) => {
    let index = indexes.get(partition);
    if (!index) {
      index = { present: [], before: [0] };
      for (let i = 0; i < partition.size; i++) {
        if (partition.argument(0, i) !== null) index.present.push(i);
        index.before.push(index.present.length);
      }
      indexes.set(partition, index);
    }
    return index.present[distance > 0 ? index.before[row + 1] + distance - 1 : index.before[row] + distance];
  };
}

function offsetSql([value, , fallback = "NULL"]: readonly string[], distance: number): string {
  return `${distance < 0 ? "lag" : "lead"}(${value}, ${Math.abs(distance)}, ${fallback}`;
}

function offset(direction: number): Omit<RankingDefinition, "name"> {
  const skipsNulls = (use: Use): boolean => flagAt(use, 3) && distanceOf(use, direction) !== 0;
  return {
    kind: "ranking",
    arity: [1, 4],
    ignoreNullsAt: 3,
    type([value, distance, fallback, flag], site) {
      if (distance && wholeConstant(distance, site, "offset") === null)
        throw new RowcastError("INVALID_ARGUMENT", `The offset of ${site.name} cannot be null.`);
      requireFlag(flag, site);
      const common = fallback ? unify([value, fallback], site) : withNullable(value.type);
      // The default takes the value's type.
      const type = isNumeric(value.type) || isTemporal(value.type) ? withNullable(value.type, common.nullable) : common;
      return { params: [type, INT, type], returns: type };
    },
    js(use) {
      const distance = distanceOf(use, direction);
      const find = skipsNulls(use) ? presentFinder(distance) : (_: Partition, row: number) => row + distance;
      return (partition, row) => {
        const other = find(partition, row) ?? -1;
        if (other >= 0 && other < partition.size) return partition.argument(0, other);
        return use.args.length > 2 ? partition.argument(2, row) : null;
      };
    },
    duckdb: (args, use, sql) =>
      `${offsetSql(args, distanceOf(use, direction))}${skipsNulls(use) ? " IGNORE NULLS" : ""}) ${sql.over()}`,
    spark: (args, use, sql) =>
      `${offsetSql(args, distanceOf(use, direction))})${skipsNulls(use) ? " IGNORE NULLS" : ""} ${sql.over()}`,
  };
}

/**
 * The value some rows earlier in the partition: by default one. Where there is no such row, it gives the third argument,
 * or null. A fourth argument of `true` skips nulls.
 *
 * @example
 * Dataset.range(2).select(($) => ({ n: lag($.id).over(Window.orderBy($.id)) })) // [{ n: null }, { n: 0 }]
 */
export const lag = define("lag", offset(-1));

/**
 * Like `lag`, but looks at later rows.
 *
 * @example
 * Dataset.range(2).select(($) => ({ n: lead($.id, 1, -1).over(Window.orderBy($.id)) })) // [{ n: 1 }, { n: -1 }]
 */
export const lead = define("lead", offset(1));
