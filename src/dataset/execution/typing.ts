import { fastAdmitter } from "../../engines/generated-check.js";
import type { Layout } from "../../schema/data-type.js";
import { isTextual, mayBeMarked, type TextOrigin, withDecimalText } from "../../schema/decimal-text.js";
import { stringTypeOf } from "../../schema/provenance.js";
import type { Draft, Typed } from "../planning/draft.js";
import { paddingOf, SAMPLE_ROWS, type SchemaInference } from "../planning/inference.js";
import { type Unpadding, unpadding } from "../sources/sparse.js";
import { type Chunk, chunkOf, NO_COLUMNS, padded } from "./chunks.js";

/** How rows from JavaScript become chunks. */
export interface Typing {
  /** How many rows the first chunk should have. */
  readonly sample: number;
  /** Called with each input chunk. */
  input(chunk: Chunk): void;
  /** Checks a row, given the input row that it came from, and returns the form to store in the chunk. */
  admit(row: unknown, input?: unknown): unknown;
  /** Called when the last row was repeated this many more times. */
  repeated?(times: number): void;
  chunk(rows: unknown[]): Chunk;
}

/** For a `filter`, whose rows are its input's. */
export function unchanged(): Typing {
  let from: Chunk;
  return {
    sample: 0,
    input(chunk) {
      from = chunk;
    },
    admit: (row) => row,
    chunk: (rows) => ({ ...from, rows, last: false, sequence: undefined }),
  };
}

export function declared({ origin }: Typed, layout: Layout): Typing {
  const admit = fastAdmitter(layout, { origin, declared: true });
  let index = 0;
  return {
    sample: 0,
    input() {},
    admit: (row) => admit(row, index++),
    repeated(times) {
      index += times;
    },
    chunk: (rows) => chunkOf(layout, rows),
  };
}

/** With `later`, the steps that follow, it leaves sparse dictionaries alone where those allow. */
export function inferred(need: Typed, inference: SchemaInference, later?: readonly Draft[]): Typing {
  let assumed = NO_COLUMNS;
  let unpad: Unpadding | undefined;
  let first = true;
  return {
    sample: inference.empty ? SAMPLE_ROWS : 0,
    input(chunk) {
      assumed = chunk;
      inference.madeFrom(chunk, chunk.rows);
    },
    admit(row, input) {
      inference.observe(row, input);
      return row;
    },
    chunk(rows) {
      if (inference.empty) return { ...chunkOf(assumed, rows), open: true };
      if (first && later && inference.ragged) unpad = unpadding(inference.layout(), rows, later);
      first = false;
      const layout = unpad?.(inference.layout()) ?? inference.layout();
      return chunkOf(layout, inference.ragged ? padded(rows, layout, paddingOf(need)) : rows, inference.instances);
    },
  };
}

/** Marks the decimals that show only in their spelling. Text that a closure takes from a string of its input stays plain. */
export function markingDecimals(typing: Typing): Typing {
  let earlier: Layout | undefined;
  let inputs: Chunk[] = [];
  const origin: TextOrigin = (text) =>
    inputs.map((input) => (mayBeMarked(text, input) ? stringTypeOf(input, input.rows, text) : undefined)).find(Boolean);
  return {
    ...typing,
    input(chunk) {
      // The input of a mapAsync runs ahead of its results, so the first rows are kept too.
      inputs = inputs.length > 0 && inputs[0].rows.length <= SAMPLE_ROWS ? [inputs[0], chunk] : [chunk];
      typing.input(chunk);
    },
    chunk(rows) {
      const chunk = typing.chunk(rows);
      if (chunk.open) return chunk;
      const { fields, scalar } = withDecimalText(chunk, chunk.rows, rows.length, earlier, origin);
      earlier = { fields, scalar };
      return fields === chunk.fields ? chunk : { ...chunk, fields };
    },
  };
}

/** For objects, which stay as they are. Their types are followed only while some column is a decimal or a date. */
export function verbatim(inference: SchemaInference): Typing {
  let follows = false;
  return {
    sample: 0,
    input(chunk) {
      follows ||= chunk.fields.some(isTextual);
      if (follows) inference.madeFrom(chunk, chunk.rows);
    },
    admit(row, input) {
      if (follows) inference.observe(row, input);
      return row;
    },
    chunk(rows) {
      if (!follows || inference.empty) return chunkOf(NO_COLUMNS, rows);
      const { fields, scalar } = inference.layout();
      return chunkOf({ fields: fields.filter(isTextual), scalar }, rows);
    },
  };
}
