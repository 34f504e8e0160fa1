// `npm run servers`: leaves Spark, Kafka, S3 and PostgreSQL running on fixed loopback ports until Ctrl-C.
import { startServers } from "./all.js";

const servers = await startServers({
  ports: { spark: 15002, kafka: 19092, s3: 19000, postgres: 15432 },
  fullSpeed: true,
});
console.log("# Spark, Kafka, S3 and PostgreSQL run until Ctrl-C. In another terminal:");
for (const [name, value] of Object.entries(servers.env)) console.log(`export ${name}='${value}'`);

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.removeAllListeners(signal);
  process.once(signal, () => void servers.stop());
}
