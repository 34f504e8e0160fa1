import { RowcastError } from "../../../errors/error.js";
import { BOOLEAN } from "../../../schema/data-type.js";
import type { Control, RemoteStream, Started, StreamBackend, StreamSource } from "../../streams.js";
import { sparkDialect } from "../dialect.js";
import type { Query } from "../query.js";
import { clusterPath } from "../storage.js";
import { refusalError } from "./failure.js";
import type { Host } from "./host.js";
import { batchOptions } from "./kafka.js";
import { exists, readLines, writeLine } from "./notes.js";
import { checkedRecords } from "./records.js";
import { recordsOf } from "./source.js";
import { Supervisor } from "./supervisor.js";

const LABEL = "rowcast/query";

/** Runs streams as Structured Streaming queries. */
export class SparkStreams implements StreamBackend {
  constructor(private readonly host: Host) {}

  async sample(source: StreamSource, count: number, signal: AbortSignal): Promise<unknown[]> {
    const query = this.host.query({ signal });
    try {
      const rows = checkedRecords(await recordsOf(query, source, {}));
      const columns = source.fields.map((_, i) => `f${i}`);
      return await query.rows(
        `SELECT ${columns} FROM (${rows}) WHERE ${sparkDialect.pinned("bad IS NULL")} LIMIT ${count}`,
        source.fields,
      );
    } catch (error) {
      throw refusalError(error, { source });
    }
  }

  async label(checkpoint: string, signal: AbortSignal): Promise<string | undefined> {
    return (await readLines(this.host.query({ signal }), `${clusterPath(checkpoint)}/${LABEL}`)).at(0);
  }

  async start(given: RemoteStream, control: Control): Promise<Started> {
    const stream = { ...given, checkpoint: clusterPath(given.checkpoint) };
    const query = this.host.query({ signal: control.signal });
    const supervisor = new Supervisor(this.host, stream, control);
    try {
      await requireSoundStart(query, stream);
      await supervisor.start();
      if (stream.label !== undefined) await writeLine(query, `${stream.checkpoint}/${LABEL}`, stream.label);
      return supervisor;
    } catch (error) {
      await supervisor.stop();
      throw refusalError(error, stream);
    }
  }
}

/** Refuses what Spark would take in silence, or report only after minutes. */
async function requireSoundStart(query: Query, { source, sink, checkpoint, label }: RemoteStream): Promise<void> {
  const mismatch = (fact: string): RowcastError => new RowcastError("CHECKPOINT_MISMATCH", fact, { file: checkpoint });
  if (!(await exists(query, `${checkpoint}/metadata`))) {
    if (label === undefined) {
      const message = `The checkpoint ${checkpoint} is damaged: its file metadata is missing. Restore the folder from a backup, or start anew with another checkpoint and output.`;
      throw new RowcastError("CHECKPOINT_DAMAGED", message, { file: checkpoint });
    }
    if (await exists(query, `${checkpoint}/commit.json`))
      throw mismatch(
        `The checkpoint ${checkpoint} was written by a stream in process, and Spark cannot go on from it. Use another checkpoint.`,
      );
    // Spark would skip as many batches as the folder already has.
    if (sink.kind === "files" && (await exists(query, `${clusterPath(sink.path)}/_spark_metadata/0`)))
      throw mismatch(
        `The folder ${sink.path} holds the output of a stream with another checkpoint. Use that checkpoint, or another folder.`,
      );
  }
  if (source.kind !== "kafka") return;
  const topic = query.table({ read: { dataSource: { format: "kafka", options: batchOptions(source.address) } } });
  await query.rows(`SELECT true FROM ${topic} LIMIT 1`, [{ name: "reached", type: BOOLEAN }]);
}
