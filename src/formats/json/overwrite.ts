import { RowcastError } from "../../errors/error.js";
import type { ScanNode } from "../../plan/nodes.js";
import { childTypes, type DataType } from "../../schema/data-type.js";

/** Refuses to overwrite JSON whose objects or arrays were read as text, since they would be written back as strings. */
export function requireNoMixedJson({ source, fields }: ScanNode, output: string): void {
  const column = source.format === "json" ? fields.find(({ type }) => holdsAnyJson(type))?.name : undefined;
  if (column === undefined) return;
  const message = `Overwriting ${output} would turn the objects or arrays of "${column}" into strings, since no one type holds its values. Pass a schema that holds them, write elsewhere, or pass dropUndeclared: true.`;
  throw new RowcastError("UNDECLARED_COLUMNS", message, { column, file: output });
}

export function holdsAnyJson(type: DataType): boolean {
  return type.kind === "string" ? type.anyJson === true : childTypes(type).some(holdsAnyJson);
}
