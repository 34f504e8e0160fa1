import type { DedupeNode, Plan } from "../../plan/nodes.js";
import { hasVolatile } from "../../plan/traits.js";
import { isTemporal } from "../../schema/common-type.js";
import { type DataType, isNumeric } from "../../schema/data-type.js";
import { type Builder, shuffled } from "../sql/builder.js";
import { clause, type Relation, reversed } from "../sql/relation.js";
import { dedupe } from "../sql/steps/dedupe.js";
import { isStored } from "./streaming.js";

const POSITIONS = 2n ** 63n;

/** For the types that have one, a 64-bit integer that sorts as the value does. */
const AS_INTEGER: Partial<Record<DataType["kind"], (value: string) => string>> = {
  int: (value) => value,
  long: (value) => value,
  bigint: (value) => value,
  date: (value) => `${value} - DATE '1970-01-01'`,
  timestamp: (value) => `epoch_us(${value})`,
};

/** Whether a plan is cheap to read twice, and gives each row the same position both times. */
export function readsTwice(plan: Plan): boolean {
  let node = plan;
  while ((node.kind === "project" || node.kind === "filter") && !hasVolatile(node)) node = node.input;
  return isStored(node);
}

/** Whether `dedupeByGroups` applies. A text sort key would be held for each group in memory that cannot spill. */
export function fitsGroups(node: DedupeNode): boolean {
  const { orderBy, keep } = node;
  if (keep === "duplicates" || keep === "all" || hasVolatile(node)) return false;
  return orderBy.length === 0 || keep === "none" || isNumeric(orderBy[0].by.type) || isTemporal(orderBy[0].by.type);
}

/**
 * A window would sort every row. This finds each key's best value by hashing, in one pass over a few columns, and reads
 * the rows that have it in a second. The order keys of `relation` must be a scan's positions.
 */
export function dedupeByGroups(builder: Builder, node: DedupeNode, relation: Relation): Relation {
  const plain = builder.plain(relation);
  const layer = builder.layer(plain, node.fields);
  const keys = layer.groupKeys(node.keys);
  const groupBy = clause("GROUP BY", keys);
  const matching = (mine: string, best: string, having = ""): Relation => {
    const rows = layer.build();
    const from = `${rows.from} SEMI JOIN (SELECT ${best} AS best FROM ${rows.from}${groupBy}${having}) ON ${mine} = best`;
    return shuffled(builder.layer({ ...rows, from, selects: 2 * rows.selects + 1 }).build());
  };

  const position = (): string =>
    layer.add(plain.order.keys.map(({ name }) => `CAST(${name} AS BIGINT)`).join(" * 1099511627776 + "));
  const pick = node.keep === "last" ? "max" : "min";
  if (node.orderBy.length === 0 || node.keep === "none") {
    const mine = position();
    return matching(mine, `${pick}(${mine})`, node.keep === "none" ? " HAVING count(*) = 1" : "");
  }
  const first = layer.sortKey(node.orderBy[0]);
  const whole = node.orderBy.length === 1 && AS_INTEGER[node.orderBy[0].by.type.kind];
  if (whole) {
    // One wide integer packs the rank above the position, so its minimum or maximum identifies exactly one row.
    const { name, descending, nullsFirst } = first;
    const rank = `CAST(${descending ? "~" : ""}(${whole(name)}) AS HUGEINT) * ${POSITIONS}`;
    const mine = position();
    const packed = `coalesce(${rank}, ${nullsFirst ? "-" : ""}${(POSITIONS + 1n) * POSITIONS}) | ${mine}`;
    return matching(mine, `CAST(${pick}(${packed}) & ${POSITIONS - 1n} AS BIGINT)`);
  }
  const { name, descending, nullsFirst } = node.keep === "last" ? reversed(first) : first;
  const extreme = `${descending ? "max" : "min"}(${name})`;
  const best = nullsFirst ? `CASE WHEN count(${name}) = count(*) THEN ${extreme} END` : extreme;
  // Ties and hash collisions let a few extra rows through, which the window then removes.
  return dedupe(builder, node, matching(`hash(${[...keys, name].join(", ")})`, `hash(${[...keys, best].join(", ")})`));
}
