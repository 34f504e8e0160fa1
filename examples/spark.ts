// The orders job on a Spark cluster, with a JavaScript closure that runs on the executors.
// Start a local server with `npm run servers`, export what it prints, then: npx tsx examples/spark.ts
import { fileURLToPath } from "node:url";
import { copy, desc, Seq, schema, t } from "rowcast";
import { connect } from "rowcast/spark";

const Order = schema({ order: t.string, prd: t.string, qty: t.int, at: t.timestamp });
const shelves = new Map([
  ["bolt", "A1"],
  ["hinge", "B4"],
]);

const spark = await connect();
try {
  const units = spark.read
    .csv(fileURLToPath(new URL("data/orders.csv", import.meta.url)), Order)
    .orderBy(desc("at"))
    .dropDuplicates(["order"])
    .flatMap((line) => Seq.fill(line.qty)(copy(line, { qty: 1 })))
    .map((unit) => ({ ...unit, shelf: shelves.get(unit.prd) ?? "unknown" }));
  await units.show();
  const { rows } = await units.write.parquet("out/spark-units", { mode: "overwrite" });
  console.log(`Wrote ${rows} units to out/spark-units.`);
} finally {
  await spark.close();
}
