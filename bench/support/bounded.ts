// One job under a memory limit, in a process of its own, so that its peak is its own. Arguments: job, input, output.
import { desc, expr, schema } from "rowcast";
import { open } from "rowcast/duckdb";

const [job, input, output] = process.argv.slice(2);
const engine = await open({ memoryLimit: job === "units" ? "512MB" : "256MB" });
const Wide = schema("id BIGINT, key BIGINT, text STRING");

const JOBS: Record<string, () => Promise<{ rows: number }>> = {
  units: () =>
    engine
      .range(12_500_001)
      .withColumn("prd", expr("concat('product-', CAST(id % 500 AS STRING))"))
      .withColumn("qty", expr("if(id = 0, 50000000, 4)"))
      .explodeQuantity("qty")
      .write.parquet(output),
  dedupe: () =>
    engine.read
      .parquet(input, Wide)
      .dropDuplicates(["key"], { orderBy: [desc("id")] })
      .write.parquet(output),
  closure: () =>
    engine.read
      .parquet(input, Wide)
      .map((row) => ({ ...row, key: 0 }))
      .write.parquet(output),
};

const { rows } = await JOBS[job]();
await engine.close();
console.log(JSON.stringify({ rows, peak: process.resourceUsage().maxRSS * 1024 }));
