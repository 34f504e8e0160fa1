import { describeValue } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";
import type { Frame, SortKey } from "../../expression/expression.js";
import { isFloating, isNumeric, MAX_INT } from "../../schema/data-type.js";

const UNBOUNDED = Number.POSITIVE_INFINITY;

/** The frame that the user gave, or Spark's default: up to the row's last peer if ordered, else the whole partition. */
export function checkedFrame(frame: Frame | undefined, orderBy: readonly SortKey[]): Frame {
  if (!frame)
    return orderBy.length > 0
      ? { unit: "range", start: -UNBOUNDED, end: 0 }
      : { unit: "rows", start: -UNBOUNDED, end: UNBOUNDED };
  const { unit, start, end } = frame;
  const invalid = (rule: string): RowcastError =>
    new RowcastError(
      "INVALID_ARGUMENT",
      `The ${unit} frame from ${describeValue(start)} to ${describeValue(end)} ${rule}.`,
    );
  if (
    typeof start !== "number" ||
    typeof end !== "number" ||
    !(start <= end) ||
    start === UNBOUNDED ||
    end === -UNBOUNDED
  ) {
    throw invalid("must be two numbers, the start not after the end");
  }
  const offsets = [start, end].filter((bound) => bound !== 0 && Number.isFinite(bound));
  if (unit === "rows") {
    if (!offsets.every((offset) => Number.isInteger(offset) && Math.abs(offset) <= MAX_INT))
      throw invalid("needs whole numbers that fit an int");
    return frame;
  }
  if (start === -UNBOUNDED && end === UNBOUNDED) return { ...frame, unit: "rows" };
  if (orderBy.length === 0) throw invalid("needs an orderBy");
  if (offsets.length === 0) return frame;
  const { type } = orderBy[0].by;
  if (orderBy.length > 1 || !(isNumeric(type) || type.kind === "date" || type.kind === "null"))
    throw invalid("needs exactly one sort key, a number or a date");
  if (!isFloating(type) && type.kind !== "decimal" && !offsets.every(Number.isSafeInteger))
    throw invalid("needs whole numbers for this sort key");
  // Spark would round an offset to the key's scale, and DuckDB would not.
  if (type.kind === "decimal" && offsets.some((offset) => Number(offset.toFixed(type.scale)) !== offset))
    throw invalid(`has more than the ${type.scale} decimal places of its sort key`);
  return frame;
}
