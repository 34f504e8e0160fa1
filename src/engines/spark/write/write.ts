import type { WriteResult } from "../../../../types/options.js";
import { RowcastError } from "../../../errors/error.js";
import { commitFolder } from "../../../files/commit/folder.js";
import { inputsUnder } from "../../../files/commit/inputs.js";
import type { FileSource, Plan } from "../../../plan/nodes.js";
import type { Field } from "../../../schema/data-type.js";
import type { WriteRequest } from "../../backend.js";
import type { Relation } from "../../sql/relation.js";
import type { Query } from "../query.js";
import { describeFiles } from "../read/describe.js";
import { sharedPath } from "../storage.js";
import { type Destination, runWrite } from "./job.js";
import { outputOf } from "./output.js";
import { writeRemotely } from "./remote.js";

/** Writes a folder of parts. Where this process sees the folder, Spark only stages them, and they are committed from here. */
export async function writeFiles(
  query: Query,
  plan: Plan,
  request: WriteRequest,
  lower: () => Promise<Relation>,
): Promise<WriteResult> {
  const { builder, run } = query;
  const { format, path, options } = request;
  const { mode = "error", partitionBy = [] } = options;
  const output = outputOf(format, plan.fields, options, builder.renderer.sql);
  const select = async (): Promise<string> => builder.finish(await lower(), output.item);
  const destination = (path: string): Destination => ({
    source: format,
    path,
    mode: "SAVE_MODE_APPEND",
    partitioningColumns: partitionBy,
    options: output.options,
  });
  if (!(await query.storage.shares(path)))
    return { rows: await writeRemotely(query, plan, request, select, destination) };

  const describe = (source: FileSource): Promise<readonly Field[]> => describeFiles(query, source);
  const inputs =
    mode === "overwrite"
      ? await inputsUnder(path, plan, options.dropUndeclared ? undefined : describe)
      : new Set<string>();
  let rows = 0;
  const written = await commitFolder(
    path,
    { format, mode, partitionBy, inputs, signal: run.signal },
    async (staging) => {
      rows = await runWrite(query, await select(), destination(sharedPath(staging.path)), run.signal);
      if (rows === 0 || (await staging.store.list(staging.path)).length > 0) return;
      const message = `Spark wrote ${staging.path}, but this process does not see it there. Connect with sharedStorage: false.`;
      throw new RowcastError("STORAGE_FAILED", message, { file: path });
    },
  );
  return { rows: written ? rows : 0 };
}
