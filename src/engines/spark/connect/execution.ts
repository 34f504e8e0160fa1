import { randomUUID } from "node:crypto";
import type { Channel } from "./channel.js";
import { Outage, SparkFailure } from "./failure.js";
import type { ExecuteResponse, Operation } from "./messages.js";

/** Releasing or interrupting must not hold up the caller for long when the server has gone. */
export const CLEANUP_TIMEOUT = 5000;

/**
 * Runs one operation and yields each response exactly once, reattaching whenever the stream ends early. It returns
 * only after Spark has marked the result complete. Leaving early or aborting interrupts the job.
 */
export async function* execute(
  channel: Channel,
  plan: Operation,
  signal: AbortSignal,
): AsyncGenerator<ExecuteResponse> {
  const operationId = randomUUID();
  const request = { operationId, plan, requestOptions: [{ reattachOptions: { reattachable: true } }] };
  let lastResponseId: string | undefined;
  let sent = false;
  let ended = false;
  let waitingSince = Date.now();
  signal.throwIfAborted();
  try {
    while (!ended) {
      const responses: AsyncGenerator<ExecuteResponse> = sent
        ? channel.stream("ReattachExecute", [{ operationId, lastResponseId }], { signal })
        : channel.stream("ExecutePlan", [request], { signal });
      sent = true;
      try {
        for await (const response of responses) {
          lastResponseId = response.responseId;
          ended ||= response.resultComplete !== undefined;
          yield response;
          signal.throwIfAborted();
          waitingSince = Date.now();
        }
      } catch (error) {
        if (error instanceof Outage) {
          if (!ended) await channel.awaitRecovery(error, waitingSince);
        } else if (!(error instanceof SparkFailure)) {
          throw error;
        } else if (error.find("INVALID_HANDLE.OPERATION_NOT_FOUND") && lastResponseId === undefined) {
          sent = false; // The outage swallowed the request itself.
        } else if (!error.find("INVALID_CURSOR.DISCONNECTED", "INVALID_HANDLE.OPERATION_ALREADY_EXISTS")) {
          ended = true;
          throw error;
        }
      }
    }
  } finally {
    const notify = (method: "Interrupt" | "ReleaseExecute", fields: object): Promise<unknown> =>
      channel.call(method, [{ operationId, ...fields }], { limit: CLEANUP_TIMEOUT }).catch(() => {});
    if (!ended) await notify("Interrupt", { interruptType: "INTERRUPT_TYPE_OPERATION_ID" });
    void notify("ReleaseExecute", { releaseAll: {} });
  }
}
