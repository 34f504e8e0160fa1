import { RowcastError } from "../../errors/error.js";
import { columnsOf } from "../../expression/expression.js";
import type { Plan } from "../../plan/nodes.js";
import { someNode } from "../../plan/rewrites/walk.js";
import type { Field, Row } from "../../schema/data-type.js";
import { findField, getField, isRecord, setField } from "../../schema/fields.js";
import { OBJECT } from "../../schema/value-key.js";
import { type Chunk, chunkOf } from "../execution/chunks.js";
import type { Draft } from "../planning/draft.js";
import { isAboutColumns } from "../planning/resolve.js";
import { type ColumnView, converted, type Reading, Viewer } from "./view.js";

// A step over objects is the step over a table, built on a view of them. The view has the columns that the step names,
// and one that holds the object itself. The columns, and their types, are found by building the step and correcting the
// view after each error.

/** The column of each side's objects. A step that compares whole rows compares them. */
export const OBJECT_COLUMNS = ["\0row", "\0other row"] as const;

const MAX_ATTEMPTS = 2000;

/** The columns that a step is known to need so far. */
export interface Demand extends Reading {
  /** The columns that it names, for each side. */
  readonly columns: readonly (readonly string[])[];
  /** It needs every key that a row has. */
  readonly all: boolean;
  /** Its keys have different types on the two sides. */
  readonly mixed: readonly string[];
}

export function firstDemand({ inputs, step }: Draft): Demand {
  const columns = inputs.map(() => []);
  return { columns, all: isJoin(step), mixed: [], fields: [], dictionaries: [], instances: false };
}

function isJoin(step: string | undefined): boolean {
  return step === "join" || step === "crossJoin";
}

/** One side of a step, as a table. Its rows are made by `fill`, once the step is known to suit it. */
interface View {
  readonly table: Chunk;
  fill(): void;
}

export interface Bound {
  readonly plan: Plan;
  readonly sides: readonly Chunk[];
  readonly viewer: Viewer;
  readonly demand: Demand;
}

/** The keys and getters of each chunk's objects. */
const keysByChunk = new WeakMap<Chunk, readonly string[]>();

function keysOf(chunk: Chunk): readonly string[] {
  let keys = keysByChunk.get(chunk);
  if (!keys) {
    const found = new Set<string>();
    const prototypes = new Set<object | null>();
    for (const row of chunk.rows) {
      if (!isRecord(row)) continue;
      for (const key of Object.keys(row)) found.add(key);
      prototypes.add(Object.getPrototypeOf(row));
    }
    for (const prototype of prototypes) for (const key of gettersOf(prototype)) found.add(key);
    keys = [...found];
    keysByChunk.set(chunk, keys);
  }
  return keys;
}

function gettersOf(prototype: object | null): string[] {
  const parent: object | null = prototype && Object.getPrototypeOf(prototype);
  if (!parent) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(([, { get }]) => get);
  return [...own.map(([key]) => key), ...gettersOf(parent)];
}

function viewOf(chunk: Chunk, side: number, objectColumn: string, demand: Demand, viewer: Viewer): View {
  const { rows } = chunk;
  const out: unknown[] = [];
  const column = (name: string, values: readonly unknown[]): ColumnView & Field => {
    if (demand.mixed.includes(name.toLowerCase())) return { name, type: OBJECT };
    const known = chunk.fields.find((field) => field.name === name)?.type;
    return { name, ...viewer.column(values, `${side}.${JSON.stringify(name)}`, known) };
  };
  const bare = !rows.some(isRecord) && rows.some((row) => row !== null && row !== undefined);
  if (bare) {
    const value = column("value", rows);
    const table = chunkOf({ fields: [{ name: "value", type: value.type }], scalar: true }, out);
    return { table, fill: () => rows.forEach((row) => void out.push(converted(value, row))) };
  }
  const named = demand.columns[side];
  const columns = [...new Set(demand.all ? [...keysOf(chunk), ...named] : named)].map((name) => {
    const values = rows.map((row) => (isRecord(row) ? getField(row, name) : name === "value" ? row : null));
    return { ...column(name, values), values };
  });
  const fields = [...columns.map(({ name, type }) => ({ name, type })), { name: objectColumn, type: OBJECT }];
  function fill(): void {
    for (let i = 0; i < rows.length; i++) {
      const row: Row = {};
      for (const view of columns) setField(row, view.name, converted(view, view.values[i]));
      row[objectColumn] = rows[i] ?? null;
      out.push(row);
    }
  }
  return { table: chunkOf({ fields, scalar: false }, out), fill };
}

