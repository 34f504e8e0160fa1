import type { ScalarDefinition } from "../../expression/definition.js";
import { columnRef, columnsOf, type Expression } from "../../expression/expression.js";
import { MAX_DEPTH } from "../../expression/syntax.js";
import { substitute } from "../../plan/expressions.js";
import type { JoinNode, Plan } from "../../plan/nodes.js";
import { project } from "../../plan/rewrites/walk.js";
import { arrayType, BOOLEAN, type DataType, type Field, structType } from "../../schema/data-type.js";
import { findField } from "../../schema/fields.js";
import { columnReader, type Evaluator, evaluator } from "./evaluate.js";
import { KeyTable } from "./key-table.js";
import { groupKey } from "./keys.js";
import { rowMaker } from "./rows.js";
import type { RowStep } from "./segment.js";

/**
 * Gets a left row's keys, then its columns that the condition reads. Returns its matches, which are valid until the
 * next call.
 */
type Probe = (...values: unknown[]) => readonly unknown[];

const END = -1;
const NONE: readonly unknown[] = [];

/** The definition of a call that carries its own function, by which a generated loop probes the hash table. */
const PROBE = {
  kind: "scalar",
  name: "probe",
  receives: "nulls",
  js: ({ probe }: { probe: Probe }) => probe,
} as unknown as ScalarDefinition;

/** A hash join over the right rows, as steps of the left side's loop, and the rows that follow that loop. */
export function hashJoin(node: JoinNode, given: readonly unknown[]): [steps: RowStep[], after: Iterable<unknown>] {
  const { how, left, right, fields } = node;
  const rights = right.scalar ? given.map((value) => ({ value })) : given;
  const matched = how === "right" || how === "full" ? new Uint8Array(rights.length) : undefined;
  const tested = node.condition ? columnsOf(node.condition) : new Set();
  const ours = left.fields.filter(({ name }) => tested.has(name));
  const matches = prober({ ...node, right: { ...right, scalar: false } }, rights, ours, matched);
  const call = (probe: (...values: unknown[]) => unknown, type: DataType): Expression =>
    Object.assign(
      { kind: "call", fn: PROBE, args: [...node.keys.map((key) => key.left), ...ours.map(columnRef)], type } as const,
      { probe },
    );
  const result = (input: Plan, values: readonly Expression[]): RowStep => ({
    ...project(input, fields, values),
    scalar: node.scalar,
    fresh: true,
  });

  if (how === "semi" || how === "anti") {
    const predicate = call((...values) => matches(...values).length > 0 === (how === "semi"), BOOLEAN);
    const filter: RowStep = { kind: "filter", fields: left.fields, scalar: left.scalar, input: left, predicate };
    const same = fields.every(({ name }, i) => name === left.fields[i].name);
    return [same ? [filter] : [filter, result(filter, fields.map(columnRef))], NONE];
  }
  // A name that both sides have is the left's, except in a right join.
  const theirs = right.fields.filter(({ name }) => how === "right" || !findField(left.fields, name));
  const renamed = new Map(theirs.map(({ name, type }) => [name, { name: `\0${name}`, type }]));
  const pairs: RowStep = {
    kind: "generate",
    fields: [...left.fields, ...renamed.values()],
    scalar: false,
    input: left,
    source: call(matches, arrayType(structType(theirs))),
    outer: how === "left" || how === "full",
    position: false,
    inline: true,
  };
  const values = fields.map((field) => columnRef(renamed.get(field.name) ?? field));
  return [[pairs, result(pairs, values)], matched ? unmatched(node, given, matched) : NONE];
}

function* unmatched(node: JoinNode, rights: readonly unknown[], matched: Uint8Array): Generator<unknown> {
  const make = rowMaker(node);
  const readers = node.fields.map(({ name }) => findField(node.right.fields, name) && columnReader(name, node.right));
  for (const [i, row] of rights.entries())
    if (!matched[i]) yield make(readers.map((read) => (read ? read(row) : null)));
}

function prober(node: JoinNode, rights: readonly unknown[], ours: readonly Field[], matched?: Uint8Array): Probe {
  const { keys, right } = node;
  const rightKey = groupKey(
    keys.map((key) => key.right),
    right,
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
  const single: unknown[] = [null];
  const matches = (key: unknown, meets?: Evaluator): readonly unknown[] => {
    const slot = table.find(key);
    if (slot < 0) return NONE;
    let at = heads[slot];
    if (links[at] === END && !meets && !matched) {
      single[0] = rights[at];
      return single;
    }
    const found: unknown[] = [];
    for (; at !== END; at = links[at]) {
      if (meets && !meets(rights[at])) continue;
      if (matched) matched[at] = 1;
      found.push(rights[at]);
      if (node.how === "semi" || node.how === "anti") break;
    }
    return found;
  };

  // The arguments serve as a row, whose columns are named by their positions.
  const fields = keys.map((key, i) => ({ name: String(i), type: key.left.type }));
  const scalar = keys.length === 1 && !node.condition;
  const leftKey = groupKey(fields.map(columnRef), { fields, scalar });
  if (scalar) return (value) => matches(leftKey(value));
  // The condition runs over the right row, and takes the left's columns as variables, past those of any lambda.
  const variables: unknown[] = [];
  const slots = ours.map(({ name, type }, i) => [name, { kind: "variable", id: MAX_DEPTH * 4 + i, type }] as const);
  const meets = node.condition && evaluator(substitute(node.condition, new Map(slots)), right, variables);
  return (...values) => {
    for (let i = 0; i < slots.length; i++) variables[slots[i][1].id] = values[keys.length + i];
    return matches(leftKey(values), meets);
  };
}
