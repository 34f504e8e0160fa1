// `npm run servers`: leaves Spark, Kafka and S3 running on fixed loopback ports until Ctrl-C.
import { startServers } from "./all.js";

const servers = await startServers({ ports: { spark: 15002, kafka: 19092, s3: 19000 }, fullSpeed: true });
console.log("# Spark, Kafka and S3 run until Ctrl-C. In another terminal:");
for (const [name, value] of Object.entries(servers.env)) console.log(`export ${name}='${value}'`);

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.removeAllListeners(signal);
  process.once(signal, () => void servers.stop());
}
