import { datasetOf } from "../dataset/dataset.js";
import type { Dataset } from "../dataset/defaults.js";
import { sourceDraft } from "../dataset/sources/rows.js";
import { fieldsOf } from "../schema/declare.js";
import type { Command } from "./arguments.js";
import type { Input, Terminal } from "./input.js";

export async function show(input: Input, { schema, rows, truncate }: Command, terminal: Terminal): Promise<number> {
  // Without a fixed list of files, a large one is read only as far as the rows that are shown.
  const { files: _, ...source } = input.source;
  const declared = schema !== undefined;
  const fields = declared ? fieldsOf(schema) : await input.backend.describe(source, {});
  const draft = sourceDraft(input.backend, { kind: "scan", source, fields, scalar: false, declared });
  const table = await (datasetOf(draft) as unknown as Dataset<unknown>).showString(rows, { truncate });
  terminal.out(table.trimEnd());
  return 0;
}
