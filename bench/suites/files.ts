// Every side writes Snappy Parquet with its own default encodings. None gets a setting that another lacks.
import pl from "nodejs-polars";
import { copy, desc, read, Seq, schema, t } from "rowcast";
import { clearOutput, digestOutput, duckdb, Order, OUTPUT, orders, outputBytes, scratch } from "../support/data.js";
import { pyspark } from "../support/pyspark.js";
import { digestRows, type Figure, race } from "../support/race.js";

const toFile = { digest: digestOutput, size: outputBytes, reset: clearOutput, rounds: 5 };
const sql = (query: string) => () => duckdb.run(`COPY (${query}) TO '${OUTPUT}'`);
const units = (from: string): string => `SELECT id, customer, prd, unnest(repeat([1], qty)) AS qty, "at" FROM ${from}`;
const NEWEST = [
  (from: string): string =>
    `SELECT * FROM ${from} QUALIFY row_number() OVER (PARTITION BY customer ORDER BY "at" DESC) = 1`,
  (from: string): string => `SELECT DISTINCT ON (customer) * FROM ${from} ORDER BY customer, "at" DESC`,
];

async function parquetToParquet(): Promise<Figure[]> {
  const [path, spark] = [await orders(5_000_000, "parquet"), pyspark()];
  const polars = (frame: (orders: pl.LazyDataFrame) => pl.LazyDataFrame) => () =>
    frame(pl.scanParquet(path)).sinkParquet(OUTPUT, { compression: "snappy" }).collect();
  const figures = [
    ...(await race<unknown>({
      ...toFile,
      work: "Parquet to units to Parquet, 5 million rows to 20 million",
      ours: () => read.parquet(path, Order).explodeQuantity("qty").write.parquet(OUTPUT),
      peers: [
        { name: "hand-written DuckDB SQL", target: 1.15, idioms: [sql(units(`'${path}'`))] },
        {
          name: "nodejs-polars' `sinkParquet`",
          target: 1,
          idioms: [
            polars((frame) =>
              frame.withColumns(pl.lit(1).cast(pl.Int32).repeatBy(pl.col("qty")).alias("qty")).explode("qty"),
            ),
          ],
        },
        { name: "Spark, `local[2]`", target: 0.5, idioms: [spark.job("units", path)] },
      ],
    })),
    ...(await race<unknown>({
      ...toFile,
      work: "Parquet to newest per key to Parquet, 5 million rows",
      ours: () =>
        read
          .parquet(path, Order)
          .dropDuplicates(["customer"], { orderBy: [desc("at")] })
          .write.parquet(OUTPUT),
      peers: [
        { name: "hand-written DuckDB SQL", target: 1.15, idioms: NEWEST.map((newest) => sql(newest(`'${path}'`))) },
        {
          name: "nodejs-polars' `sinkParquet`",
          target: 0.9,
          idioms: [
            polars((frame) => frame.sort("at", true).unique("customer", "first")),
            polars((frame) => frame.filter(pl.col("at").eq(pl.col("at").max().over("customer")))),
          ],
        },
        { name: "Spark, `local[2]`", target: 0.5, idioms: [spark.job("newest", path)] },
      ],
    })),
  ];
  spark.close();
  return figures;
}

