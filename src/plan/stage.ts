import { describeValue } from "../errors/describe.js";
import { RowcastError } from "../errors/error.js";
import type { Row } from "../schema/data-type.js";

/** A user's closure, and how it is applied. It sees rows as users do: bare values if the input is scalar. */
export type Stage =
  | { readonly kind: "map" | "filter" | "flatMap"; readonly fn: (row: unknown) => unknown }
  | { readonly kind: "mapPartitions"; readonly fn: (rows: Iterable<unknown>) => unknown }
  | ExplodeWithStage;

/** Appends `output` to the row, once for each result of `fn` on its `input`. */
export interface ExplodeWithStage {
  readonly kind: "explodeWith";
  readonly fn: (value: unknown) => unknown;
  readonly input: string;
  readonly output: string;
  readonly scalarInput: boolean;
}

/** What a closure gave as its rows. Text is refused: it is iterable, but never meant as a list of characters. */
export function resultRows(result: unknown, step: string): Iterable<unknown> {
  if (typeof result === "object" && result !== null && Symbol.iterator in result) return result as Iterable<unknown>;
  throw new RowcastError(
    "INVALID_VALUE",
    `The function given to ${step} must return an array or another iterable, but gave ${describeValue(result)}.`,
  );
}

/** The results of a stage, lazily, before they are checked. */
export function* applyStage(stage: Stage, rows: Iterable<unknown>): Generator<unknown> {
  if (stage.kind === "mapPartitions") return yield* resultRows(stage.fn(rows), stage.kind);
  const { fn } = stage;
  for (const row of rows) {
    if (stage.kind === "explodeWith") {
      const record = stage.scalarInput ? { value: row } : (row as Row);
      for (const item of resultRows(fn(record[stage.input]), stage.kind)) yield { ...record, [stage.output]: item };
    } else if (stage.kind === "flatMap") yield* resultRows(fn(row), stage.kind);
    else if (stage.kind === "map") yield fn(row);
    else if (fn(row)) yield row;
  }
}
