import type { ClosureNode, LimitNode, LocalNode, SampleNode } from "../../plan/nodes.js";
import { isSequence } from "../../plan/sequence.js";
import { applyStage, resultRows } from "../../plan/stage.js";
import { fastAdmitter } from "../generated-check.js";
import { mixed, sampler } from "../sample.js";
import { CHUNK_ROWS } from "./vectors/memory.js";

// The steps that run in JavaScript. Each pulls no more from its input than its own reader asks for.

export type Batches = AsyncIterable<readonly unknown[]>;

const FIRST_BATCH_ROWS = 16;
const PARTITION_ROWS = 32 * CHUNK_ROWS;

/**
 * Cuts groups of rows into checked batches, which start small so that a `take` does little work.
 * With `shareCopies`, the copies of `Seq.fill` are one object, which is checked once.
 */
function batcher(
  node: LocalNode | ClosureNode,
  shareCopies = false,
): (groups: Iterable<Iterable<unknown>>) => Generator<unknown[]> {
  const admit = node.intake ? fastAdmitter(node, node.intake) : (row: unknown): unknown => row;
  let size = FIRST_BATCH_ROWS;
  let index = 0;
  let batch: unknown[] = [];
  const cut = (): unknown[] => {
    const full = batch;
    batch = [];
    size = Math.min(size * 4, CHUNK_ROWS);
    return full;
  };
  return function* (groups) {
    try {
      for (const rows of groups) {
        if (!isSequence(rows)) {
          for (const row of rows) if (batch.push(admit(row, index++)) >= size) yield cut();
          continue;
        }
        let row: unknown;
        for (let i = 0; i < rows.length; i++, index++) {
          if (i === 0 || !shareCopies || rows.item) row = admit(rows.at(i), index);
          if (batch.push(row) >= size) yield cut();
        }
      }
    } catch (error) {
      // The rows before a failure are delivered first, since a `take` may need no more.
      yield cut();
      throw error;
    }
    yield cut();
  };
}

export function localBatches(node: LocalNode): Iterable<readonly unknown[]> {
  return batcher(node)([node.rows]);
}

/** `shareCopies` says that no user will see the rows, so that they need not be separate objects. */
export async function* closureBatches(node: ClosureNode, input: Batches, shareCopies: boolean): Batches {
  const batches = batcher(node, shareCopies);
  for await (const rows of node.stage.kind === "mapPartitions" ? partitions(input) : input)
    yield* batches(node.stage.kind === "flatMap" ? results(node.stage.fn, rows) : [applyStage(node.stage, rows)]);
}

/** A `flatMap` that resumes a generator for each row that goes in, not for each of the many that come out. */
function* results(fn: (row: unknown) => unknown, rows: readonly unknown[]): Generator<Iterable<unknown>> {
  for (const row of rows) yield resultRows(fn(row), "flatMap");
}

/** An empty input is still one partition. */
async function* partitions(input: Batches): Batches {
  let partition: unknown[] = [];
  let first = true;
  for await (const batch of input) {
    for (const row of batch) {
      if (partition.push(row) < PARTITION_ROWS) continue;
      yield partition;
      [partition, first] = [[], false];
    }
  }
  if (first || partition.length > 0) yield partition;
}

export async function* limitBatches({ offset, count }: LimitNode, input: Batches): Batches {
  if (count === 0) return;
  let seen = 0;
  for await (const batch of input) {
    yield batch.slice(Math.max(0, offset - seen), offset + count - seen);
    seen += batch.length;
    if (seen >= offset + count) return;
  }
}

export async function* sampleBatches(node: SampleNode, input: Batches): Batches {
  const keeps = sampler(node, mixed(node.seed));
  for await (const batch of input) yield batch.filter(keeps);
}

/** Splits batches into segments of growing size. Each must be consumed before the next is requested. */
export async function* segments(input: Batches, first: number, most: number): AsyncIterable<Batches> {
  const iterator = input[Symbol.asyncIterator]();
  let done = false;
  let failure: { error: unknown } | undefined;
  async function* segment(size: number): Batches {
    try {
      for (let rows = 0; rows < size && !done; ) {
        const next = await iterator.next();
        if (next.done) done = true;
        else {
          rows += next.value.length;
          yield next.value;
        }
      }
    } catch (error) {
      [done, failure] = [true, { error }];
    }
  }
  try {
    for (let size = first; !done; size = Math.min(size * 16, most)) yield segment(size);
    if (failure) throw failure.error;
  } finally {
    await iterator.return?.();
  }
}