async function sharesAndRanges(): Promise<Figure[]> {
  const path = scratch("bookings.parquet");
  await duckdb.run(`COPY (
    SELECT id, customer, qty, ((hash(id) % 100000)::INT * 0.01)::DECIMAL(10, 2) AS total, "at"::DATE AS first, first + qty - 1 AS last
    FROM '${await orders(1_000_000, "parquet")}') TO '${path}'`);
  const Booking = schema({
    id: t.long,
    customer: t.string,
    qty: t.int,
    total: t.decimal(10, 2),
    first: t.date,
    last: t.date,
  });
  const digest = async () =>
    (await duckdb.runAndReadAll(`SELECT count(*), sum(hash(row::VARCHAR)) FROM '${OUTPUT}' AS row`)).getRows().join();
  const byHand = (...queries: string[]) => [{ name: "hand-written DuckDB SQL", target: 1.3, idioms: queries.map(sql) }];
  return [
    ...(await race<unknown>({
      ...toFile,
      digest,
      work: "units with an amount split exactly, 1 million rows to 4 million",
      ours: () =>
        read
          .parquet(path, Booking)
          .explodeQuantity("qty", { split: ["total"] })
          .write.parquet(OUTPUT),
      peers: byHand(`
        SELECT id, customer, 1 AS qty, ((share + (i < rest)::INT)::DECIMAL(12, 0) * 0.01)::DECIMAL(10, 2) AS total, first, last
        FROM (SELECT *, cents // qty AS share, cents % qty AS rest, unnest(range(qty)) AS i
          FROM (SELECT *, (total * 100)::BIGINT AS cents FROM '${path}'))`),
    })),
    ...(await race<unknown>({
      ...toFile,
      digest,
      work: "a row for each day of a range, 1 million rows to 4 million",
      ours: () => read.parquet(path, Booking).explodeRange("first", "last", { as: "day" }).write.parquet(OUTPUT),
      peers: byHand(
        `SELECT *, first + unnest(range(last - first + 1))::INT AS day FROM '${path}'`,
        `SELECT *, unnest(generate_series(first, last, INTERVAL 1 DAY))::DATE AS day FROM '${path}'`,
      ),
    })),
  ];
}

async function checkedCsv(): Promise<Figure[]> {
  const path = await orders(2_000_000, "csv");
  const from = `read_csv('${path}', header = true, auto_detect = false, columns = {id: 'BIGINT', customer: 'VARCHAR', prd: 'VARCHAR', qty: 'INT', "at": 'TIMESTAMP'})`;
  return race<unknown>({
    ...toFile,
    work: "checked CSV, newest per key, units, Parquet, 2 million rows",
    ours: () =>
      read
        .csv(path, Order)
        .dropDuplicates(["customer"], { orderBy: [desc("at")] })
        .explodeQuantity("qty")
        .write.parquet(OUTPUT),
    peers: [
      {
        name: "unchecked hand-written DuckDB SQL",
        target: 1.3,
        idioms: NEWEST.map((newest) => sql(units(`(${newest(from)})`))),
      },
    ],
  });
}

async function throughJavaScript(): Promise<Figure[]> {
  const path = await orders(1_000_000, "parquet");
  const byHand = async () => {
    await duckdb.run(`CREATE OR REPLACE TABLE units AS FROM '${path}' LIMIT 0`);
    const appender = await duckdb.createAppender("units");
    for (const row of (await duckdb.runAndReadAll(`FROM '${path}'`)).getRowObjects() as any[]) {
      for (let i = 0; i < row.qty; i++) {
        appender.appendBigInt(row.id);
        appender.appendVarchar(row.customer);
        appender.appendVarchar(row.prd);
        appender.appendInteger(1);
        appender.appendTimestampTZ(row.at);
        appender.endRow();
      }
    }
    appender.closeSync();
    await sql("FROM units")();
  };
  return [
    ...(await race<any[]>({
      work: "1 million Parquet rows to objects",
      ours: () => read.parquet(path, Order).collect(),
      peers: [
        {
          name: "DuckDB's `getRowObjectsJS()`",
          target: 0.5,
          idioms: [async () => (await duckdb.runAndReadAll(`FROM '${path}'`)).getRowObjectsJS()],
        },
      ],
      digest: (rows) => digestRows(rows.map((row) => ({ ...row, id: Number(row.id) }))),
      rounds: 5,
    })),
    ...(await race<unknown>({
      ...toFile,
      rounds: 3,
      work: "file to `flatMap` closure to file, 1 million rows to 4 million",
      ours: () =>
        read
          .parquet(path, Order)
          .flatMap((row) => Seq.fill(row.qty)(copy(row, { qty: 1 })))
          .write.parquet(OUTPUT),
      peers: [{ name: "DuckDB's row reader and appender", target: 0.5, idioms: [byHand] }],
    })),
  ];
}

export default async (): Promise<Figure[]> => [
  ...(await parquetToParquet()),
  ...(await sharesAndRanges()),
  ...(await checkedCsv()),
  ...(await throughJavaScript()),
];
