import type { ErrorCode } from "../../../errors/codes/index.js";
import { RowcastError } from "../../../errors/error.js";
import type { RemoteStream } from "../../streams.js";
import { failureOf, SparkFailure } from "../connect/failure.js";
import { translateFailure } from "../failures.js";
import { sparkSink, sparkSource } from "./connectors.js";

/** Patterns in Spark's and Kafka's messages, with our error code and the fix. The first that matches wins. */
const KNOWN_ERRORS: readonly (readonly [RegExp, ErrorCode, fix: string])[] = [
  [
    /KAFKA_DATA_LOSS|OffsetOutOfRange|(offset was changed|Some data may have been (missed|lost))|TOPIC_PARTITIONS_IN_END_OFFSET|END_OFFSET_GREATER_THAN/,
    "OFFSETS_LOST",
    "To accept the loss and go on, pass failOnDataLoss: false.",
  ],
  [/UnknownTopicOrPartition|does not host this topic/, "TOPIC_NOT_FOUND", "Check the topic's name."],
  [
    /kafka\.common\.errors\.\w*(Authentication|Authorization|Sasl)\w*|Authentication failed|SSL handshake failed/,
    "KAFKA_DENIED",
    "Check the options tls and sasl, and the topic's access rules.",
  ],
  [
    /kafka\.common\.errors\.Timeout|Timed out waiting|No resolvable bootstrap/,
    "KAFKA_UNAVAILABLE",
    "Check that the cluster can reach the brokers, and the options tls and sasl.",
  ],
  [/RecordTooLargeException/, "KAFKA_FAILED", "Raise the topic's max.message.bytes, or leave the row out."],
  [
    /Failed to find (the )?data source: kafka/,
    "MISSING_DEPENDENCY",
    "Start Spark with the package spark-sql-kafka-0-10.",
  ],
  [
    /CONCURRENT_(QUERY|STREAM_LOG)|Multiple streaming queries/,
    "CHECKPOINT_LOCKED",
    "Stop the other query that uses this checkpoint.",
  ],
  [
    /STATE_STORE_\w*SCHEMA_NOT_COMPATIBLE|STREAMING_STATEFUL_OPERATOR_NOT_MATCH/,
    "CHECKPOINT_MISMATCH",
    "Give this query a checkpoint of its own.",
  ],
  [
    /CANNOT_LOAD_(STATE_STORE|CHECKPOINT)|STREAMING_CHECKPOINT_|CHECKPOINT_FILE_CHECKSUM|INVALID_LOG_VERSION|Log file was malformed|Incomplete log file|Checksum ?(error|Exception)|MISSING_(METADATA_FILE|STATE_DIRECTORY)|STATE_STORE_CHECKPOINT_LOCATION_NOT_EMPTY|checkpointing\.\w+\.(deserialize|read)|batch \d+ doesn't exist|Unrecognized token|Unexpected (character|end-of-input)|No content to map/i,
    "CHECKPOINT_DAMAGED",
    "Restore the checkpoint from a backup, or start anew with another checkpoint and output.",
  ],
];
const MAX_LENGTH = 400;

/** The error for Spark's report of a failed stream: its message, then its stack trace. No secret survives in it. */
export function streamError(
  report: string,
  { source, sink }: Pick<RemoteStream, "source"> & Partial<RemoteStream>,
): Error {
  const secrets = [...sparkSource(source).secrets(source), ...(sink ? sparkSink(sink).secrets(sink) : [])];
  const links = secrets.reduce((text, secret) => text.replaceAll(secret, "***"), report).split(/\nCaused by: /);
  const chain = links.map((link) => {
    // The plan that follows the message holds the options.
    const message = link.replace(/\n=== Streaming Query ===.*/s, "").replace(/^([\w$]+\.)+[\w$]+: /, "");
    return { message, errorClass: /^\[([A-Z_.\d]+)\]/.exec(message)?.[1], parameters: {} };
  });
  const cause = new SparkFailure(chain);
  const translated = translateFailure(cause);
  if (!(translated instanceof RowcastError) || translated.code !== "ENGINE_FAILED") return translated;
  for (const [pattern, code, fix] of KNOWN_ERRORS) {
    const index = links.findLastIndex((link) => pattern.test(link));
    if (index < 0) continue;
    const said = chain[index].message
      .replace(/\s*(SQLSTATE|\n\s+at ).*/s, "")
      .replace(/\s+/g, " ")
      .slice(0, MAX_LENGTH);
    const topic = source.kind === "kafka" ? ` of the topic "${source.address.topic}"` : "";
    return new RowcastError(code, `The stream${topic} failed on Spark: ${said.replace(/[. ]*$/, ".")} ${fix}`, {
      cause,
    });
  }
  return translated;
}

/** The same for a request that Spark has refused. */
export function refusalError(error: unknown, stream: Parameters<typeof streamError>[1]): unknown {
  const chain = failureOf(error)?.chain;
  if (!chain) return error;
  const links = chain.map(({ message, errorClass }) =>
    errorClass && !message.startsWith("[") ? `[${errorClass}] ${message}` : message,
  );
  return streamError(links.join("\nCaused by: "), stream);
}
