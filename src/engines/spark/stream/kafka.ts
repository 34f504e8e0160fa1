import { RowcastError } from "../../../errors/error.js";
import { MAX_INT } from "../../../schema/data-type.js";
import { DEFAULT_OFFSETS, DEFAULT_RETRY_MS, type KafkaAddress, type KafkaSource, type Trigger } from "../../streams.js";

type Options = Record<string, string>;

/** How long one attempt to reach a broker lasts, and the pause after it. */
const ATTEMPT_MS = 10_000;
const PAUSE_MS = 1000;
/** How Spark names a partition's first offset. */
const EARLIEST = -2;

const pem = (part: string | Uint8Array | undefined): string | undefined => part && Buffer.from(part).toString();

/** The options of Spark's Kafka connector that a source and a sink share. */
export function connectionOptions({ brokers, tls, sasl }: KafkaAddress): Options {
  const settings = {
    "bootstrap.servers": brokers.join(),
    "security.protocol": `${sasl ? "SASL_" : ""}${tls ? "SSL" : "PLAINTEXT"}`,
    "ssl.truststore.type": tls?.ca && "PEM",
    "ssl.truststore.certificates": pem(tls?.ca),
    "ssl.keystore.type": tls?.key && "PEM",
    "ssl.keystore.certificate.chain": pem(tls?.cert),
    "ssl.keystore.key": pem(tls?.key),
    "ssl.key.password": tls?.passphrase,
    "sasl.mechanism": sasl?.mechanism,
    "sasl.jaas.config": sasl && loginOf(sasl),
  };
  return Object.fromEntries(
    Object.entries(settings).flatMap(([name, value]) => (value ? [[`kafka.${name}`, value]] : [])),
  );
}

function loginOf(sasl: NonNullable<KafkaAddress["sasl"]>): string {
  if (sasl.mechanism === "OAUTHBEARER")
    throw new RowcastError(
      "UNSUPPORTED",
      "Spark's Kafka client cannot be handed an OAUTHBEARER token. Use PLAIN or SCRAM, or run the stream in this process.",
    );
  const module = sasl.mechanism === "PLAIN" ? "plain.PlainLoginModule" : "scram.ScramLoginModule";
  const quoted = (value: string): string =>
    `"${value.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n").replaceAll("\r", "\\r")}"`;
  return `org.apache.kafka.common.security.${module} required username=${quoted(sasl.username)} password=${quoted(sasl.password)};`;
}

/** What must never appear in an error. */
export function secretsOf({ tls, sasl }: KafkaAddress): string[] {
  const login = sasl && sasl.mechanism !== "OAUTHBEARER" ? [loginOf(sasl), sasl.password] : [];
  return [...login, pem(tls?.key), tls?.passphrase].filter((secret): secret is string => Boolean(secret));
}

/** Reads what the topic holds now, as a batch. */
export function batchOptions(address: KafkaAddress): Options {
  const attempt = Math.max(PAUSE_MS, Math.min(ATTEMPT_MS, address.retryFor ?? ATTEMPT_MS));
  return {
    ...connectionOptions(address),
    subscribe: address.topic,
    failOnDataLoss: "false",
    "kafka.isolation.level": "read_committed",
    "kafka.request.timeout.ms": String(attempt),
    "kafka.default.api.timeout.ms": String(attempt),
    "fetchOffset.numRetries": "1",
  };
}

/** The same for a topic that has been reached. An executor does not retry, so one attempt must outlast a slow broker. */
function retryingOptions(address: KafkaAddress): Options {
  const retryMs = address.retryFor ?? DEFAULT_RETRY_MS.onceReached;
  const attempt = Math.max(ATTEMPT_MS, Math.floor(retryMs / 3));
  return {
    ...batchOptions(address),
    ...(retryMs > ATTEMPT_MS && { "kafka.default.api.timeout.ms": String(Math.min(attempt, MAX_INT)) }),
    "fetchOffset.numRetries": String(1 + Math.floor(retryMs / (attempt + PAUSE_MS))),
    "fetchOffset.retryIntervalMs": String(PAUSE_MS),
    "kafkaConsumer.pollTimeoutMs": String(Math.max(retryMs, ATTEMPT_MS)),
  };
}

/** Reads the offsets between two entries of Spark's offset log, as a batch. */
export function rangeOptions(address: KafkaAddress, from: string, to: string): Options {
  const { topic } = address;
  const [starts, ends] = [from, to].map((entry): Record<string, number> => JSON.parse(entry)[topic]);
  const partitions = Object.keys(ends);
  const { subscribe: _subscribe, ...options } = retryingOptions(address);
  return {
    ...options,
    assign: JSON.stringify({ [topic]: partitions.map(Number) }),
    startingOffsets: JSON.stringify({
      [topic]: Object.fromEntries(partitions.map((partition) => [partition, starts[partition] ?? EARLIEST])),
    }),
    endingOffsets: to,
  };
}

export function streamOptions(
  { address, startingOffsets, cap, failOnDataLoss }: KafkaSource,
  trigger: Trigger,
): Options {
  // Spark runs one batch for each interval, so there the default cap would limit the rate.
  const most = cap ?? (trigger === "availableNow" || trigger === 0 ? DEFAULT_OFFSETS : Number.POSITIVE_INFINITY);
  return {
    ...retryingOptions(address),
    startingOffsets:
      typeof startingOffsets === "string" ? startingOffsets : JSON.stringify({ [address.topic]: startingOffsets }),
    failOnDataLoss: String(failOnDataLoss),
    ...(Number.isFinite(most) && { maxOffsetsPerTrigger: String(most) }),
  };
}
