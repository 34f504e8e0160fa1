import type { CopyFunction, SeqFactory } from "../../../types/index.js";
import { RowcastError } from "../../errors/error.js";
import { Sequence } from "../../plan/sequence.js";

function whole(count: unknown, caller: string): number {
  const value = typeof count === "bigint" ? Number(count) : count;
  if (Number.isSafeInteger(value)) return value as number;
  const shown = typeof count === "string" ? JSON.stringify(count) : String(count);
  throw new RowcastError(
    "INVALID_COUNT",
    `Seq.${caller} needs a whole number, not ${shown}. Round it, or filter the row out.`,
    { value: count },
  );
}

/**
 * Lazy lists for `flatMap`, as in Scala. They take no memory, however long; a negative count gives nothing.
 *
 * @example
 * Dataset.from(cart).flatMap((line) => Seq.fill(line.qty)(copy(line, { qty: 1 })));
 */
export const Seq = {
  fill(count: unknown): (value: unknown) => Sequence {
    const length = Math.max(whole(count, "fill"), 0);
    return (value) => new Sequence(length, undefined, value);
  },
  tabulate(count: unknown): (item: (index: number) => unknown) => Sequence {
    const length = Math.max(whole(count, "tabulate"), 0);
    return (item) => new Sequence(length, item);
  },
  range(from: unknown, until: unknown): Sequence {
    const start = whole(from, "range");
    return new Sequence(Math.max(whole(until, "range") - start, 0), (index) => start + index);
  },
} satisfies Record<keyof SeqFactory, unknown> as unknown as SeqFactory;

/**
 * A shallow copy of a row with some fields changed, like a Scala case class's `copy`. An instance keeps its class.
 *
 * @example
 * copy({ sku: "nut", qty: 3 }, { qty: 1 }); // { sku: "nut", qty: 1 }
 */
export const copy = ((row: object, changes?: object): object => {
  if (typeof row !== "object" || row === null || Array.isArray(row)) {
    throw new RowcastError(
      "INVALID_ARGUMENT",
      `copy needs a row with fields, not ${Array.isArray(row) ? "an array" : String(row)}.`,
    );
  }
  const result = { ...row, ...changes };
  const prototype: object | null = Object.getPrototypeOf(row);
  return prototype === Object.prototype ? result : Object.setPrototypeOf(result, prototype);
}) as unknown as CopyFunction;
