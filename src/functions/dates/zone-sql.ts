// Zone rules as DuckDB SQL. DuckDB's own are slower, may come from another tzdata version than Intl's, and read a
// repeated hour differently from Spark.
import { TRANSITION_GAP, type Transition, transitionAfter, type Zone } from "./zone.js";

/** The SQL knows the transitions from 1970 up to this instant. */
const END = Date.UTC(2040, 0, 1);

const tables = new WeakMap<Zone, readonly Transition[]>();

function transitionsOf(zone: Zone): readonly Transition[] {
  const cached = tables.get(zone);
  if (cached) return cached;
  const starts = Array.from({ length: END / TRANSITION_GAP + 3 }, (_, i) => (i - 1) * TRANSITION_GAP);
  const found = starts.map((start) => transitionAfter(start, zone.offsetAt)).filter((t) => t.before !== t.after);
  tables.set(zone, found);
  return found;
}

/** Adds `sign` times the offset, which a binary search finds among the times at which each new one starts to apply. */
function shiftedSql(
  time: string,
  zone: Zone,
  sign: number,
  start: (transition: Transition) => number,
  otherwise: string,
): string {
  const transitions = transitionsOf(zone);
  const micros = `epoch_us(${time})`;
  const search = (from: number, to: number): string => {
    if (from === to) return String(sign * 1000 * (transitions[from - 1]?.after ?? zone.offsetAt(-TRANSITION_GAP)));
    const middle = (from + to) >> 1;
    return `CASE WHEN ${micros} < ${start(transitions[middle]) * 1000} THEN ${search(from, middle)} ELSE ${search(middle + 1, to)} END`;
  };
  const shifted = `make_timestamp(${micros} + ${search(0, transitions.length)})`;
  return `CASE WHEN ${micros} < 0 OR ${micros} >= ${END * 1000} THEN ${otherwise} ELSE ${shifted} END`;
}

/**
 * The local time of an instant. `time` is repeated, so it should be a name. `otherwise` is used outside 1970 to 2039.
 */
export function fromUtcSql(time: string, zone: Zone, otherwise: string): string {
  return shiftedSql(time, zone, 1, ({ at }) => at, otherwise);
}

/** The SQL equivalent of `Zone.toUtc`, with the arguments of `fromUtcSql`. */
export function toUtcSql(time: string, zone: Zone, otherwise: string): string {
  return shiftedSql(time, zone, -1, ({ at, before, after }) => at + Math.max(before, after), otherwise);
}
