import type { WriteResult } from "../../../../types/options.js";
import { RowcastError } from "../../../errors/error.js";
import { commitFolder } from "../../../files/commit/folder.js";
import { isVisible } from "../../../files/store/store.js";
import type { Plan } from "../../../plan/nodes.js";
import { STRING } from "../../../schema/data-type.js";
import type { WriteRequest } from "../../backend.js";
import { commitOf } from "../../commit-request.js";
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
  const { partitionBy = [] } = options;
  const output = outputOf(format, plan.fields, options, builder.renderer.sql);
  const select = async (): Promise<string> => builder.finish(await lower(), output.item);
  const destination = (path: string): Destination => ({
    source: format,
    path,
    mode: "SAVE_MODE_APPEND",
    partitioningColumns: partitionBy,
    options: output.options,
  });
  const commit = commitOf(plan, request, run, (source) => describeFiles(query, source));
  if (!(await query.storage.shares(path)))
    return { rows: await writeRemotely(query, { plan, request, target: commit, select, destination }) };

  let rows = 0;
  const written = await commitFolder(path, commit, async (staging) => {
    rows = await runWrite(query, await select(), destination(sharedPath(staging.path)), run.signal);
    // Spark does not name the parts that it wrote. The commit checks that the staging folder was never cleared.
    const parts = (await staging.store.list(staging.path)).map(({ name }) => name).filter(isVisible);
    if (rows === 0 || parts.length > 0) return parts;
    const message = `Spark wrote ${staging.path}, but this process does not see it there. Connect with sharedStorage: false.`;
    throw new RowcastError("STORAGE_FAILED", message, { file: path });
  });
  return { rows: written ? rows : 0 };
}

/** Whether the session's `overwrite` replaces only the partitions that a job writes. */
export async function overwritesDynamically(query: Query): Promise<boolean> {
  const fields = ["key", "value"].map((name) => ({ name, type: STRING }));
  const [{ value }] = await query.rows<{ value: string }>("SET spark.sql.sources.partitionOverwriteMode", fields);
  return value.toLowerCase() === "dynamic";
}
