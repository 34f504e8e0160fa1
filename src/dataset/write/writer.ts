import type { CsvWriteOptions, WriteResult } from "../../../types/options.js";
import { RowcastError } from "../../errors/error.js";
import { requireDelimiter } from "../../formats/csv/write.js";
import { FORMATS } from "../../formats/table.js";
import { checkedOptions, invalidArgument, type OptionRules } from "../../plan/arguments.js";
import type { FileFormat, Plan } from "../../plan/nodes.js";
import { optimize } from "../../plan/rewrites/index.js";
import { childTypes, type Field } from "../../schema/data-type.js";
import { requireDistinctNames, requireField } from "../../schema/fields.js";
import { ACTION_OPTIONS, watched, withPlan } from "../actions/run.js";
import { defaultBackend } from "../backends.js";
import { movedTo } from "../planning/cross-engine.js";
import type { Draft } from "../planning/draft.js";
import { matchedToFolder } from "./append.js";

export function writeOptions(format: FileFormat): OptionRules {
  return {
    ...ACTION_OPTIONS,
    mode: ["error", "overwrite", "overwritePartitions", "append", "ignore"],
    dropUndeclared: "boolean",
    ...FORMATS[format].writeOptions,
  };
}

type Write = (path: string, options?: CsvWriteOptions) => Promise<WriteResult>;

export class Writer implements Record<FileFormat, Write> {
  constructor(private readonly draft: Draft) {}

  parquet(path: string, options?: CsvWriteOptions): Promise<WriteResult> {
    return write(this.draft, "parquet", path, options);
  }
  csv(path: string, options?: CsvWriteOptions): Promise<WriteResult> {
    return write(this.draft, "csv", path, options);
  }
  json(path: string, options?: CsvWriteOptions): Promise<WriteResult> {
    return write(this.draft, "json", path, options);
  }
  xlsx(path: string, options?: CsvWriteOptions): Promise<WriteResult> {
    return write(this.draft, "xlsx", path, options);
  }
}

/** @nodeOnly */
async function write(
  source: Draft,
  format: FileFormat,
  path: string,
  given: CsvWriteOptions | undefined,
): Promise<WriteResult> {
  if (typeof path !== "string" || path === "") throw invalidArgument("The path to write", "a string", path);
  const options = checkedOptions(given, writeOptions(format), `write.${format}`);
  requireDelimiter(options);
  const draft = source.backend.name === "memory" ? movedTo(defaultBackend, source) : source;
  return watched(options, async (run) => {
    const { mode, requireUnchanged } = await draft.backend.prepareWrite({ format, path, options }, run);
    if (mode === undefined) return { rows: 0 };
    const result = await withPlan(draft, run, async (plan) => {
      const partitionBy = partitionColumns(plan, options.partitionBy ?? []);
      const request = { format, path, options: { ...options, mode, partitionBy }, requireUnchanged };
      const keepsParts = mode === "append" || (mode === "overwritePartitions" && partitionBy.length > 0);
      const rows = keepsParts ? await matchedToFolder(draft.backend, plan, request, run) : plan;
      return draft.backend.write(optimize(rows), request, run);
    });
    run.report?.({ rows: result.rows, fraction: 1 });
    return result;
  });
}

export function partitionColumns({ fields }: Plan, names: readonly string[]): string[] {
  const partitions = names.map((name) => requireField(fields, name));
  requireDistinctNames(partitions, "Name each column once in partitionBy.");
  requireColumns(fields);
  if (partitions.length === fields.length)
    throw new RowcastError("INVALID_ARGUMENT", "partitionBy must leave at least one column for the files.");
  const column = partitions.find(({ type }) => type.kind === "binary" || childTypes(type).length > 0)?.name;
  if (column !== undefined)
    throw new RowcastError(
      "TYPE_MISMATCH",
      `Column "${column}" cannot name a folder. Partition by text, a number, a boolean or a time.`,
      { column },
    );
  return partitions.map(({ name }) => name);
}

export function requireColumns(fields: readonly Field[]): void {
  if (fields.length === 0)
    throw new RowcastError(
      "INVALID_ARGUMENT",
      "There are no rows to take the columns from. Pass the schema argument to write an empty file.",
    );
}
