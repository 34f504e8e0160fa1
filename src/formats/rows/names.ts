import { suggestion } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";
import type { Field } from "../../schema/data-type.js";

const MAX_LISTED = 20;

/** Two names bind if their keys are equal: case, outer spaces and the way accents are stored do not count. */
export function nameKey(name: string): string {
  return name.trim().normalize().toLowerCase();
}

/** The indexes of the names that bind to `name`. An exact match excludes the others. */
export function nameFinder(names: readonly string[]): (name: string) => readonly number[] {
  const byKey = new Map<string, number[]>();
  for (const [index, name] of names.entries()) {
    const key = nameKey(name);
    if (!byKey.get(key)?.push(index)) byKey.set(key, [index]);
  }
  return (name) => {
    const found = byKey.get(nameKey(name)) ?? [];
    const exact = found.filter((index) => names[index] === name);
    return exact.length > 0 ? exact : found;
  };
}

export function missingColumn(file: string, column: string, names: readonly string[], fix: string): RowcastError {
  const shown = names.slice(0, MAX_LISTED).map((name) => JSON.stringify(name.slice(0, 60)));
  const listed = shown.join(", ") + (names.length > MAX_LISTED ? ", ..." : "");
  const message = `${file} has no column "${column}".${suggestion(column, names)} Its columns are: ${listed}. ${fix}`;
  return new RowcastError("MISSING_COLUMN", message, { file, column });
}

/** One field for each name, in the order of first appearance. `merge` chooses the type where a name repeats. */
export function unionByName(fields: readonly Field[], merge = (first: Field, _: Field): Field => first): Field[] {
  const union = new Map<string, Field>();
  for (const field of fields) {
    const earlier = union.get(nameKey(field.name));
    union.set(nameKey(field.name), earlier ? merge(earlier, field) : field);
  }
  return [...union.values()];
}
