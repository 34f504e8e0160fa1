// What each write mode does with the files that a folder already holds.
import type { WriteMode } from "../../../types/options.js";
import { Fault } from "../../formats/rows/fault.js";
import { partitionValue } from "../../formats/rows/partitions.js";
import type { FileFormat } from "../../plan/nodes.js";
import { type Field, withNullable } from "../../schema/data-type.js";
import { textKeyer } from "../../schema/key.js";
import { partitionsOf } from "../partition-names.js";
import { isVisible } from "../store/store.js";
import { foreignFiles, outputExists, requireSameLayout, roleOf } from "./contents.js";
import { SUCCESS } from "./journal.js";

export interface Target {
  readonly format: FileFormat;
  readonly mode: WriteMode;
  readonly partitionBy: readonly Field[];
}

export function overwrites(mode: WriteMode | undefined): boolean {
  return mode === "overwrite" || mode === "overwritePartitions";
}

/**
 * The names that a write of the parts `added` removes, or `undefined` if the write is to be ignored. It throws if the
 * mode forbids the write. A file that the job reads may be removed whatever its name.
 */
export function namesToRemove(
  folder: string,
  present: readonly string[],
  added: readonly string[],
  target: Target,
  isInput: (name: string) => boolean,
): string[] | undefined {
  const { mode, format, partitionBy } = target;
  const names = present.filter((name) => roleOf(name) !== "ignored");
  if (names.length === 0) return [];
  if (mode === "ignore") return undefined;
  if (mode === "error") throw outputExists(folder);
  if (mode !== "overwrite") {
    const columns = partitionBy.map(({ name }) => name);
    requireSameLayout(folder, names.filter(isVisible), format, columns);
  }
  const removed = names.filter(replacedBy(added, target));
  const foreign = removed.filter((name) => roleOf(name) === "foreign" && !isInput(name));
  if (foreign.length > 0) throw foreignFiles(folder, foreign);
  return removed.filter((name) => name !== SUCCESS);
}

/** Returns whether the new parts take the place of a file. */
export function replacedBy(added: readonly string[], { mode, partitionBy }: Target): (name: string) => boolean {
  if (mode !== "overwritePartitions" || partitionBy.length === 0) return () => overwrites(mode);
  const written = new Set(added.filter(isVisible).map((name) => partitionKey(name, partitionBy)));
  return (name) => written.has(partitionKey(name, partitionBy));
}

/** Partitions are compared by value, since tools spell one value in several ways, as `month=1` and `month=01`. */
function partitionKey(name: string, columns: readonly Field[]): string {
  const file = { path: name, partitions: partitionsOf(name) };
  const values = columns.map((column) => partitionValue(file, { ...column, type: withNullable(column.type) }));
  if (values.some((value) => value === undefined || value instanceof Fault))
    return `?${JSON.stringify(file.partitions)}`;
  return values.map((value, i) => textKeyer(columns[i].type)(value)).join();
}
