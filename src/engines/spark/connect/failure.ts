/** One exception in the chain that Spark reports. */
export interface SparkException {
  readonly message: string;
  /** Spark's error condition, such as `DIVIDE_BY_ZERO`. */
  readonly errorClass: string | undefined;
  readonly javaClass?: string | undefined;
  /** The SQL of the expression that failed. */
  readonly fragment?: string | undefined;
  readonly parameters: Readonly<Record<string, string>>;
}

/** A fault as Spark reports it. Users meet it only as the `cause` of a RowcastError. */
export class SparkFailure extends Error {
  override readonly name = "SparkFailure";

  /** @param chain The outermost exception first, then its causes. */
  constructor(readonly chain: readonly SparkException[]) {
    super(chain.map((exception) => exception.message).join("\nCaused by: "));
  }

  /** The innermost exception whose condition starts with one of `conditions`. */
  find(...conditions: string[]): SparkException | undefined {
    return this.chain.findLast(({ errorClass }) => conditions.some((condition) => errorClass?.startsWith(condition)));
  }
}

export function failureOf(error: unknown): SparkFailure | undefined {
  if (error instanceof SparkFailure) return error;
  return error instanceof Error ? failureOf(error.cause) : undefined;
}

/** The connection broke or timed out. The request may be retried. */
export class Outage extends Error {
  override readonly name = "Outage";
}
