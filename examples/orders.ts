// A schema-checked ETL job: keep the newest version of each order, and write one row per unit.
// npm start [-- IN.csv OUT.parquet]
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { coalesce, desc, lit, RowcastError, read, schema, sum, t } from "rowcast";

const Order = schema({ order: t.string, prd: t.string, qty: t.int, at: t.timestamp, note: t.string.nullable() });

// npm runs scripts in the project's folder, and tells where the user stood.
const [input = fileURLToPath(new URL("data/orders.csv", import.meta.url)), output = resolve("out/units.parquet")] =
  process.argv.slice(2).map((path) => resolve(process.env.INIT_CWD ?? "", path));

try {
  const orders = read.csv(input, Order);
  console.log(`Orders in ${input}`);
  await orders.show();

  const newest = orders.orderBy(desc("at")).dropDuplicates(["order"]);
  const { rows } = await newest.explodeQuantity("qty").write.parquet(output, { mode: "overwrite" });

  const units = read.parquet(output, Order);
  console.log(`Units in ${output}`);
  await units.show();

  const total = async (dataset: typeof orders): Promise<number> =>
    (await dataset.agg(($) => ({ qty: coalesce(sum($.qty), lit(0)) })).first()).qty;
  const [before, after] = [await total(newest), await total(units)];
  const held = rows === before && after === before;
  console.log(
    `Invariant ${held ? "held" : "broken"}: sum(qty) of the newest orders ${before}, rows written ${rows}, their sum(qty) ${after}.`,
  );
  if (!held) process.exitCode = 1;
} catch (error) {
  if (!(error instanceof RowcastError)) throw error;
  console.error(`${error.code}: ${error.message}`);
  process.exitCode = 1;
}
