import { execFileSync } from "node:child_process";
import pg from "pg";
import { startPostgres } from "../../scripts/servers/postgres.js";
import type { Figure } from "../support/race.js";

const PRINT_PEAK = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';

/** The peak memory of examples/postgres.ts, over a table with four events for each order. */
export default async function postgres(): Promise<Figure[]> {
  const server = await startPostgres();
  const client = new pg.Client(server.url);
  try {
    await client.connect();
    const peaks: string[] = [];
    for (const rows of [1_000_000, 10_000_000]) {
      await client.query(`DROP TABLE IF EXISTS order_events; CREATE UNLOGGED TABLE order_events AS
        SELECT n / 4 AS id, 'sku' || n % 997 AS sku, n % 3 + 1 AS qty, (n % 9973 / 7.0)::numeric(12, 2) AS total,
          timestamptz '2026-01-01' + n * interval '1 second' AS at FROM generate_series(0, ${rows - 1}) n`);
      const args = ["--import", "tsx", "--import", PRINT_PEAK, "examples/postgres.ts"];
      const env = { ...process.env, DATABASE_URL: server.url };
      const lines = execFileSync(process.execPath, args, { env, encoding: "utf8" }).trim().split("\n");
      const { units } = (
        await client.query("SELECT sum(qty) AS units FROM order_events WHERE extract(epoch FROM at)::bigint % 4 = 3")
      ).rows[0];
      if (lines[0] !== `Inserted ${units} units.`) throw new Error(`The example printed: ${lines[0]}`);
      peaks.push(`${Math.round(Number(lines[1]) / 1024)} MB`);
    }
    return [
      {
        work: "PostgreSQL to units to PostgreSQL: resident memory, at 1 million rows and at 10 million",
        result: peaks.join(", "),
      },
    ];
  } finally {
    await client.end();
    await server.stop();
  }
}
