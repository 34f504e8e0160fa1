import type { StreamOptions, StreamQuery } from "../../types/stream/options.js";
import type { Control, Started, StreamSink } from "../engines/streams.js";
import type { Job } from "./job.js";
import { startLocal } from "./local.js";
import { Query, warn } from "./query.js";
import { startRemote } from "./remote.js";
import { forgetsKeys } from "./state/operators.js";

/** Starts a stream on its engine. While it runs, `running` holds a function that stops it. */
export async function startQuery(
  given: Job,
  options: Partial<StreamOptions>,
  running: Set<() => Promise<void>>,
): Promise<StreamQuery> {
  const query = new Query(options);
  const watched = (sink: StreamSink): StreamSink =>
    sink.kind === "foreachBatch"
      ? { ...sink, deliver: (rows, batch) => Query.within(query, () => sink.deliver(rows, batch)) }
      : sink;
  const job: Job = { ...given, sink: watched(given.sink), sinkFor: (layout) => watched(given.sinkFor(layout)) };
  const { streams } = job.backend;
  const start = (control: Control): Promise<Started> =>
    streams ? startRemote(job, streams, control) : startLocal(job, control);
  await Query.launch(query, start, running);
  if (job.legs.some(({ operator }) => operator?.kind === "dedupe" && operator.watermark && !forgetsKeys(operator))) {
    warn(
      "dropDuplicates drops late rows, yet keeps every key for ever, since the watermark's column is not among its keys. Use dropDuplicatesWithinWatermark to forget old keys.",
    );
  }
  return query;
}
