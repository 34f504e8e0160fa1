import { RowcastError } from "../../errors/error.js";

/** The errors of the Kafka client nest in `cause` and `errors`; those of the protocol have an `apiId`. */
interface ClientError {
  readonly message?: string;
  readonly code?: string;
  readonly apiId?: string;
  readonly canRetry?: boolean;
  readonly cause?: ClientError;
  readonly errors?: readonly ClientError[];
}

const DENIED = /AUTHENTICATION|AUTHORIZATION|SASL|CERT|SELF_SIGNED|UNABLE_TO_VERIFY|^ERR_(SSL|TLS|OSSL)/;
// A broker that has just restarted does not know the topic's id or epoch yet.
const TRANSIENT = /^(UNKNOWN_TOPIC_ID|FENCED_LEADER_EPOCH|UNKNOWN_LEADER_EPOCH|REPLICA_NOT_AVAILABLE)$/;

function nestedErrors(error: unknown): ClientError[] {
  const nested = error as ClientError | undefined;
  return nested ? [nested, ...nestedErrors(nested.cause), ...(nested.errors ?? []).flatMap(nestedErrors)] : [];
}

export function hasApiError(error: unknown, id: string): boolean {
  return nestedErrors(error).some((nested) => nested.apiId === id);
}

/** The messages of the innermost errors. */
export function reasonOf(error: unknown): string {
  const reasons = nestedErrors(error)
    .filter((nested) => !nested.cause && !nested.errors?.length)
    .map(({ apiId, message = "" }) => (apiId ? `${apiId}: ${message}` : message).trim().replace(/\.$/, ""));
  return [...new Set(reasons)].join("; ");
}

/**
 * The error to fail with, or `undefined` if a retry may help.
 * None keeps the client's error as its cause, because that can hold the bytes of a login.
 */
export function fatalError(error: unknown, topic: string): RowcastError | undefined {
  const errors = nestedErrors(error);
  const own = errors.find((nested) => nested instanceof RowcastError);
  if (own) return own;
  // A broker that goes away during a login is reported as a failed login, around a closed connection.
  const leaves = errors.filter((nested) => !nested.cause && !nested.errors?.length);
  if (leaves.some(({ apiId, code }) => DENIED.test(apiId ?? code ?? ""))) {
    return new RowcastError(
      "KAFKA_DENIED",
      `Access to the Kafka topic "${topic}" failed (${reasonOf(error)}). Check the options tls and sasl, and the topic's access rules.`,
    );
  }
  const fatal = errors.some(({ apiId, canRetry }) => apiId !== undefined && !canRetry && !TRANSIENT.test(apiId));
  if (!fatal) return undefined;
  return new RowcastError("KAFKA_FAILED", `Kafka refused a request for the topic "${topic}" (${reasonOf(error)}).`);
}
