import { csvFields, csvHead, requireSomeTable } from "../../../files/csv/table.js";
import { jsonShape } from "../../../files/json/infer.js";
import { type DataFile, listFiles } from "../../../files/listing.js";
import { unionByName } from "../../../files/text/names.js";
import { withPartitions } from "../../../files/text/partitions.js";
import { isPinned } from "../../../files/text/pinned.js";
import type { FileSource, ScanNode } from "../../../plan/nodes.js";
import { type Field, loosened } from "../../../schema/data-type.js";
import type { Scan, Session } from "../session.js";
import { csvParts } from "./csv.js";
import { inParallel, reachable } from "./files.js";
import { jsonParts } from "./json.js";
import { describeParquet, scanParquet } from "./parquet/scan.js";
import { rejecter } from "./rejects.js";
import { scanText } from "./text.js";

/** SQL for the checked rows of a source's files. */
export async function openScan({ source, fields, declared }: ScanNode, session: Session): Promise<Scan> {
  const files = await reachable(await filesOf(source), session);
  const reject = await rejecter(source, files, session);
  const reading = { fields, declared, options: source.options, signal: session.run.signal, reject };
  if (source.format === "parquet") return scanParquet(files, reading, session);
  const parts = await (source.format === "csv" ? csvParts : jsonParts)(files, reading);
  return scanText(parts, source, reading, session);
}

/** The columns of all the files, in the order in which they first appear. */
export async function describe(source: FileSource, session: Session): Promise<readonly Field[]> {
  const { format, options } = source;
  const files = await filesOf(source);
  if (format === "parquet")
    return withPartitions(await describeParquet(await reachable(files, session), session), files, true);
  if (format === "json") {
    const fields = (await jsonShape(files, options, session.run.signal)).fields();
    const loose = fields.map(({ name, type }) => ({ name, type: loosened(type) }));
    return withPartitions(loose, files, true);
  }
  const heads = await inParallel(files, (file) => csvHead(file, options), session.run.signal);
  requireSomeTable(files, heads.some(Boolean), options);
  return withPartitions(unionByName(heads.flatMap((head) => (head ? csvFields(head) : []))), files, false);
}

async function filesOf(source: FileSource): Promise<readonly DataFile[]> {
  return isPinned(source) ? source.files : listFiles(source.paths);
}
