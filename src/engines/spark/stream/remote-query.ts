import type { StreamProgress } from "../../../../types/stream/options.js";
import type {
  StreamingQueryCommand,
  StreamingQueryCommandResult,
  StreamingQueryId,
  WriteStreamOperationStart,
} from "../connect/messages.js";
import type { Session } from "../connect/session.js";

/** The part of Spark's StreamingQueryProgress that is used. */
interface Report {
  readonly batchId: number;
  readonly durationMs: { readonly addBatch?: number };
  readonly eventTime?: { readonly watermark?: string };
  readonly stateOperators: readonly {
    numRowsDroppedByWatermark: number;
    customMetrics?: { numDroppedDuplicateRows?: number };
  }[];
  readonly observedMetrics?: Partial<Record<"source" | "sink", { readonly values: readonly number[] }>>;
}

/** One Structured Streaming query on the cluster. */
export class RemoteQuery {
  #reported = -1;

  private constructor(
    private readonly session: Session,
    private readonly queryId: StreamingQueryId,
  ) {}

  /** It takes no signal: an abandoned request could leave a query that nobody can stop. */
  static async start(session: Session, writeStreamOperationStart: WriteStreamOperationStart): Promise<RemoteQuery> {
    const { writeStreamOperationStartResult: result } = await session.command({ writeStreamOperationStart });
    return new RemoteQuery(session, result?.queryId as StreamingQueryId);
  }

  async isActive(): Promise<boolean> {
    return (await this.#ask({ status: true })).status?.isActive === true;
  }

  /** The message and stack trace of the query's failure, if any. */
  async failure(): Promise<string | undefined> {
    const { exceptionMessage, stackTrace = "" } = (await this.#ask({ exception: true })).exception ?? {};
    return exceptionMessage ? `${exceptionMessage}\nCaused by: ${stackTrace}` : undefined;
  }

  /** The counts of each batch that has been completed since the last call. */
  async newProgress(): Promise<(StreamProgress & { batch: number; watermark: number })[]> {
    const texts = (await this.#ask({ recentProgress: true })).recentProgress?.recentProgressJson ?? [];
    // An idle query reports too, but has added no batch.
    const reports = texts
      .map((text): Report => JSON.parse(text))
      .filter(({ batchId, durationMs }) => batchId > this.#reported && durationMs.addBatch !== undefined);
    this.#reported = reports.at(-1)?.batchId ?? this.#reported;
    return reports.map(({ batchId, eventTime, stateOperators, observedMetrics }) => ({
      batch: batchId,
      watermark: new Date(eventTime?.watermark ?? 0).getTime(),
      read: observedMetrics?.source?.values[0] ?? 0,
      late: stateOperators.reduce((sum, state) => sum + state.numRowsDroppedByWatermark, 0),
      duplicate: stateOperators.reduce((sum, state) => sum + (state.customMetrics?.numDroppedDuplicateRows ?? 0), 0),
      rejected: observedMetrics?.source?.values[1] ?? 0,
      written: observedMetrics?.sink?.values[0] ?? 0,
    }));
  }

  async stop(): Promise<void> {
    await this.#ask({ stop: true });
  }

  async #ask(question: Omit<StreamingQueryCommand, "queryId">): Promise<StreamingQueryCommandResult> {
    const response = await this.session.command({ streamingQueryCommand: { queryId: this.queryId, ...question } });
    return response.streamingQueryCommandResult ?? {};
  }
}
