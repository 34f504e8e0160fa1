import { exactTester } from "../../engines/generated-check.js";
import { type Prepared, prepare } from "../../engines/memory/index.js";
import { RowcastError } from "../../errors/error.js";
import type { Plan } from "../../plan/nodes.js";
import { childTypes, containsKind, type DataType, type Row } from "../../schema/data-type.js";
import { rememberDecimals, withDecimalText } from "../../schema/decimal-text.js";
import { isPlainObject } from "../../schema/fields.js";
import { widenRecord } from "../../schema/infer.js";
import type { Draft } from "./draft.js";

// Over a small array, planning costs more than the rows do. So plans are kept, as a database keeps prepared statements:
// by the layout of the rows, and then by the name and arguments of each step.

const MAX_ROWS = 256;
const MAX_STEPS = 8;
const MAX_LAYOUTS = 16;
/** How many different steps are kept after one plan. */
const MAX_BRANCHES = 32;

interface Entry {
  /** Over no rows. */
  readonly plan: Plan;
  readonly next: Map<string, Entry>;
  /** False if the plan cannot be prepared. */
  run?: Prepared | false;
}

const layouts: { readonly fits: (row: unknown) => boolean; readonly hasArrays: boolean; readonly entry: Entry }[] = [];

/** Spelling a key, and hashing the new text, would take a quarter of a small pipeline's time. */
const recentKeys: { readonly call: readonly unknown[]; readonly key: string | undefined }[] = [];

/** The key of a step whose arguments are all plain data. */
export function stepKey(call: readonly unknown[]): string | undefined {
  for (const recent of recentKeys) if (sameItems(recent.call, call)) return recent.key;
  const key = spelt(call);
  // An object may be changed before the next call.
  if (call.every((part) => typeof part !== "object"))
    recentKeys.length = Math.min(recentKeys.unshift({ call, key }), MAX_STEPS);
  return key;
}

function sameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return a.length === b.length;
}

function spelt(call: readonly unknown[]): string | undefined {
  try {
    return JSON.stringify(call);
  } catch {
    return undefined;
  }
}

/** Whether the draft's steps are known to suit its rows. */
export function isPrepared(draft: Draft): boolean {
  return entryOf(draft, MAX_STEPS) !== undefined;
}

/** The draft's rows, if a kept plan gives them. */
export function preparedRows(draft: Draft): unknown[] | undefined {
  const entry = draft.key === undefined ? undefined : entryOf(draft, MAX_STEPS);
  if (!entry) return undefined;
  entry.run ??= prepare(entry.plan) ?? false;
  let source = draft;
  while (source.inputs.length > 0) source = source.inputs[0];
  return entry.run ? rememberDecimals(entry.run(arrayOf(source) as readonly unknown[]), entry.plan) : undefined;
}

function arrayOf({ needs, backend }: Draft): readonly unknown[] | undefined {
  return backend.name === "memory" && (needs?.kind === "array" || needs?.kind === "rows") ? needs.array : undefined;
}

function entryOf(draft: Draft, steps: number): Entry | undefined {
  const { key, inputs } = draft;
  if (inputs.length === 0) return sourceEntry(arrayOf(draft), draft.objects);
  const parent = key === undefined || steps === 0 ? undefined : entryOf(inputs[0], steps - 1);
  if (!parent || key === undefined) return undefined;
  let entry = parent.next.get(key);
  if (entry) return entry;
  try {
    entry = { plan: draft.build([parent.plan]), next: new Map() };
  } catch (error) {
    if (error instanceof RowcastError) return undefined;
    throw error;
  }
  if (parent.next.size === MAX_BRANCHES) parent.next.clear();
  parent.next.set(key, entry);
  return entry;
}

/** Only for rows that all have the layout which the first one shows, so that inference would find the same. */
function sourceEntry(rows: readonly unknown[] | undefined, objects: boolean | undefined): Entry | undefined {
  if (!rows || rows.length === 0 || rows.length > MAX_ROWS) return undefined;
  const first = rows[0];
  const known = layouts.find(({ fits }) => fits(first)) ?? added(first);
  if (!known || (objects && Object.getOwnPropertySymbols(first).length > 0)) return undefined;
  const { fits, hasArrays, entry } = known;
  for (let i = 1; i < rows.length; i++) if (!fits(rows[i])) return undefined;
  if (hasArrays && !isDefinite(widenRecord(undefined, first as Row))) return undefined;
  return withDecimalText(entry.plan, rows) === entry.plan ? entry : undefined;
}

function added(row: unknown): (typeof layouts)[number] | undefined {
  if (!isPlainObject(row)) return undefined;
  const type = widenRecord(undefined, row);
  const { fields } = type;
  const distinct = new Set(fields.map(({ name }) => name.toLowerCase())).size === fields.length;
  const fits = distinct && isDefinite(type) ? exactTester({ fields, scalar: false }) : undefined;
  if (!fits?.(row)) return undefined;
  const entry = { plan: { kind: "local", fields, scalar: false, rows: [] }, next: new Map() } as const;
  layouts.length = Math.min(layouts.unshift({ fits, hasArrays: containsKind(type, "array"), entry }), MAX_LAYOUTS);
  return layouts[0];
}

/** No null or empty array leaves a part of the type open. */
function isDefinite(type: DataType): boolean {
  return !type.nullable && type.kind !== "null" && type.kind !== "map" && childTypes(type).every(isDefinite);
}
