// flechette trusts its input: it reads a cut stream as a short table, and allocates whatever a length claims.
import { RowcastError } from "../../errors/error.js";

const FILE_MARK = "ARROW1";
const CONTINUATION = -1;

/** The vectors and tables in a flatbuffer table, by their slots in its vtable. A vector of tables holds their shape. */
interface Shape {
  [slot: number]: Shape | [Shape?];
}

// From Arrow's Schema.fbs, Message.fbs and File.fbs.
const FIELD: Shape = { 16: [] };
FIELD[14] = [FIELD];
const FIELD_SLOTS = { name: 4, typeId: 8, type: 10 };
const DECIMAL = { typeId: 7, scaleSlot: 6 };
const SCHEMA: Shape = { 6: [FIELD], 8: [] };
const BATCH: Shape = { 6: [], 8: [], 12: [] };
const HEADERS: readonly Shape[] = [{}, SCHEMA, { 6: BATCH }, BATCH];
const MESSAGE = { type: 6, header: 8, bodyLength: 10, metadata: 12 };
const FOOTER: Shape = { 6: SCHEMA, 8: [], 10: [], 12: [] };
const FOOTER_BLOCKS = { slots: [8, 10], size: 24 };

/** The buffers of one column in one batch. */
export interface Buffers {
  readonly length: number;
  readonly nullCount: number;
  readonly validity?: Uint8Array;
  readonly values?: ArrayLike<unknown>;
  readonly offsets?: ArrayLike<number | bigint>;
  readonly children?: readonly Buffers[];
  readonly dictionary?: { readonly data: readonly Buffers[] };
}

/**
 * Throws unless the bytes are one file with its footer, or one stream with its end marker, and their metadata is valid.
 */
export function requireWhole(bytes: Uint8Array): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const target = (at: number): number => at + view.getUint32(at, true);
  const fieldAt = (table: number, slot: number): number => {
    const vtable = table - view.getInt32(table, true);
    const offset = slot < view.getUint16(vtable, true) ? view.getUint16(vtable + slot, true) : 0;
    return offset && table + offset;
  };
  const itemsAt = (field: number, size: number): number[] => {
    const count = field && view.getUint32(target(field), true);
    if (count * size > bytes.length) throw new Error("Its metadata is damaged");
    return Array.from({ length: count }, (_, i) => target(field) + 4 + i * size);
  };
  /** flechette fails on a negative scale, even in a column that is not read. */
  function checkScale(field: number): void {
    const typeId = fieldAt(field, FIELD_SLOTS.typeId);
    if (!typeId || bytes[typeId] !== DECIMAL.typeId) return;
    const scale = fieldAt(target(fieldAt(field, FIELD_SLOTS.type)), DECIMAL.scaleSlot);
    if (!scale || view.getInt32(scale, true) >= 0) return;
    const name = itemsAt(fieldAt(field, FIELD_SLOTS.name), 1).map((at) => bytes[at]);
    const column = new TextDecoder().decode(Uint8Array.from(name));
    const message = `The Arrow field "${column}" is a decimal with a negative scale, which cannot be read. Cast it to a scale of 0.`;
    throw new RowcastError("UNSUPPORTED", message, { column });
  }
  function checkTable(table: number, shape: Shape): void {
    if (shape === FIELD) checkScale(table);
    for (const [slot, part] of Object.entries(shape)) {
      const field = fieldAt(table, Number(slot));
      if (Array.isArray(part)) for (const item of itemsAt(field, 4)) part[0] && checkTable(target(item), part[0]);
      else if (field) checkTable(target(field), part);
    }
  }
  /** Returns the offset of the next message. */
  function checkMessage(at: number): number {
    if (view.getInt32(at, true) !== CONTINUATION) throw new Error("A message has no start marker");
    const table = target(at + 8);
    const [type, body] = [fieldAt(table, MESSAGE.type), fieldAt(table, MESSAGE.bodyLength)];
    checkTable(table, { [MESSAGE.header]: HEADERS[type && bytes[type]] ?? {}, [MESSAGE.metadata]: [] });
    return at + 8 + view.getUint32(at + 4, true) + (body && Number(view.getBigUint64(body, true)));
  }

  const marked = (part: Uint8Array): boolean => String.fromCharCode(...part) === FILE_MARK;
  if (marked(bytes.subarray(0, FILE_MARK.length))) {
    if (!marked(bytes.subarray(-FILE_MARK.length))) throw new Error("It has no footer");
    const end = bytes.length - FILE_MARK.length - 4;
    const footer = target(end - view.getUint32(end, true));
    checkTable(footer, FOOTER);
    for (const slot of FOOTER_BLOCKS.slots)
      for (const block of itemsAt(fieldAt(footer, slot), FOOTER_BLOCKS.size))
        checkMessage(Number(view.getBigUint64(block, true)));
    return;
  }
  let at = 0;
  while (at + 8 <= bytes.length && view.getUint32(at + 4, true) !== 0) at = checkMessage(at);
  if (at + 8 > bytes.length) throw new Error("It has no end marker");
  if (at === 0 || at + 8 < bytes.length) throw new Error("It is not one whole stream");
}

/** Throws if a column claims more values than its buffers hold. */
export function requireBacked({ length, nullCount, validity, values, offsets, children, dictionary }: Buffers): void {
  const bits = (buffer: ArrayLike<unknown>): number => buffer.length * 8;
  let backed = !(validity && nullCount > 0 && bits(validity) < length);
  if (offsets) {
    const end = (children?.[0] ?? values)?.length ?? 0;
    backed &&= offsets.length >= length;
    for (let i = 0; backed && i < Math.min(length + 1, offsets.length); i++)
      backed = offsets[i] >= 0 && offsets[i] <= end;
  } else if (values) backed &&= (values instanceof Uint8Array ? bits(values) : values.length) >= length;
  if (!backed) throw new Error("A column is longer than its buffers");
  for (const part of children ?? dictionary?.data ?? []) requireBacked(part);
}
