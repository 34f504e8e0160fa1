import { KeyTable } from "../../engines/memory/key-table.js";
import { GROUP_ROWS } from "../../plan/steps/groups.js";
import { arrayType, type Layout, type Row, structType } from "../../schema/data-type.js";
import { findField, getField, isRecord, setField } from "../../schema/fields.js";
import { valueKey, valueText } from "../../schema/value-key.js";
import type { GroupsNeed } from "../planning/draft.js";
import { type Chunk, Chunks, chunkOf } from "./chunks.js";
import type { Site } from "./flow.js";
import { gatherChunks } from "./gather.js";

/** How many sorted rows are read at once. */
const READ_ROWS = 2048;

/**
 * A row for each group: its key columns, and its rows as they are. If the input is sorted by the key, a group is
 * emitted as soon as the next begins.
 */
export function groupChunks(site: Site, input: Chunks, { keys, isSorted }: GroupsNeed): Chunks {
  /** The rows of the last group so far, which the next chunk may continue. */
  let unfinished: unknown[] = [];
  let layout: Layout | undefined;
  return new Chunks(function* () {
    const first = yield* input.peek(READ_ROWS);
    if (!first && unfinished.length === 0) return undefined;
    const sorted = first !== undefined && isSorted(first);
    const chunk = first && (yield* sorted ? input.next(READ_ROWS) : gatherChunks(site, input));
    layout = chunk ?? (layout as Layout);
    const last = !sorted || chunk?.last === true;
    const [columns, groups] = grouped(layout, keys, unfinished, chunk?.rows ?? [], site.objects);
    unfinished = last ? [] : ((groups.pop()?.[GROUP_ROWS] as unknown[]) ?? []);
    return Object.assign(chunkOf(columns, groups), { last, open: chunk?.open }) as Chunk;
  }, site.objects);
}

/** `earlier` rows share one key, and their array becomes that of the first group. */
function grouped(
  { fields, scalar }: Layout,
  keys: readonly string[],
  earlier: unknown[],
  rows: readonly unknown[],
  objects: boolean,
): [Layout, Row[]] {
  const names = keys.map((key) => findField(fields, key)?.name ?? key);
  const read = (row: unknown, name: string): unknown =>
    scalar || (objects && !isRecord(row)) ? row : getField(row as Row, name);
  const table = new KeyTable();
  const groups: Row[] = [];
  const groupOf = (row: unknown, start: unknown[] | undefined): unknown[] => {
    const slot = table.add(
      names.length === 1 ? valueKey(read(row, names[0])) : names.map((name) => valueText(read(row, name))).join(),
    );
    if (slot === groups.length) {
      const group: Row = { [GROUP_ROWS]: start ?? [] };
      // As in Spark, the key of a group is never -0.
      for (const name of names) setField(group, name, read(row, name) === 0 ? 0 : read(row, name));
      groups.push(group);
    }
    return groups[slot][GROUP_ROWS] as unknown[];
  };
  if (earlier.length > 0) groupOf(earlier[0], earlier);
  for (const row of rows) groupOf(row, undefined).push(row);
  const members = { name: GROUP_ROWS, type: arrayType(scalar ? fields[0].type : structType(fields)) };
  return [{ fields: [members, ...fields.filter(({ name }) => names.includes(name))], scalar: false }, groups];
}
