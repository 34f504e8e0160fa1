import { resolve } from "node:path";
import type { StreamOptions, StreamQuery } from "../../types/stream/options.js";
import type { QueryControl, StartedQuery, StreamSink } from "../engines/streams.js";
import { RowcastError } from "../errors/error.js";
import { warn } from "../errors/warning.js";
import type { Job } from "./job.js";
import { startLocal } from "./local.js";
import { Query } from "./query.js";
import { startRemote } from "./remote.js";
import { forgetsKeys } from "./state/operators.js";

/** Starts a stream on its engine. While it runs, `running` holds a function that stops it. */
export async function startQuery(
  given: Job,
  options: Partial<StreamOptions>,
  running: Set<() => Promise<void>>,
): Promise<StreamQuery> {
  const { late, source } = given;
  if (late !== undefined && source.rejects !== undefined && resolve(late) === resolve(source.rejects))
    throw new RowcastError(
      "INVALID_ARGUMENT",
      `The options late and rejects both name ${late}. Give each its own file.`,
    );
  const query = new Query(options);
  const inContext = (sink: StreamSink): StreamSink =>
    sink.kind === "foreachBatch"
      ? { ...sink, deliver: (rows, batch) => Query.within(query, () => sink.deliver(rows, batch)) }
      : sink;
  const job: Job = { ...given, sink: inContext(given.sink), sinkFor: (layout) => inContext(given.sinkFor(layout)) };
  const { streams } = job.backend;
  const start = (control: QueryControl): Promise<StartedQuery> =>
    streams ? startRemote(job, streams, control) : startLocal(job, control);
  await Query.launch(query, start, running);
  if (
    job.segments.some(({ operator }) => operator?.kind === "dedupe" && operator.watermark && !forgetsKeys(operator))
  ) {
    warn(
      "dropDuplicates drops late rows, yet keeps every key for ever, since the watermark's column is not among its keys. Use dropDuplicatesWithinWatermark to forget old keys.",
    );
  }
  return query;
}
