// Functions on DuckDB, from Parquet to Parquet, against hand-written SQL with the same threads and the same codec.
import { desc, expr, read } from "rowcast";
import { clearOutput, duckdb, OUTPUT, outputBytes } from "../support/data.js";
import { Everyday, everyday } from "../support/everyday.js";
import { AGGREGATES, SCALARS } from "../support/function-forms.js";
import { type Figure, race, timed } from "../support/race.js";

const ROWS = Number(process.env.ROWCAST_BENCH_ROWS ?? 1_000_000);
/** Enough rows that starting an action does not outweigh the function. Most aggregates are far cheaper than scalars. */
const [SCALAR_ROWS, AGGREGATE_ROWS] = [ROWS / 2, ROWS * 4];

interface Job {
  readonly work: string;
  readonly target: number;
  ours(rows: any): any;
  /** It reads the table `input`. Both sides give the columns `id` and `v`. */
  readonly sql: string;
  /** What is compared, where the hand-written SQL is not exact. */
  readonly compared?: string;
}

function call(work: string, target: number, ours: string, native = ours): Job {
  return {
    work,
    target,
    ours: (rows) => rows.selectExpr("id", `${ours} AS v`),
    sql: `SELECT id, ${native} AS v FROM input`,
  };
}

const JOBS: readonly Job[] = [
  call("`to_json` of a struct", 2, "to_json(who)", "to_json(who)::VARCHAR"),
  call(
    "`from_json` of a small object",
    2,
    "from_json(doc, 'id BIGINT, sku STRING, price DOUBLE, gift BOOLEAN')",
    `from_json(doc, '{"id":"BIGINT","sku":"VARCHAR","price":"DOUBLE","gift":"BOOLEAN"}')`,
  ),
  {
    ...call("`round(price / qty, 2)` on a decimal, exactly; the SQL uses doubles", 3, "round(price / qty, 2)"),
    compared: "count(*), round(avg(v))",
  },
  call("`lower(trim(name))`, half of the names with an accent", 2, "lower(trim(name))"),
  call("`lag` over a window", 1.5, "lag(price) OVER (PARTITION BY sku ORDER BY ts)"),
  call("split and explode", 1.5, "explode(split(tags, ','))", "unnest(string_split(tags, ','))"),
  call("`regexp_replace`", 1.5, "regexp_replace(link, '[0-9]+', '#')", "regexp_replace(link, '[0-9]+', '#', 'g')"),
  {
    ...call("parsing times", 1.5, "to_timestamp(iso, 'yyyy-MM-dd HH:mm:ss')", "strptime(iso, '%Y-%m-%d %H:%M:%S')"),
    compared: "count(*), sum(hash(id, epoch_us(v)))",
  },
  call("formatting times", 1.5, "date_format(ts, 'dd.MM.yyyy HH:mm')", "strftime(ts, '%d.%m.%Y %H:%M')"),
  call(
    "casts to text",
    1.5,
    "concat(cast(id AS STRING), cast(price AS STRING), cast(d AS STRING))",
    "id::VARCHAR || price::VARCHAR || d::VARCHAR",
  ),
  {
    work: "`groupBy` with `sum`",
    target: 1.5,
    ours: (rows) =>
      rows
        .groupBy("name")
        .agg(() => ({ v: expr("sum(price)") }))
        .withColumnRenamed("name", "id"),
    sql: "SELECT name AS id, sum(price)::DECIMAL(20,2) AS v FROM input GROUP BY name",
  },
  {
    work: "`orderBy`",
    target: 1.5,
    ours: (rows) => rows.orderBy(desc("ts")).selectExpr("id", "name AS v"),
    sql: "SELECT id, name AS v FROM input ORDER BY ts DESC",
  },
];

function contestants(path: string, { ours, sql }: Pick<Job, "ours" | "sql">): (() => Promise<unknown>)[] {
  return [
    () => ours(read.parquet(path, Everyday)).write.parquet(OUTPUT),
    () => duckdb.run(`COPY (${sql.replace("FROM input", `FROM '${path}'`)}) TO '${OUTPUT}'`),
  ];
}

async function jobs(): Promise<Figure[]> {
  const [path, figures] = [await everyday(ROWS), [] as Figure[]];
  for (const job of JOBS) {
    const [ours, byHand] = contestants(path, job);
    const digest = `SELECT ${job.compared ?? "count(*), sum(hash(id, v))"} FROM '${OUTPUT}'`;
    figures.push(
      ...(await race<unknown>({
        work: `${job.work}, ${ROWS.toLocaleString("en-US")} rows`,
        ours,
        peers: [{ name: "hand-written DuckDB SQL", target: job.target, idioms: [byHand] }],
        digest: async () => (await duckdb.runAndReadAll(digest)).getRows().join(),
        size: outputBytes,
        reset: clearOutput,
        rounds: 7,
      })),
    );
  }
  return figures;
}

async function fastest(work: () => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  for (let round = 0; round < 2; round++) {
    clearOutput();
    times.push((await timed(work))[0]);
  }
  return Math.min(...times);
}

/** The nearest native form often gives another result, so only times are compared. */
async function survey(kind: string, rows: number, all: Pick<Job, "work" | "ours" | "sql">[]): Promise<Figure> {
  const path = await everyday(rows);
  const slow: string[] = [];
  for (const job of all) {
    const [ours, byHand] = contestants(path, job);
    const ratio = (await fastest(ours)) / (await fastest(byHand));
    if (ratio > 3) slow.push(`\`${job.work}\` ${ratio.toFixed(1)}`);
  }
  return {
    work: `${all.length} calls of ${kind}, ${rows.toLocaleString("en-US")} rows each, against DuckDB's nearest form`,
    result: `${all.length - slow.length} take at most three times as long${slow.length > 0 ? `; the rest: ${slow.join(", ")}` : ""}`,
  };
}

const scalars = SCALARS.map(([ours, native]) => call(ours, 3, ours, native));
const aggregates = AGGREGATES.map(([ours, native]) => ({
  work: ours,
  ours: (rows: any) => rows.groupBy("sku").agg(() => ({ v: expr(ours) })),
  sql: `SELECT sku, ${native} AS v FROM input GROUP BY sku`,
}));

export default async (): Promise<Figure[]> => [
  ...(await jobs()),
  await survey("scalar functions", SCALAR_ROWS, scalars),
  await survey("aggregates", AGGREGATE_ROWS, aggregates),
];
