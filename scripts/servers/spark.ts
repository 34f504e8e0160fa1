import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { python, sparkExtraJars, sparkHome } from "./install.js";
import { freePort, LOOPBACK, launch, type Server, serverFolder } from "./process.js";
import { s3Environment } from "./s3.js";

export interface SparkOptions {
  readonly port?: number;
  /** `local[2]` unless given; `local-cluster[2,1,1024]` runs two executor processes. */
  readonly master?: string;
  readonly memory?: string;
  /** Lets the JVM optimise, as long jobs and fair benchmarks need. */
  readonly fullSpeed?: boolean;
  /** Puts the Kafka and s3a jars on the class path, and points `s3a://` at this local S3 server. */
  readonly s3Endpoint?: string;
  /** Spark settings, which replace the defaults of the same name. */
  readonly config?: Record<string, string | number | boolean>;
}

export interface SparkServer extends Server {
  /** The `sc://` address. */
  readonly remote: string;
}

const LOGGING = `rootLogger.level = error
rootLogger.appenderRef.out.ref = out
appender.out.type = Console
appender.out.name = out
appender.out.layout.type = PatternLayout
appender.out.layout.pattern = %d %p %c{1}: %maxLen{%m}{2000}%n%ex{3}%n
`;

// Tests send thousands of tiny queries, each with freshly generated classes, to a machine with few cores.
// There the optimising compiler costs more than it wins back.
const QUICK_START = "-XX:TieredStopAtLevel=1";
const JVM_OPTIONS = "-XX:+UseParallelGC -XX:ReservedCodeCacheSize=512m -Xms512m";

function connectors(endpoint: string): Record<string, string> {
  return {
    "spark.driver.extraClassPath": join(sparkExtraJars, "*"),
    "spark.executor.extraClassPath": join(sparkExtraJars, "*"),
    "spark.hadoop.fs.s3a.endpoint": endpoint,
    "spark.hadoop.fs.s3a.endpoint.region": s3Environment.AWS_REGION,
    "spark.hadoop.fs.s3a.path.style.access": "true",
    "spark.hadoop.fs.s3a.access.key": s3Environment.AWS_ACCESS_KEY_ID,
    "spark.hadoop.fs.s3a.secret.key": s3Environment.AWS_SECRET_ACCESS_KEY,
    "spark.hadoop.fs.s3a.aws.credentials.provider": "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
  };
}

/** Starts a Spark Connect server. */
export async function startSpark(options: SparkOptions = {}): Promise<SparkServer> {
  const port = options.port ?? (await freePort());
  const folder = serverFolder("spark");
  writeFileSync(join(folder, "log4j2.properties"), LOGGING);
  const config = {
    "spark.connect.grpc.binding.address": LOOPBACK,
    "spark.connect.grpc.binding.port": port,
    "spark.driver.host": LOOPBACK,
    "spark.driver.memory": options.memory ?? "1g",
    "spark.driver.extraJavaOptions": options.fullSpeed ? JVM_OPTIONS : `${JVM_OPTIONS} ${QUICK_START}`,
    "spark.executor.extraJavaOptions": QUICK_START,
    "spark.local.dir": folder,
    "spark.ui.enabled": false,
    "spark.ui.showConsoleProgress": false,
    "spark.ui.retainedJobs": 20,
    "spark.ui.retainedStages": 20,
    "spark.sql.ui.retainedExecutions": 10,
    "spark.sql.shuffle.partitions": 4,
    "spark.sql.codegen.cache.maxEntries": 2000,
    "spark.locality.wait": 0,
    ...(options.s3Endpoint === undefined ? {} : connectors(options.s3Endpoint)),
    ...options.config,
  };
  const server = await launch({
    name: "spark",
    folder,
    port,
    command: join(sparkHome(), "bin", "spark-submit"),
    args: [
      ...["--class", "org.apache.spark.sql.connect.service.SparkConnectServer"],
      ...["--master", options.master ?? "local[2]"],
      ...Object.entries(config).flatMap(([key, value]) => ["-c", `${key}=${value}`]),
      "spark-internal",
    ],
    env: {
      ...s3Environment,
      // With this set, spark-submit would start a client.
      SPARK_REMOTE: undefined,
      SPARK_HOME: sparkHome(),
      SPARK_CONF_DIR: folder,
      SPARK_WORKER_DIR: join(folder, "work"),
      SPARK_LOCAL_IP: LOOPBACK,
      SPARK_SCALA_VERSION: "2.13",
      PYSPARK_PYTHON: python,
    },
  });
  return { ...server, remote: `sc://${LOOPBACK}:${port}` };
}
