import type { DedupeOperator, WatermarkOperator } from "../../engines/streams.js";
import { subMillisOf } from "../../schema/time.js";
import type { Chunk } from "../job.js";
import type { KeySet } from "./key-set.js";
import { rowKeyer, valueReader } from "./keys.js";

// Spark's rules, as test/stream/recorded/ shows them. Times are in milliseconds, and a watermark starts at 0.

/** The least and the greatest event time of some rows; infinite if none has a time. */
export function timeRange({ rows, layout }: Chunk, { column }: WatermarkOperator): { least: number; greatest: number } {
  const timeOf = valueReader(layout, column);
  let [least, greatest] = [Infinity, -Infinity];
  for (const row of rows) {
    const time = (timeOf(row) as Date | null)?.getTime();
    if (time === undefined) continue;
    if (time < least) least = time;
    if (time > greatest) greatest = time;
  }
  return { least, greatest };
}

export function forgetsKeys({ keys, within, watermark }: DedupeOperator): boolean {
  const column = watermark?.column.toLowerCase();
  return column !== undefined && (within || (keys?.some((key) => key.toLowerCase() === column) ?? true));
}

/** Separates the late rows from those to keep; the rest are duplicates. `lateThreshold` is the watermark that the previous batch ran under. */
export function dedupe(
  { rows, layout }: Chunk,
  operator: DedupeOperator,
  seen: KeySet,
  lateThreshold: number,
): { kept: unknown[]; late: unknown[] } {
  const { keys = layout.fields.map(({ name }) => name), within, watermark } = operator;
  const keyOf = rowKeyer(layout, keys);
  const timeOf = watermark ? valueReader(layout, watermark.column) : () => null;
  const lifetime = within ? (watermark?.delay as number) : forgetsKeys(operator) ? 0 : Number.POSITIVE_INFINITY;
  // A row without a time is never late. In Spark its key has time 0 within a watermark, and otherwise never expires.
  const expiryWithoutTime = within ? lifetime : Number.POSITIVE_INFINITY;
  const kept: unknown[] = [];
  const late: unknown[] = [];
  for (const row of rows) {
    const date = timeOf(row) as Date | null;
    // Rounding up makes each comparison with a watermark exact to the microsecond.
    const time = date === null ? Number.NaN : date.getTime() + Math.sign(subMillisOf(date));
    if (time <= lateThreshold) {
      late.push(row);
      continue;
    }
    const key = keyOf(row);
    if (seen.has(key)) continue;
    seen.add(key, date === null ? expiryWithoutTime : time + lifetime);
    kept.push(row);
  }
  return { kept, late };
}
