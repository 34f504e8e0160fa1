import { checkpointMismatch } from "../../engines/checkpoint-errors.js";
import type { RowcastError } from "../../errors/error.js";
import { childTypes, type DataType, type Field } from "../../schema/data-type.js";
import type { Job } from "../job.js";

// All of this is stored, so changing it changes the checkpoint format.

/** A source or a sink. A folder has an absolute and a relative path, of which one must match. */
export interface Endpoint {
  readonly kind: string;
  readonly places: readonly string[];
}

/**
 * Identifies the query that a checkpoint belongs to. Stateless steps are left out, so that a faulty one can be
 * corrected.
 */
export interface Identity {
  readonly source: Endpoint;
  readonly operators: readonly string[];
  readonly sink: Endpoint;
}

/** A type as nested arrays of text. Null stands for a type of which only nulls have been seen. */
type Shape = string | null | readonly Shape[];
export type Columns = readonly (readonly [name: string, type: Shape])[];

export function operatorsOf({ segments }: Job): string[] {
  const list = (names: readonly string[]): string =>
    JSON.stringify([...new Set(names.map((name) => name.toLowerCase()))].sort());
  return segments.flatMap(({ operator }) => {
    if (!operator) return [];
    if (operator.kind === "watermark") return `withWatermark(${list([operator.column])}, ${operator.delay} ms)`;
    return `dropDuplicates${operator.within ? "WithinWatermark" : ""}(${operator.keys ? list(operator.keys) : ""})`;
  });
}

export function requireSameQuery(checkpoint: string, stored: Identity, now: Identity): void {
  const name = ({ kind, places }: Endpoint): string => `${kind} ${places[0]}`.trim();
  for (const end of ["source", "sink"] as const) {
    if (stored[end].kind !== now[end].kind || !stored[end].places.some((place, i) => place === now[end].places[i]))
      throw mismatch(checkpoint, `${end} is`, name(stored[end]), name(now[end]));
  }
  const [before, after] = [stored, now].map(({ operators }) => operators.join(", ") || "none");
  if (before !== after) throw mismatch(checkpoint, "watermark and dedupes are", before, after);
}

export function columnsOf(fields: readonly Field[]): Columns {
  return fields.map(({ name, type }) => [name, shapeOf(type)]);
}

/** The keys of every dedupe in turn. A key of another type would not match any stored key. */
export async function keyColumnsOf({ segments }: Job): Promise<Columns> {
  const columns: Columns[number][] = [];
  for (const segment of segments) {
    if (segment.operator?.kind !== "dedupe") continue;
    const { keys } = segment.operator;
    const fields = (await segment.plan([]))?.fields.filter(({ name }) => keys?.includes(name) ?? true) ?? [];
    const named = columnsOf(fields).map(([name, type]) => [name.toLowerCase(), type] as const);
    columns.push(...named.sort(([a], [b]) => (a < b ? -1 : 1)));
  }
  return columns;
}

/** The columns that both lists describe, or `undefined` if they disagree. */
export function sharedColumns(stored: Columns | null, now: Columns): Columns | undefined {
  return merged(stored, now) as Columns | undefined;
}

export function requireSameColumns(
  checkpoint: string,
  stored: Columns | null,
  now: Columns,
  what = "columns",
): Columns {
  const shared = sharedColumns(stored, now);
  if (shared) return shared;
  throw mismatch(checkpoint, `${what} are`, columnsText(stored ?? []), columnsText(now));
}

export function columnsText(columns: Columns): string {
  const text = (shape: Shape): string =>
    Array.isArray(shape) ? `${shape[0]}<${shape.slice(1).map(text).join(", ")}>` : String(shape);
  return `(${columns.map(([name, type]) => `${name} ${text(type)}`).join(", ")})`;
}

function shapeOf(type: DataType): Shape {
  if (type.kind === "null") return null;
  if (type.kind === "struct") return ["struct", ...columnsOf(type.fields)];
  if (type.kind === "decimal") return `decimal(${type.precision},${type.scale})`;
  if (type.kind === "array" || type.kind === "map") return [type.kind, ...childTypes(type).map(shapeOf)];
  // A file holds a number as a double, and a long as a bigint.
  return type.kind === "number" ? "double" : type.kind === "long" ? "bigint" : type.kind;
}

function merged(a: Shape, b: Shape): Shape | undefined {
  if (a === null || b === null || a === b) return a ?? b;
  if (typeof a === "string" || typeof b === "string" || a.length !== b.length) return undefined;
  const parts = a.map((part, i) => merged(part, b[i]));
  return parts.includes(undefined) ? undefined : (parts as Shape[]);
}

function mismatch(checkpoint: string, subject: string, stored: string, now: string): RowcastError {
  return checkpointMismatch(
    checkpoint,
    `The checkpoint ${checkpoint} belongs to a different query, whose ${subject} ${stored}, not ${now}. Give this query a checkpoint of its own.`,
  );
}
