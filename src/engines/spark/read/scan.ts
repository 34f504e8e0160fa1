import { noteScan } from "../../../files/commit/cached-inputs.js";
import { type BadRow, badRowError } from "../../../formats/rows/fault.js";
import { openRejects } from "../../../formats/rows/rejects.js";
import { withFileColumn } from "../../../formats/rows/source.js";
import type { ScanNode } from "../../../plan/nodes.js";
import { LONG, STRING } from "../../../schema/data-type.js";
import { failureOf } from "../connect/failure.js";
import type { Query } from "../query.js";
import { literalSql } from "../syntax.js";
import { badRows, fittingRows, type Group, type Located } from "./checked.js";
import { listSource } from "./listing.js";
import { READERS } from "./readers.js";

const LOCATED = [
  { name: "file", type: STRING },
  { name: "line", type: LONG },
  { name: "record", type: STRING },
];

async function* faults(query: Query, group: Group, limit = ""): AsyncGenerator<BadRow[]> {
  for await (const batch of query.batches(badRows(await group.rows(true)) + limit, {
    fields: LOCATED,
    scalar: false,
  })) {
    const explained: BadRow[] = [];
    for (const row of batch) explained.push(await group.explain(row as Located));
    yield explained;
  }
}

/** An expression that stops the job. Only then is the first bad row looked for, with its line. */
function stopping(query: Query, group: Group): string {
  const mark = `bad row in source ${query.diagnoses.length}.`;
  query.diagnoses.push(async (error) => {
    if (!failureOf(error)?.find("USER_RAISED_EXCEPTION")?.message.includes(mark)) return;
    for await (const [first] of faults(query, group, " LIMIT 1")) throw badRowError(first, group.unit);
  });
  return `raise_error('${mark}')`;
}

/** A SELECT of the checked rows of files. With `rejects`, the bad rows are written out first, unless it is a `dryRun`. */
export async function lowerScan(
  query: Query,
  { source, fields, declared }: ScanNode,
  dryRun: boolean,
): Promise<string> {
  const { options } = source;
  const listed = await listSource(query, source.paths);
  noteScan(query.run, source, listed);
  const files = withFileColumn(listed, source);
  const groups = await READERS[source.format].groups(query, files, {
    fields,
    declared,
    options,
    signal: query.run.signal,
  });
  const reject = dryRun ? undefined : await openRejects({ source, fields }, files, query.run);
  if (reject) for (const group of groups) for await (const rows of faults(query, group)) await reject(rows);
  const selects: string[] = [];
  for (const group of groups) {
    selects.push(
      fittingRows(await group.rows(false), options.rejects === undefined ? stopping(query, group) : "false"),
    );
  }
  const nothing = `SELECT ${fields.map(({ type }) => literalSql(null, type)).join(", ") || "TRUE"} WHERE false`;
  return selects.map((select) => `(${select})`).join(" UNION ALL ") || nothing;
}
