import { columnsOf } from "../../expression/expression.js";
import type { JoinNode } from "../../plan/nodes.js";
import type { Field, Layout } from "../../schema/data-type.js";
import { canGenerate, generateOnce, quoted, recordLiteral } from "../generate.js";
import { columnReader, evaluator } from "./evaluate.js";
import { KeyTable } from "./key-table.js";
import { groupKey } from "./keys.js";
import { rowMaker } from "./rows.js";

/** Makes a row from a pair. The side of an outer join that has no row is undefined. */
type Pairing = (left: unknown, right: unknown) => unknown;

const END = -1;

/** A hash join. It holds the right side, and streams the left. */
export function* joinRows(lefts: Iterable<unknown>, rights: readonly unknown[], node: JoinNode): Generator<unknown> {
  const { how } = node;
  const [firstMatch, nextMatch] = matcher(rights, node);
  const filters = how === "semi" || how === "anti";
  const make = pairing(node, node);
  const matched = new Uint8Array(rights.length);
  for (const row of lefts) {
    let at = firstMatch(row);
    if (at === END ? how === "anti" || how === "left" || how === "full" : how === "semi") yield make(row, undefined);
    for (; at !== END && !filters; at = nextMatch(row, at)) {
      matched[at] = 1;
      yield make(row, rights[at]);
    }
  }
  if (how !== "right" && how !== "full") return;
  for (let i = 0; i < rights.length; i++) if (!matched[i]) yield make(undefined, rights[i]);
}

/** Finds the position of a left row's first match among the right rows, and of the one after a given match. */
function matcher(
  rights: readonly unknown[],
  node: JoinNode,
): [first: (row: unknown) => number, next: (row: unknown, at: number) => number] {
  const { keys, condition, left, right } = node;
  const [leftKey, rightKey] = (["left", "right"] as const).map((side) =>
    groupKey(
      keys.map((key) => key[side]),
      node[side],
    ),
  );
  const required = keys.filter(({ nullSafe }) => !nullSafe).map((key) => evaluator(key.right, right));
  // The rows of one key form a linked list. It is built from the end, so that it runs in their order.
  const table = new KeyTable();
  const [heads, links] = [new Int32Array(rights.length).fill(END), new Int32Array(rights.length)];
  for (let i = rights.length - 1; i >= 0; i--) {
    if (required.some((read) => read(rights[i]) === null)) continue;
    const slot = table.add(rightKey(rights[i]));
    links[i] = heads[slot];
    heads[slot] = i;
  }
  const head = (row: unknown): number => {
    const slot = table.find(leftKey(row));
    return slot < 0 ? END : heads[slot];
  };
  if (!condition) return [head, (_, at) => links[at]];

  const read = columnsOf(condition);
  const layout = { fields: [...left.fields, ...right.fields].filter(({ name }) => read.has(name)), scalar: false };
  const [pair, meets] = [pairing(layout, node), evaluator(condition, layout)];
  const from = (row: unknown, start: number): number => {
    let at = start;
    while (at !== END && !meets(pair(row, rights[at]))) at = links[at];
    return at;
  };
  return [(row) => from(row, head(row)), (row, at) => from(row, links[at])];
}

/** Takes each field from the first side that has both the column and a row. */
function pairing(layout: Layout, { left, right, how }: JoinNode): Pairing {
  const sides = how === "right" ? [1, 0] : [0, 1];
  const layouts = [left, right];
  const sources = ({ name }: Field): number[] =>
    sides.filter((side) => layouts[side].fields.some((field) => field.name === name));
  if (canGenerate() && !layout.scalar) {
    const values = layout.fields.map((field) =>
      sources(field).reduceRight((otherwise, side) => {
        const row = "lr"[side];
        return `${row}!==undefined?${layouts[side].scalar ? row : `${row}[${quoted(field.name)}]`}:${otherwise}`;
      }, "null"),
    );
    const names = layout.fields.map(({ name }) => name);
    return generateOnce(`return (l,r)=>(${recordLiteral(names, values)})`);
  }
  const make = rowMaker(layout);
  const readers = layout.fields.map((field) =>
    sources(field).map((side) => ({ side, read: columnReader(field.name, layouts[side]) })),
  );
  return (...rows) =>
    make(
      readers.map((choices) => {
        const choice = choices.find(({ side }) => rows[side] !== undefined);
        return choice ? choice.read(rows[choice.side]) : null;
      }),
    );
}
