import { readOptions } from "../dataset/sources/inputs.js";
import type { Backend } from "../engines/backend.js";
import { openBackend } from "../engines/duckdb/backend.js";
import type { DataFile } from "../files/listing.js";
import type { ListedSource } from "../formats/rows/listed-source.js";
import type { Upload, UploadSource } from "../formats/rows/source.js";
import { sourceFiles } from "../formats/sources/files.js";
import { FORMAT_NAMES, FORMATS, formatOfName } from "../formats/table.js";
import { openBytes } from "../formats/text/bytes.js";
import type { FileFormat, FileSource } from "../plan/nodes.js";
import { countPlan } from "../plan/rewrites/index.js";
import type { Field, Row } from "../schema/data-type.js";
import { type Command, usageError } from "./arguments.js";

export interface Terminal {
  out(line: string): void;
  error(line: string): void;
}

/** The files that a command works on. */
export interface Input {
  readonly backend: Backend;
  readonly source: ListedSource;
}

export async function openInput({ paths, format: given, options }: Command): Promise<Input> {
  const uploads = new Map<string, Upload>(
    paths.includes("-") ? [["-", { name: "<stdin>", content: process.stdin }]] : [],
  );
  const unopened: UploadSource = { format: given ?? "csv", paths, uploads, options: {} };
  const files = await sourceFiles(unopened);
  const format = given ?? (await formatOf(files));
  const stray = Object.keys(options).find((option) => !(option in FORMATS[format].readOptions));
  if (stray) throw usageError(`The ${stray} option does not go with ${format}.`);
  const source = {
    format,
    paths,
    uploads,
    files,
    options: readOptions(options, FORMATS[format].readOptions, "rowcast"),
  };
  return { source, backend: await openBackend() };
}

async function formatOf(files: readonly DataFile[]): Promise<FileFormat> {
  const file = files.find(({ size }) => size > 0) ?? files[0];
  if (!file) return "parquet";
  const named = formatOfName(file.path);
  if (named) return named;
  for await (const start of (await openBytes(file)).chunks) {
    const text = start.toString("latin1", 0, 256).replaceAll("\0", "");
    return FORMAT_NAMES.find((format) => FORMATS[format].signature?.test(text)) ?? "csv";
  }
  return "csv";
}

/** Checks every row against the fields, and gives the number that were kept. */
export async function countRows(backend: Backend, source: FileSource, fields: readonly Field[]): Promise<number> {
  const plan = countPlan({ kind: "scan", source, fields, scalar: false, declared: true });
  let count = 0;
  for await (const rows of backend.batches(plan, {}))
    for (const row of rows) count = Number(plan.scalar ? row : (row as Row)[plan.fields[0].name]);
  return count;
}
