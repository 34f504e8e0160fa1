import { posix } from "node:path";
import type { QueryControl, RemoteStream, StartedQuery, StreamBackend, StreamSource } from "../../streams.js";
import { sparkDialect } from "../dialect.js";
import { clusterPath } from "../storage.js";
import { readLines, writeLine } from "./checkpoint-files.js";
import { refusalError } from "./failure.js";
import type { Host } from "./host.js";
import { requireValidStart } from "./preflight.js";
import { checkedRecords } from "./records.js";
import { recordsOf } from "./source.js";
import { Supervisor } from "./supervisor.js";

const DESCRIPTOR = "rowcast/query";

/** Runs streams as Structured Streaming queries. */
export class SparkStreams implements StreamBackend {
  constructor(private readonly host: Host) {}

  locate(path: string): string {
    const place = clusterPath(path.replace(/^file:\/+/, "/"));
    return (place.startsWith("/") ? posix.normalize(place) : place).replace(/\/+$/, "");
  }

  async sample(source: StreamSource, count: number, signal: AbortSignal): Promise<unknown[]> {
    const query = this.host.query({ signal });
    try {
      const rows = checkedRecords(await recordsOf(query, source, {}));
      const columns = source.fields.map((_, i) => `f${i}`);
      return await query.rows(
        `SELECT ${columns} FROM (${rows}) WHERE ${sparkDialect.noPushdown("bad IS NULL")} LIMIT ${count}`,
        source.fields,
      );
    } catch (error) {
      throw refusalError(error, { source });
    }
  }

  async descriptor(checkpoint: string, signal: AbortSignal): Promise<string | undefined> {
    return (await readLines(this.host.query({ signal }), `${clusterPath(checkpoint)}/${DESCRIPTOR}`)).at(0);
  }

  async start(given: RemoteStream, control: QueryControl): Promise<StartedQuery> {
    const stream = { ...given, checkpoint: clusterPath(given.checkpoint) };
    const query = this.host.query({ signal: control.signal });
    const supervisor = new Supervisor(this.host, stream, control);
    try {
      await requireValidStart(query, stream);
      await supervisor.start();
      if (stream.descriptor !== undefined)
        await writeLine(query, `${stream.checkpoint}/${DESCRIPTOR}`, stream.descriptor);
      return supervisor;
    } catch (error) {
      await supervisor.stop();
      throw refusalError(error, stream);
    }
  }
}
