import { RowcastError } from "../../errors/error.js";
import { holdsAnyJson, requireNoMixedJson } from "../../formats/json/overwrite.js";
import { requireLossless } from "../../formats/parquet/overwrite.js";
import { requireOneSheet } from "../../formats/xlsx/overwrite.js";
import type { FileFormat, FileSource, Plan, ScanNode } from "../../plan/nodes.js";
import { allNodes } from "../../plan/traverse.js";
import type { DataType, Field } from "../../schema/data-type.js";
import { type DataFile, listFiles } from "../listing.js";
import { isS3, storeFor } from "../store/index.js";
import { requireFreshCaches } from "./cached-inputs.js";
import type { Inputs } from "./input-versions.js";

export type Describe = (source: FileSource) => Promise<readonly Field[]>;

/** For each format, the check that refuses to overwrite files whose contents a read does not fully preserve. */
const LOSS_CHECKS: Readonly<Record<FileFormat, typeof requireLossless | undefined>> = {
  csv: undefined,
  json: undefined,
  parquet: requireLossless,
  xlsx: requireOneSheet,
};

/**
 * The files that a plan reads and that overwriting `path` would erase. With `describe`, it refuses to go on
 * if they have columns which the plan's schema leaves out.
 */
export async function inputsUnder(path: string, plan: Plan, describe: Describe | undefined): Promise<Inputs> {
  const output = await storeFor(path).resolve(path);
  const files = new Set<string>();
  const read = new Set<string>();
  for (const scan of allNodes(plan)) {
    if (scan.kind !== "scan") continue;
    const paths: string[] = [];
    for (const path of scan.source.paths) {
      const erased = await filesUnder(output, path);
      for (const file of erased ?? []) files.add(file.path);
      if (erased) read.add(path);
      if (erased?.length) paths.push(path);
      if (erased && describe) await LOSS_CHECKS[scan.source.format]?.(erased, output);
    }
    if (describe && paths.length > 0) requireNoMixedJson(scan, output);
    if (describe && scan.declared && paths.length > 0) {
      requireAllDeclared(
        scan,
        await describe({ ...scan.source, paths, options: { ...scan.source.options, rejects: undefined } }),
        output,
      );
    }
  }
  await requireFreshCaches(plan, read, output);
  return { files, readsOutput: read.size > 0 };
}

/** The files of an input that lie in the output, or `undefined` if the two do not overlap. */
async function filesUnder(output: string, input: string): Promise<DataFile[] | undefined> {
  // No store handles this path. It may be on HDFS, which only a cluster reads.
  if (isS3(input) !== isS3(output) || (!isS3(input) && /^(?!file:)\w{2,}:\/\//.test(input))) return undefined;
  const store = storeFor(output);
  const isWithin = (path: string, folder: string): boolean =>
    path === folder || path.startsWith(store.join(folder, "x").slice(0, -1));
  const path = await store.resolve(input);
  const inside = isWithin(path, output);
  const literalStart = path.replace(/[*?[{].*/s, "");
  if (!inside && !output.startsWith(literalStart)) return undefined;
  const listed = await listFiles([input]).catch((error) => {
    // The engine reports a missing input.
    if ((error as RowcastError).code === "FILE_NOT_FOUND") return [];
    throw error;
  });
  const files = listed.filter((file) => isWithin(file.path, output));
  return inside || files.length > 0 ? files : undefined;
}

export function requireAllDeclared({ fields, source }: ScanNode, stored: readonly Field[], output: string): void {
  const lost =
    source.options.header === false
      ? stored.slice(fields.length).map(({ name }) => name)
      : undeclared(stored, fields, "", source.options.rejects !== undefined);
  if (lost.length === 0) return;
  const message = `Overwriting ${output} would erase ${lost.map((name) => `"${name}"`).join(", ")}, which the schema leaves out. Declare them, or pass dropUndeclared: true.`;
  throw new RowcastError("UNDECLARED_COLUMNS", message, { column: lost[0], file: output });
}

function undeclared(stored: readonly Field[], declared: readonly Field[], prefix: string, rejects: boolean): string[] {
  const key = (name: string): string => name.trim().toLowerCase();
  return stored.flatMap(({ name, type }) => {
    const match = declared.find((field) => key(field.name) === key(name));
    if (!match) return [prefix + name];
    const [held, known] = [structWithin(type), structWithin(match.type)];
    if (!known) return [];
    if (held) return undeclared(held, known, `${prefix}${name}.`, rejects);
    // The fields of objects that lie among other values are not known. Without `rejects`, the read fails on those values.
    return rejects && holdsAnyJson(type) ? [`${prefix}${name}.*`] : [];
  });
}

function structWithin(type: DataType): readonly Field[] | undefined {
  if (type.kind === "array") return structWithin(type.element);
  if (type.kind === "map") return structWithin(type.value);
  return type.kind === "struct" ? type.fields : undefined;
}
