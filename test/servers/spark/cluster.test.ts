// One private server: two executor processes, behind a token. The last tests kill it.
import { inspect } from "node:util";
import { connect, type SparkEngine } from "rowcast/spark";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type SparkServer, startSpark } from "../../../scripts/servers/spark.js";
import { closureCases } from "./closure-cases.js";
import { failure } from "./support.js";

const TOKEN = "right-s3cr3t";
let server: SparkServer;
let spark: SparkEngine;

beforeAll(async () => {
  const config = { "spark.connect.authenticate.token": TOKEN, "spark.task.maxFailures": 1 };
  server = await startSpark({ master: "local-cluster[2,1,1024]", config });
  spark = await connect(`${server.remote}/;token=${TOKEN}`, { timeout: 15_000 });
}, 400_000);
afterAll(() => server?.stop());

describe("closures on two executors", () => closureCases(() => spark));

test.each(["", "/;token=wrong-s3cr3t"])("the address suffix %j is refused, and no token is shown", async (suffix) => {
  const error = await failure(connect(server.remote + suffix));
  expect(error.code).toBe("SPARK_UNAUTHENTICATED");
  expect(inspect([error, spark, spark.range(1)], { depth: 20, showHidden: true })).not.toContain("s3cr3t");
});

test("a server killed mid-query is an error, never a short result", async () => {
  let rows = 0;
  const reading = spark.range(20_000_000).foreach(() => {
    if (++rows === 1) void server.kill();
  });
  expect(await failure(reading)).toMatchObject({ code: "SPARK_UNREACHABLE" });
  expect(rows).toBeLessThan(20_000_000);
});

test("a restarted server does not pass for the old session", async () => {
  await server.restart();
  expect(await failure(spark.range(1).collect())).toMatchObject({ code: "SPARK_SESSION_LOST" });
  await spark.close();
});
