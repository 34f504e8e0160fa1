import { httpfsExtension, install, python } from "./install.js";
import { startKafka } from "./kafka.js";
import { startPostgres } from "./postgres.js";
import { freePort, LOOPBACK } from "./process.js";
import { s3Environment, startS3 } from "./s3.js";
import { type SparkOptions, startSpark } from "./spark.js";

export interface Servers {
  /** The variables through which tests and examples find the servers. */
  readonly env: Record<string, string>;
  stop(): Promise<void>;
}

interface Options extends Pick<SparkOptions, "fullSpeed"> {
  readonly ports?: { spark?: number; kafka?: number; s3?: number; postgres?: number };
}

/** Installs what is missing, then starts Spark, Kafka, S3 and PostgreSQL side by side: on free ports, unless some are given. */
export async function startServers({ ports = {}, fullSpeed }: Options = {}): Promise<Servers> {
  await install();
  // The default action of these signals skips the exit handler that ends the servers.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => process.exit(130));
  const s3Port = ports.s3 ?? (await freePort());
  const [spark, kafka, s3, postgres] = await Promise.all([
    startSpark({
      port: ports.spark,
      memory: "4g",
      fullSpeed,
      s3Endpoint: `http://${LOOPBACK}:${s3Port}`,
    }),
    startKafka({ port: ports.kafka }),
    startS3({ port: s3Port }),
    startPostgres({ port: ports.postgres }),
  ]);
  const env = {
    SPARK_REMOTE: spark.remote,
    KAFKA_BROKERS: kafka.broker,
    DATABASE_URL: postgres.url,
    AWS_ENDPOINT_URL: s3.endpoint,
    ...s3Environment,
    ROWCAST_HTTPFS_EXTENSION: httpfsExtension(),
    ROWCAST_PYTHON: python,
  };
  async function stop(): Promise<void> {
    await Promise.all([spark.stop(), kafka.stop(), s3.stop(), postgres.stop()]);
  }
  return { env, stop };
}
