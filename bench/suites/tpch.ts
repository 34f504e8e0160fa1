import { existsSync, mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { open } from "rowcast/duckdb";
import { install } from "../../scripts/servers/install.js";
import { QUERIES } from "../../test/servers/tpch/queries.js";
import { difference, generate, openReference } from "../../test/servers/tpch/reference.js";
import { readTables } from "../../test/servers/tpch/tables.js";
import { type Figure, median, timed } from "../support/race.js";

const FOLDER = resolve(".cache/bench/tpch-1");
const ROUNDS = 3;

export default async function tpch(): Promise<Figure[]> {
  await install();
  if (!existsSync(`${FOLDER}/lineitem.parquet`)) {
    mkdirSync(FOLDER, { recursive: true });
    generate(FOLDER, 1);
  }
  const engine = await open({ threads: 2 });
  const { connection, sql } = await openReference(FOLDER);
  const total = { ours: 0, theirs: 0 };
  for (const [i, text] of sql.entries()) {
    const ours = () => QUERIES[i + 1](readTables(engine.read, FOLDER)).collect();
    const theirs = async () => (await connection.runAndReadAll(text)).getRows();
    const fault = difference(await ours(), await theirs());
    if (fault) throw new Error(`Query ${i + 1}: ${fault}`);
    const rounds: number[][] = [];
    while (rounds.length < ROUNDS) rounds.push([(await timed(ours))[0], (await timed(theirs))[0]]);
    const [our, their] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
    console.error(`query ${i + 1}: ${Math.round(our)} ms against ${Math.round(their)} ms`);
    total.ours += our;
    total.theirs += their;
  }
  await engine.close();
  return [
    {
      work: "TPC-H at scale factor 1, all 22 queries, from Parquet",
      against: "hand-written DuckDB SQL",
      target: 1.4,
      ...total,
    },
  ];
}