/** Builds a step over views of its inputs' objects. */
export function bindToObjects(draft: Draft, chunks: readonly Chunk[], first: Demand): Bound {
  let attempts = 0;
  let reported: RowcastError | undefined;
  let last: RowcastError | undefined;

  function attempt(demand: Demand, earlier?: string): Bound | undefined {
    const viewer = new Viewer(demand);
    const views = chunks.map((chunk, side) =>
      viewOf(chunk, side, OBJECT_COLUMNS[isJoin(draft.step) ? side : 0], demand, viewer),
    );
    const sides = views.map(({ table }) => table);
    let plan: Plan;
    try {
      plan = draft.build(sides);
    } catch (error) {
      if (!isAboutColumns(error) && !(error instanceof RowcastError && error.code === "OPAQUE_VALUE")) throw error;
      const unknown = error.code === "UNKNOWN_COLUMN";
      const fault = unknown ? error.message.slice(0, error.message.indexOf('".')) : error.message;
      if (fault === earlier || ++attempts > MAX_ATTEMPTS) return undefined;
      if (!unknown) reported ??= error;
      last = error;
      for (const revised of revisions(error, demand, chunks, viewer)) {
        const bound = attempt(revised, fault);
        if (bound) return bound;
      }
      return undefined;
    }
    if (!demand.all && needsAllColumns(plan)) return attempt({ ...demand, all: true });
    // A new column must not silently replace a key that the view left out.
    const hidden = chunks.length === 1 ? overwritten(plan, sides[0], chunks[0]) : [];
    if (hidden.length > 0) return attempt({ ...demand, columns: [[...demand.columns[0], ...hidden]] });
    for (const { fill } of views) fill();
    return { plan, sides, viewer, demand };
  }

  const bound = attempt(first);
  if (bound) return bound;
  throw reported ?? last;
}

/** The columns that a step adds to its objects, although some have that key already. */
function overwritten({ fields }: Plan, view: Plan, { rows }: Chunk): string[] {
  const names = fields.map(({ name }) => name);
  if (!names.includes(OBJECT_COLUMNS[0])) return [];
  const added = names.filter((name) => !findField(view.fields, name));
  return added.filter((name) => rows.some((row) => isRecord(row) && getField(row, name) !== null));
}

/** A filter over every column, such as `dropNulls()`, names none. */
export function needsAllColumns(plan: Plan): boolean {
  return someNode(plan, (node) => node.kind === "filter" && columnsOf(node.predicate).has(OBJECT_COLUMNS[0]));
}

/** Alternative views of the objects, one of which may avoid the error. */
function* revisions(error: RowcastError, demand: Demand, chunks: readonly Chunk[], viewer: Viewer): Generator<Demand> {
  const { column, code } = error;
  if (code === "UNKNOWN_COLUMN" && column !== undefined) {
    if (!error.message.startsWith("No column")) return yield { ...demand, fields: [...demand.fields, column] };
    // Keys that differ only by case come together, or a later name would be taken for the first of them.
    const spellings = (chunk: Chunk): readonly string[] => {
      const keys = keysOf(chunk).filter((key) => key.toLowerCase() === column.toLowerCase());
      return keys.length > 0 ? keys : [column];
    };
    for (const sides of chunks.length === 1 ? [[0]] : [[0], [1], [0, 1]]) {
      const columns = demand.columns.map((names, i) =>
        sides.includes(i) ? [...names, ...spellings(chunks[i])] : names,
      );
      yield { ...demand, columns };
    }
    return;
  }
  if (code === "OPAQUE_VALUE" && !demand.instances) yield { ...demand, instances: true };
  if (code === "DUPLICATE_COLUMN") return;
  if (chunks.length > 1 && column !== undefined && /on the left of/.test(error.message))
    yield { ...demand, mixed: [...demand.mixed, column.toLowerCase()] };
  for (const path of viewer.structs) yield { ...demand, dictionaries: [...demand.dictionaries, path] };
}
