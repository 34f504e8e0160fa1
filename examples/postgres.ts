// Streams order events out of PostgreSQL, keeps the newest of each order, and inserts one row per unit, all or nothing.
// Start a local server with `npm run servers`, export what it prints, then: npx tsx examples/postgres.ts
import pg from "pg";
import QueryStream from "pg-query-stream";
import { desc, schema, t } from "rowcast";
import { open } from "rowcast/duckdb";

const Event = schema({ id: t.int, sku: t.string, qty: t.int, total: t.decimal(12, 2), at: t.timestamp });

// A connection is busy while its cursor is open, so the inserts have their own.
const [source, target] = [new pg.Client(process.env.DATABASE_URL), new pg.Client(process.env.DATABASE_URL)];
await Promise.all([source.connect(), target.connect()]);
// DuckDB spills the dedupe to disk past this limit, so memory does not grow with the table.
const engine = await open({ memoryLimit: "128MB", threads: 2 });

try {
  // A stand-in for the real tables.
  await target.query(`
    CREATE TABLE IF NOT EXISTS order_events (id, sku, qty, total, at) AS VALUES
      (1, 'nut', 2, 9.00, now() - interval '1 hour'), (1, 'nut', 3, 10.00, now()), (2, 'bolt', 1, 4.50, now());
    CREATE TABLE IF NOT EXISTS units (id int, unit int, sku text, total numeric(12, 2))`);

  const cursor = () =>
    source.query(new QueryStream("SELECT id, sku, qty, total, at FROM order_events", [], { batchSize: 5000 }));
  const units = engine
    .from(cursor, Event)
    .dropDuplicates("id", { orderBy: [desc("at")] })
    .explodeQuantity("qty", { split: ["total"], index: "unit" })
    .select("id", "unit", "sku", "total");

  await target.query("BEGIN");
  await target.query("TRUNCATE units");
  let inserted = 0;
  for await (const rows of units.batches(5000)) {
    await target.query("INSERT INTO units SELECT * FROM json_populate_recordset(NULL::units, $1)", [
      JSON.stringify(rows),
    ]);
    inserted += rows.length;
  }
  await target.query("COMMIT");
  console.log(`Inserted ${inserted} units.`);
} finally {
  // A connection that ends before COMMIT rolls back.
  await Promise.all([engine.close(), source.end(), target.end()]);
}
