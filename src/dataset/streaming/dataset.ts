import type { Backend } from "../../engines/backend.js";
import type { Operator, StreamSource, WatermarkOperator } from "../../engines/streams.js";
import { RowcastError } from "../../errors/error.js";
import { checked } from "../../plan/arguments.js";
import { memoryBackend } from "../backends.js";
import { type Draft, draftOf } from "../planning/draft.js";
import { resolveNow } from "../planning/resolve.js";
import { sourceDraft } from "../sources/rows.js";
import { RowSteps } from "../steps/row-steps.js";
import { dedupeKeys } from "./keys.js";
import { durationOf } from "./options.js";
import { refuseDatasetMembers } from "./refusals.js";
import { Feed, StreamSegment } from "./segment.js";
import { StreamWriter } from "./writer.js";

/** What lies before the steps of the current segment. */
interface Upstream {
  readonly backend: Backend;
  readonly source: StreamSource;
  readonly segments: readonly StreamSegment[];
  readonly feed: Feed;
  readonly watermark?: WatermarkOperator | undefined;
}

/** The run-time half of `StreamDataset`, whose types and docs are in types/stream/. */
export class StreamDataset extends RowSteps {
  // Private, so that printing a stream shows no password.
  readonly #upstream: Upstream;

  private constructor(draft: Draft, upstream: Upstream) {
    super(draft);
    this.#upstream = upstream;
  }

  static from(backend: Backend, source: StreamSource): StreamDataset {
    refuseDatasetMembers(StreamDataset.prototype);
    const feed = new Feed();
    // A closure's types are always inferred in this process, but by the rules of the engine that will run it.
    const inferring = backend.streams
      ? { ...memoryBackend, name: backend.name, admit: backend.admit?.bind(backend) }
      : memoryBackend;
    const draft = sourceDraft(inferring, feed.node({ fields: source.fields, scalar: false }));
    return new StreamDataset(draft, { backend, source, segments: [], feed });
  }

  protected next(change: (draft: Draft) => Draft): this {
    return new StreamDataset(change(draftOf(this)), this.#upstream) as this;
  }

  withWatermark(column: string, delay: string): StreamDataset {
    const earlier = this.#upstream.watermark;
    if (earlier)
      throw new RowcastError(
        "INVALID_ARGUMENT",
        `A stream has one watermark, and this one's is on "${earlier.column}".`,
      );
    checked(column, "string", "The column of withWatermark");
    return this.#then({ kind: "watermark", column, delay: durationOf(delay, "The delay of withWatermark") });
  }

  distinct(): StreamDataset {
    return this.#dedupe("distinct", undefined);
  }

  dropDuplicates(keys?: unknown, options?: unknown): StreamDataset {
    if (options !== undefined)
      throw new RowcastError(
        "UNSUPPORTED",
        "On a stream, dropDuplicates takes no options: it keeps the first row to arrive.",
      );
    return this.#dedupe("dropDuplicates", keys);
  }

  dropDuplicatesWithinWatermark(keys?: unknown): StreamDataset {
    if (!this.#upstream.watermark)
      throw new RowcastError(
        "INVALID_ARGUMENT",
        "dropDuplicatesWithinWatermark needs withWatermark(column, delay) before it.",
      );
    return this.#dedupe("dropDuplicatesWithinWatermark", keys);
  }

  get writeStream(): StreamWriter {
    const { backend, source, segments, feed } = this.#upstream;
    const draft = draftOf(this);
    const layout = draft.immediate ? resolveNow(draft) : undefined;
    return new StreamWriter({ backend, source, segments: [...segments, new StreamSegment(feed, draft)], layout });
  }

  #dedupe(step: string, given: unknown): StreamDataset {
    const { names: keys, computed, input, finish } = dedupeKeys(draftOf(this), given, step);
    const within = step === "dropDuplicatesWithinWatermark";
    const keyed = this.next(() => input);
    return keyed.#then({ kind: "dedupe", keys, computed, within, watermark: this.#upstream.watermark }).next(finish);
  }

  #then(operator: Operator): StreamDataset {
    const upstream = this.#upstream;
    const segment = new StreamSegment(upstream.feed, draftOf(this), operator);
    const feed = new Feed();
    const watermark = operator.kind === "watermark" ? operator : upstream.watermark;
    const draft = segment.next(feed);
    return new StreamDataset(draft, { ...upstream, segments: [...upstream.segments, segment], feed, watermark });
  }
}
