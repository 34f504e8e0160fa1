import type { KafkaSasl, KafkaSinkOptions, KafkaSourceOptions, KafkaTopic } from "../../../types/stream/options.js";
import type { KafkaAddress, KafkaSink, KafkaSource } from "../../engines/streams.js";
import { RowcastError } from "../../errors/error.js";
import { checked, checkedOptions, invalidArgument, type OptionRules } from "../../plan/arguments.js";
import { type Field, MAX_INT } from "../../schema/data-type.js";
import { isPlainObject } from "../../schema/fields.js";

const DAY = 86_400_000;
// Spark counts a month as 31 days.
const UNITS = {
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: DAY,
  week: 7 * DAY,
  month: 31 * DAY,
  year: 372 * DAY,
};
const TERM = new RegExp(`(\\d+(?:\\.\\d+)?)\\s*(${Object.keys(UNITS).join("|")})s?\\b`, "g");

const TOPIC_OPTIONS: OptionRules = { brokers: "any", topic: "string", tls: "any", sasl: "any", retryFor: "string" };
const SOURCE_OPTIONS: OptionRules = {
  ...TOPIC_OPTIONS,
  startingOffsets: "any",
  maxOffsetsPerTrigger: "any",
  failOnDataLoss: "boolean",
  rejects: "string",
};
const TLS_OPTIONS: OptionRules = { ca: "any", cert: "any", key: "any", passphrase: "any" };

/** The milliseconds of an interval as Spark writes it, such as `"1 hour 30 minutes"`. */
export function durationOf(
  text: unknown,
  what: string,
  wanted = 'an interval such as "10 seconds" or "1 hour"',
): number {
  const terms = typeof text === "string" ? text.toLowerCase().replace(/^\s*interval\b/, "") : "";
  const parts = Array.from(
    terms.matchAll(TERM),
    ([, count, unit]) => Number(count) * UNITS[unit as keyof typeof UNITS],
  );
  const total = Math.round(parts.reduce((sum, part) => sum + part, 0));
  if (parts.length === 0 || terms.replace(TERM, "").trim() !== "" || !Number.isSafeInteger(total * 1000))
    throw invalidArgument(what, wanted, text);
  return total;
}

export function capOf(cap: number | undefined, option: string): number | undefined {
  if (cap === undefined || cap === Number.POSITIVE_INFINITY || (Number.isInteger(cap) && cap > 0 && cap <= MAX_INT))
    return cap;
  throw invalidArgument(`The option ${option}`, `a whole number from 1 to ${MAX_INT}, or Infinity`, cap);
}

export function pathOf(path: unknown, what: string): string {
  if (typeof path !== "string" || path === "") throw invalidArgument(what, "a path", path);
  return path;
}

export function kafkaSource(given: KafkaSourceOptions, fields: readonly Field[]): KafkaSource {
  const options = checkedOptions(given, SOURCE_OPTIONS, "readStream.kafka");
  return {
    kind: "kafka",
    fields,
    address: addressOf(options),
    startingOffsets: startOf(options.startingOffsets ?? "earliest"),
    cap: capOf(options.maxOffsetsPerTrigger, "maxOffsetsPerTrigger"),
    failOnDataLoss: options.failOnDataLoss ?? true,
    rejects: options.rejects,
  };
}

export function kafkaSink(given: KafkaSinkOptions): KafkaSink {
  const options = checkedOptions(given, { ...TOPIC_OPTIONS, key: "string" }, "writeStream.kafka");
  return { kind: "kafka", address: addressOf(options), key: options.key };
}

function addressOf({ brokers, topic, tls, sasl, retryFor }: Partial<KafkaTopic>): KafkaAddress {
  const isBroker = (broker: unknown): boolean =>
    typeof broker === "string" && Number(/^(?:[\w.-]+|\[[\da-f:.]+\]):(\d+)$/i.exec(broker)?.[1]) < 2 ** 16;
  // The value is not shown: a mistaken address may hold a password.
  if (!Array.isArray(brokers) || brokers.length === 0 || !brokers.every(isBroker))
    throw misshapen("brokers", 'an array of "host:port", such as ["localhost:9092"]');
  if (topic === undefined || !/^[\w.-]{1,249}$/.test(topic))
    throw invalidArgument("The option topic", "one name, of letters, digits, dots, hyphens and underscores", topic);
  return {
    brokers: [...brokers],
    topic,
    tls: tlsOf(tls),
    sasl: sasl === undefined ? undefined : saslOf(sasl),
    retryFor: retryFor === undefined ? undefined : durationOf(retryFor, "The option retryFor"),
  };
}

function tlsOf(tls: KafkaTopic["tls"]): KafkaAddress["tls"] {
  if (tls === undefined || typeof tls === "boolean") return tls ? {} : undefined;
  const isPem = (part: unknown): boolean =>
    part === undefined || typeof part === "string" || part instanceof Uint8Array;
  const wanted = "true, or an object with ca, cert and key as PEM text";
  if (typeof tls !== "object" || tls === null || Array.isArray(tls)) throw misshapen("tls", wanted);
  const copy = checkedOptions(tls, TLS_OPTIONS, "tls");
  if (!Object.values(copy).every(isPem) || (copy.cert === undefined) !== (copy.key === undefined))
    throw misshapen("tls", wanted);
  return copy;
}

function saslOf(sasl: KafkaSasl): KafkaSasl {
  if (sasl?.mechanism === "OAUTHBEARER") {
    if (typeof sasl.token === "string" || typeof sasl.token === "function")
      return { mechanism: sasl.mechanism, token: sasl.token };
  } else if (/^(PLAIN|SCRAM-SHA-(256|512))$/.test(sasl?.mechanism)) {
    const { mechanism, username, password } = sasl;
    if (typeof username === "string" && typeof password === "string") return { mechanism, username, password };
  }
  throw misshapen(
    "sasl",
    "{ mechanism, username, password } with PLAIN, SCRAM-SHA-256 or SCRAM-SHA-512, or { mechanism, token } with OAUTHBEARER",
  );
}

function startOf(start: NonNullable<KafkaSourceOptions["startingOffsets"]>): KafkaSource["startingOffsets"] {
  if (start === "earliest" || start === "latest") return start;
  if (!isPlainObject(start as unknown) || !Object.keys(start).every((partition) => /^(0|[1-9]\d*)$/.test(partition)))
    throw invalidArgument(
      "The option startingOffsets",
      '"earliest", "latest", or offsets by partition such as { 0: 42 }',
      start,
    );
  return Object.fromEntries(
    Object.entries(start).map(([partition, offset]) => [
      partition,
      checked(
        typeof offset === "bigint" ? Number(offset) : offset,
        "count",
        `The starting offset of partition ${partition}`,
      ),
    ]),
  );
}

/** An error that does not repeat the value, which may be a secret. */
function misshapen(option: string, wanted: string): RowcastError {
  return new RowcastError("INVALID_ARGUMENT", `The option ${option} must be ${wanted}.`);
}
