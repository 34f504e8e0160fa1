import { RowcastError } from "../../errors/error.js";

/** The errors of the Kafka client nest in `cause` and `errors`; those of the protocol have an `apiId`. */
interface Fault {
  readonly message?: string;
  readonly code?: string;
  readonly apiId?: string;
  readonly canRetry?: boolean;
  readonly cause?: Fault;
  readonly errors?: readonly Fault[];
}

const DENIED = /AUTHENTICATION|AUTHORIZATION|SASL|CERT|SELF_SIGNED|UNABLE_TO_VERIFY|^ERR_(SSL|TLS|OSSL)/;
// A broker that has just restarted does not know the topic's id or epoch yet.
const PASSING = /^(UNKNOWN_TOPIC_ID|FENCED_LEADER_EPOCH|UNKNOWN_LEADER_EPOCH|REPLICA_NOT_AVAILABLE)$/;

function faultsIn(error: unknown): Fault[] {
  const fault = error as Fault | undefined;
  return fault ? [fault, ...faultsIn(fault.cause), ...(fault.errors ?? []).flatMap(faultsIn)] : [];
}

export function hasApiError(error: unknown, id: string): boolean {
  return faultsIn(error).some((fault) => fault.apiId === id);
}

/** The innermost reasons, in words. */
export function reasonOf(error: unknown): string {
  const reasons = faultsIn(error)
    .filter((fault) => !fault.cause && !fault.errors?.length)
    .map(({ apiId, message = "" }) => (apiId ? `${apiId}: ${message}` : message).trim().replace(/\.$/, ""));
  return [...new Set(reasons)].join("; ");
}

/**
 * The error to end with, or `undefined` if trying again may help.
 * None keeps the client's error as its cause, because that can hold the bytes of a login.
 */
export function lastingFailure(error: unknown, topic: string): RowcastError | undefined {
  if (error instanceof RowcastError) return error;
  const faults = faultsIn(error);
  // A broker that goes away during a login is reported as a failed login, around a closed connection.
  const leaves = faults.filter((fault) => !fault.cause && !fault.errors?.length);
  if (leaves.some(({ apiId, code }) => DENIED.test(apiId ?? code ?? ""))) {
    return new RowcastError(
      "KAFKA_DENIED",
      `Access to the Kafka topic "${topic}" failed (${reasonOf(error)}). Check the options tls and sasl, and the topic's access rules.`,
    );
  }
  const lasting = faults.some(({ apiId, canRetry }) => apiId !== undefined && !canRetry && !PASSING.test(apiId));
  if (!lasting) return undefined;
  return new RowcastError("KAFKA_FAILED", `Kafka refused a request for the topic "${topic}" (${reasonOf(error)}).`);
}
