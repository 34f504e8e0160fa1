import { canFail } from "../../expression/expression.js";
import { conjunctsOf } from "../../plan/expressions.js";
import type { FilterNode } from "../../plan/nodes.js";
import { isGuard } from "../../plan/traits.js";
import { toMicros } from "../../schema/time.js";

/** A timestamp column is at least, or else before, this many microseconds since 1970. */
export interface TimeBound {
  readonly column: string;
  readonly operator: ">=" | "<";
  readonly micros: bigint;
}

/** The bounds that each comparison of a column with a time sets, and the microseconds to add to that time. */
const BOUNDS: Readonly<Record<string, Partial<Record<TimeBound["operator"], bigint>>>> = {
  "=": { ">=": 0n, "<": 1n },
  ">": { ">=": 1n },
  ">=": { ">=": 0n },
  "<": { "<": 0n },
  "<=": { "<": 1n },
};

const MAX_FILTERS = 16;

/** The filters from a scan up to this one, if nothing else stands between them. */
export function filtersOverScan(last: FilterNode): FilterNode[] {
  const filters = [last];
  while (filters[0].input.kind === "filter" && filters.length < MAX_FILTERS) filters.unshift(filters[0].input);
  return filters[0].input.kind === "scan" && !filters.some(isGuard) ? filters : [];
}

/** The bounds that the filters' conjuncts set, up to the first that can fail. */
export function timeBounds(filters: readonly FilterNode[]): TimeBound[] {
  const bounds: TimeBound[] = [];
  for (const conjunct of filters.flatMap(({ predicate }) => conjunctsOf(predicate))) {
    if (canFail(conjunct)) break;
    if (conjunct.kind !== "call" || conjunct.args.length !== 2) continue;
    const { args, fn } = conjunct;
    const mirrored = args[0].kind === "literal";
    const [column, time] = mirrored ? [args[1], args[0]] : args;
    if (column.kind !== "column" || time.kind !== "literal" || !(time.value instanceof Date)) continue;
    const name = mirrored ? fn.name.replace(/[<>]/, (sign) => (sign === "<" ? ">" : "<")) : fn.name;
    for (const operator of [">=", "<"] as const) {
      const offset = BOUNDS[name]?.[operator];
      if (offset !== undefined) bounds.push({ column: column.name, operator, micros: toMicros(time.value) + offset });
    }
  }
  return bounds;
}
