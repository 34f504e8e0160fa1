import { exactScanner, exactTester, type Scanner } from "../../engines/generated-check.js";
import { RowcastError } from "../../errors/error.js";
import type { Intake } from "../../schema/check.js";
import { childTypes, containsKind, type DataType, type Field, type Layout } from "../../schema/data-type.js";
import { LayoutInference } from "../../schema/layout-inference.js";
import type { Typed } from "./draft.js";

/** How many rows are read before the first plan is built on their types. */
export const SAMPLE_ROWS = 1000;
/** After this many rows that changed nothing, a generated test for the layout pays for itself. */
const STABLE_ROWS = 32;

/** The types of rows that come from JavaScript without a schema. They only widen. */
export class SchemaInference extends LayoutInference {
  private exact: ((row: unknown) => boolean) | undefined;
  private scan: Scanner | undefined;
  private current: Layout | undefined;
  private unchanged = 0;

  /** `input` is the row that a closure made it from. */
  observe(row: unknown, input?: unknown): void {
    if (this.exact?.(row)) return;
    if (this.add(row, input)) {
      this.current = undefined;
      this.exact = undefined;
      this.scan = undefined;
      this.unchanged = 0;
    } else if (!this.exact && ++this.unchanged >= STABLE_ROWS && this.decided) this.exact = exactTester(this.layout());
  }

  /** Observes the first `count` rows. With `whileExact`, it stops at the first that would have to be padded. */
  observeAll(rows: readonly unknown[], count = rows.length, whileExact = false): void {
    for (let i = 0; i < count; i++) {
      if (this.exact) this.scan ??= exactScanner(this.layout());
      if (this.scan) i = this.scan(rows, i, count);
      if (i < count) this.observe(rows[i]);
      if (whileExact && (this.ragged || this.instances)) return;
    }
  }

  /** The same object until a type widens. */
  override layout(): Layout {
    this.current ??= super.layout();
    return this.current;
  }
}

/** The caller's own row for each copy that padding made, where a Standard Schema will ask for it. */
export const unpadded = new WeakMap<object, unknown>();

/** How rows are padded to their inferred layout. */
export function paddingOf(need: Typed): Intake {
  const onCopy = (copy: unknown, row: unknown): void => {
    if (need.validated && typeof copy === "object" && copy !== null) unpadded.set(copy, row);
  };
  return { origin: need.origin, declared: false, onCopy };
}

/** Refuses what only the memory engine can hold. */
export function requirePortable(fields: readonly Field[], engine: string): void {
  if (engine === "memory") return;
  const hasEmptyStruct = (type: DataType): boolean =>
    (type.kind === "struct" && type.fields.length === 0) || childTypes(type).some(hasEmptyStruct);
  const column = fields.find(({ type }) => containsKind(type, "opaque") || hasEmptyStruct(type))?.name;
  if (column === undefined) return;
  const message = `Column "${column}" cannot go to ${engine}: no one column type describes its values (mixed types, class instances, functions or empty objects). Drop it, map it to plain data, or pass the schema argument.`;
  throw new RowcastError("OPAQUE_VALUE", message, { column });
}
