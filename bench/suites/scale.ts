import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Dataset, desc, expr, read } from "rowcast";
import { open } from "rowcast/duckdb";
import { clearOutput, duckdb, Order, OUTPUT, orders, scratch } from "../support/data.js";
import { type Fact, type Figure, median, timed } from "../support/race.js";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6).toLocaleString("en-US")} MB`;

async function twoBillion(): Promise<Fact[]> {
  const engine = await open();
  const facts: Fact[] = [];
  for (const [where, source] of [
    ["in memory", Dataset],
    ["on DuckDB", engine],
  ] as const) {
    const units = source.from([{ qty: 2_000_000_000 }]).explodeQuantity("qty");
    const [millis, result] = await timed(async () => [(await units.take(3)).length, await units.count()]);
    assert.deepEqual(result, [3, 2_000_000_000]);
    facts.push({
      work: `\`take(3)\` and \`count()\` of two billion units, ${where}`,
      result: `${Math.ceil(millis)} ms`,
    });
  }
  await engine.close();
  return facts;
}

async function bounded(): Promise<Fact[]> {
  const input = scratch("wide.parquet");
  await duckdb.run(
    `COPY (SELECT i AS id, i % 4000000 AS key, sha256(i::VARCHAR) || sha256((-i)::VARCHAR) AS text FROM range(8000000) AS numbers(i)) TO '${input}'`,
  );
  const size = megabytes(statSync(input).size);
  const jobs = [
    ["units", 100_000_000, '100 million rows to Parquet, half of them from one row, `memoryLimit: "512MB"`'],
    ["dedupe", 4_000_000, `newest per key over a ${size} file, \`memoryLimit: "256MB"\``],
    ["closure", 8_000_000, "a closure over the same file, with the same limit"],
  ] as const;
  return jobs.map(([job, expected, work]) => {
    clearOutput();
    const { rows, peak } = JSON.parse(
      execFileSync(process.execPath, [...process.execArgv, here("../support/bounded.ts"), job, input, OUTPUT], {
        encoding: "utf8",
      }),
    );
    assert.equal(rows, expected);
    return { work, result: `${megabytes(peak)} resident` };
  });
}

async function manyKeys(): Promise<Fact> {
  const [millis, count] = await timed(() =>
    Dataset.range(20_000_000).withColumn("id", expr("id % 18000000")).distinct().count(),
  );
  assert.equal(count, 18_000_000);
  return {
    work: "`distinct` in memory over 18 million keys, more than a `Map` holds",
    result: `${(millis / 1000).toFixed(1)} s`,
  };
}

async function growth(): Promise<Fact[]> {
  const rows = (size: number) =>
    Dataset.from(Array.from({ length: size }, (_, i) => ({ key: (i * 7919) % (size / 4), at: i, qty: 1 + (i % 7) })));
  const JOBS: Record<string, (input: { data: ReturnType<typeof rows>; path: string }) => unknown> = {
    "`explodeQuantity` in memory": ({ data }) => data.explodeQuantity("qty").toArray(),
    "newest per key in memory": ({ data }) => data.dropDuplicates(["key"], { orderBy: [desc("at")] }).toArray(),
    "`groupBy` and `join` in memory": ({ data }) => data.join(data.groupBy("key").count(), ["key"]).toArray(),
    "the units job on DuckDB": ({ path }) =>
      read.parquet(path, Order).explodeQuantity("qty").write.parquet(OUTPUT, { mode: "overwrite" }),
  };
  // One size after the other, since collecting a large heap would slow the small runs and flatter the result.
  const typical: number[][] = [];
  for (const size of [300_000, 3_000_000]) {
    const input = { data: rows(size), path: await orders(size, "parquet") };
    const medians: number[] = [];
    for (const job of Object.values(JOBS)) {
      const times: number[] = [];
      for (let round = 0; round < 5; round++) times.push((await timed(() => job(input)))[0]);
      medians.push(median(times));
    }
    typical.push(medians);
  }
  return Object.keys(JOBS).map((name, i) => ({
    work: `${name}, 3 million rows against 300,000`,
    result: `${(typical[1][i] / typical[0][i]).toFixed(1)} times the time`,
  }));
}

function importTime(): Figure {
  const once = (name: string): number => {
    const script = `const start = performance.now(); await import("${name}"); console.log(performance.now() - start);`;
    return Number(
      execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd: here(".."), encoding: "utf8" }),
    );
  };
  const pairs = Array.from({ length: 21 }, () => [once("rowcast"), once("arquero")]);
  return {
    work: "`import`",
    against: "Arquero",
    target: 0.25,
    ours: median(pairs.map(([ours]) => ours)),
    theirs: median(pairs.map(([, theirs]) => theirs)),
  };
}

export default async (): Promise<Figure[]> => [
  importTime(),
  ...(await twoBillion()),
  ...(await bounded()),
  ...(await growth()),
  await manyKeys(),
];
