import type { Partition } from "../../expression/definition.js";
import type { AggregateCall, Frame, SortKey, WindowCall } from "../../expression/expression.js";
import type { WindowNode } from "../../plan/nodes.js";
import { DOUBLE, type Layout } from "../../schema/data-type.js";
import { type Decimal, parseDecimal, unscaledOf } from "../../schema/decimal.js";
import { dateToDays } from "../../schema/time.js";
import { foldOf } from "./aggregate.js";
import { evaluator, valuesReader } from "./evaluate.js";
import { KeyTable } from "./key-table.js";
import { groupKey, groupPositions } from "./keys.js";
import { keyComparator, rowOrder } from "./order.js";
import { rowMaker } from "./rows.js";

/** Returns a value for each row of one sorted partition. */
type Windowed = (rows: readonly unknown[], peers: Peers) => unknown[];
type Peers = Omit<Partition, "argument">;

/** Up to this many rows of a partition are picked by insertion, instead of sorting them all. */
const MAX_PICKED = 16;

export function windowRows(all: readonly unknown[], node: WindowNode, hasInstances: boolean): unknown[] {
  const { top = 0 } = node;
  const rows = top >= 1 && top <= MAX_PICKED ? firstRows(all, top, node.calls[0], node.input) : all;
  const columns = node.calls.map((call) => windowColumn(rows, call, node.input));
  const valuesOf = valuesReader(node.input);
  const make = rowMaker(node, hasInstances && !node.input.scalar);
  return rows.map((row, i) => {
    const values = valuesOf(row);
    for (const column of columns) values.push(column[i]);
    return make(values, row);
  });
}

/** The first `count` rows of each partition, in the input's order. */
function firstRows(rows: readonly unknown[], count: number, window: WindowCall, layout: Layout): unknown[] {
  const [keyOf, order] = [groupKey(window.partitionBy, layout), rowOrder(rows, window.orderBy, layout)];
  const table = new KeyTable();
  // Each partition has `count` places for its best positions so far. -1 is an empty place.
  const best: number[] = [];
  for (let row = 0; row < rows.length; row++) {
    const start = table.add(keyOf(rows[row])) * count;
    while (best.length < start + count) best.push(-1);
    let at = start + count;
    for (; at > start && (best[at - 1] < 0 || order(row, best[at - 1]) < 0); at--)
      if (at < start + count) best[at] = best[at - 1];
    if (at < start + count) best[at] = row;
  }
  const picked = new Uint8Array(rows.length);
  for (const position of best) if (position >= 0) picked[position] = 1;
  return rows.filter((_, i) => picked[i] === 1);
}

function windowColumn(rows: readonly unknown[], window: WindowCall, layout: Layout): unknown[] {
  const order = rowOrder(rows, window.orderBy, layout);
  const windowed = windowFunction(window, layout);
  const column: unknown[] = rows.slice();
  for (const positions of groupPositions(rows, groupKey(window.partitionBy, layout))) {
    positions.sort(order);
    const starts: number[] = [];
    const groups = positions.map((position, i) => {
      if (i === 0 || order(positions[i - 1], position) !== 0) starts.push(i);
      return starts.length - 1;
    });
    starts.push(positions.length);
    const peers: Peers = {
      size: positions.length,
      peersStart: (row) => starts[groups[row]],
      peersEnd: (row) => starts[groups[row] + 1],
      peerGroup: (row) => groups[row],
    };
    const sorted = positions.map((position) => rows[position]);
    windowed(sorted, peers).forEach((value, i) => {
      column[positions[i]] = value;
    });
  }
  return column;
}

function windowFunction({ call, frame, orderBy }: WindowCall, layout: Layout): Windowed {
  if (call.kind === "aggregate") return framed(call, frame, orderBy[0], layout);
  const rank = call.fn.js(call);
  const args = call.args.map((arg) => evaluator(arg, layout));
  return (rows, peers) => {
    const partition: Partition = { ...peers, argument: (position, row) => args[position](rows[row]) };
    return rows.map((_, row) => rank(partition, row));
  };
}

function framed(call: AggregateCall, frame: Frame, key: SortKey, layout: Layout): Windowed {
  const fold = foldOf(call, layout);

  /** For each row, where its frame begins (`past` is 0), or the position after its end (`past` is 1). */
  function edges(rows: readonly unknown[], peers: Peers, offset: number, past: number): number[] {
    if (frame.unit === "rows" || !Number.isFinite(offset))
      return rows.map((_, i) => Math.min(Math.max(i + offset + past, 0), rows.length));
    if (offset === 0) return rows.map((_, i) => (past ? peers.peersEnd(i) : peers.peersStart(i)));
    return rangeEdges(rows.map(evaluator(key.by, layout)), key, offset, past);
  }

  return (rows, peers) => {
    let from = edges(rows, peers, frame.start, 0);
    let until = edges(rows, peers, frame.end, 1);
    // A shrinking frame is computed as a growing one, in reverse order.
    const backwards = frame.end === Infinity && frame.start > -Infinity && !call.fn.ordered;
    const mirror = (edges: number[]): number[] => edges.map((edge) => rows.length - edge).reverse();
    if (backwards) [rows, from, until] = [rows.slice().reverse(), mirror(until), mirror(from)];
    fold.start(0);
    let next = 0;
    let result: unknown;
    const results = from.map((first, i) => {
      if (i > 0 && first === from[i - 1] && until[i] === until[i - 1]) return result;
      if (first !== (from[i - 1] ?? 0)) {
        fold.start(0);
        next = first;
      }
      while (next < until[i]) fold.add(0, rows[next++]);
      result = fold.result(0);
      return result;
    });
    return backwards ? results.reverse() : results;
  };
}

/** The edges of frames that are measured along the sorted values of the key. Decimals and bigints are measured exactly. */
function rangeEdges(values: readonly unknown[], key: SortKey, offset: number, past: number): number[] {
  const { type } = key.by;
  const signed = key.descending ? -offset : offset;
  let step: unknown = signed;
  let measure: (value: string) => unknown = type.kind === "date" ? dateToDays : (value) => value;
  if (type.kind === "decimal" || type.kind === "bigint") {
    const { unscaled, scale } = parseDecimal(String(signed)) as Decimal;
    step = unscaled * 10n ** BigInt(type.kind === "decimal" ? type.scale : 0);
    measure = (value) => unscaledOf(String(value)) * 10n ** BigInt(scale);
  }
  const points = values.map((value) => (value === null ? null : measure(value as string))) as (number | null)[];
  const compare = keyComparator(key, DOUBLE);
  let edge = 0;
  return points.map((point) => {
    const target = point === null ? null : point + (step as number);
    while (edge < points.length && (past ? compare(points[edge], target) <= 0 : compare(points[edge], target) < 0))
      edge++;
    return edge;
  });
}
