// The exact row type after each step.
import * as f from "rowcast";
import { copy, Dataset, desc, expr, type Infer, lit, read, Seq, schema, t, Window } from "rowcast";
import { mixed, orders, products } from "../fixtures.js";
import { type Day, type Money, rows } from "../rows.js";

const games = Dataset.from([
  { team: "A", points: [1] },
  { team: "B", points: [] },
  { team: "C", points: null },
]);
rows(games).are<{ team: string; points: number[] | null }>();
rows(games.explode("points")).are<{ team: string; points: number }>();
rows(games.explodeOuter("points")).are<{ team: string; points: number | null }>();
rows(games.posexplode("points")).are<{ team: string; pos: number; points: number }>();
rows(games.posexplodeOuter("points", { pos: "i" })).are<{ team: string; i: number | null; points: number | null }>();
rows(games.explode("points", { as: "p" })).are<{ team: string; points: number[] | null; p: number }>();
rows(games.withColumn("p", ($) => f.explodeOuter($.points))).have<{ p: number | null }>();
rows(games.select(($) => ({ t: $.team, p: f.explode($.points) }))).are<{ t: string; p: number }>();
rows(games.selectExpr("team", "posexplode(points) AS (i, x)")).are<{ team: string; i: number; x: number }>();
rows(games.selectExpr("posexplode(points)")).are<{ pos: number; col: number }>();
rows(games.selectExpr("*", "1 one")).are<{ team: string; points: number[] | null; one: number }>();
rows(games.dropNulls()).are<{ team: string; points: number[] }>();
rows(games.dropNulls(["team"])).are<{ team: string; points: number[] | null }>();
rows(games.fillNulls({ points: [] })).are<{ team: string; points: number[] }>();
rows(mixed.select("m").explode("m")).are<{ key: string; value: number }>();
rows(mixed.select("m").explodeOuter("m", { key: "k", value: "v" })).are<{ k: string | null; v: number | null }>();
rows(mixed.select("lines").inline("lines")).are<{ id: number; label: string }>();
rows(mixed.select("lines").inlineOuter("lines")).are<{ id: number | null; label: string | null }>();
rows(mixed.selectExpr("inline(lines)", "st.city")).are<{ id: number; label: string; city: string }>();
rows(mixed.select("maybe").explodeQuantity("maybe", { index: "i" })).are<{ maybe: number; i: number }>();
rows(mixed.select("big").explodeQuantity("big")).are<{ big: bigint }>();
rows(mixed.fillNulls({ maybe: 0, day: "2024-01-01" })).have<{ maybe: number; day: Day }>();

type Product = { sku: string; price: number };
rows(products.replicate(($) => $.price.plus(1), { index: "i", invalid: "drop" })).are<Product & { i: number }>();
rows(products.withColumnRenamed("price", "cost")).are<{ sku: string; cost: number }>();
rows(products.withColumn("price", lit("free"))).are<{ sku: string; price: string }>();
rows(products.withColumns(($) => ({ a: $.sku, price: lit(true) }))).are<{ sku: string; price: boolean; a: string }>();
rows(products.withColumns({ a: expr("sku"), b: expr("price") })).are<Product & { a: string; b: number }>();
rows(products.drop("price")).are<{ sku: string }>();
rows(products.orderBy(expr("price + 1").desc(), desc("sku"), "price")).are<Product>();
rows(products.dropDuplicates(undefined, { keep: "last", orderBy: [desc("price"), "sku"] })).are<Product>();
rows(products.flatMap((row) => Seq.fill(2)(copy(row, { price: 1 })))).are<Product>();
rows(products.flatMap((row) => Seq.tabulate(2)((i) => ({ ...row, i })))).are<Product & { i: number }>();
rows(products.map((row) => ({ sku: row.sku || undefined }))).are<{ sku: string | null }>();
rows(products.map((row) => row.sku, t.string)).are<string>();
rows(products.mapPartitions((all) => [...all].map((row) => row.price))).are<number>();
rows(products.explodeWith("sku", "letter", (sku) => [...sku])).are<Product & { letter: string }>();
rows(products.transform((ds) => ds.select("sku"))).are<{ sku: string }>();

// Scalars
const numbers = Dataset.from([1, null]);
rows(numbers.where("value > 1").distinct().orderBy("value")).are<number | null>();
rows(numbers.filter((n) => n !== null)).are<number>();
rows(numbers.withColumn("next", ($) => $.value.plus(1))).are<{ value: number | null; next: number | null }>();
rows(Dataset.from([true]).withColumn("not", ($) => $.value.not())).are<{ value: boolean; not: boolean }>();
rows(Dataset.from([[1]]).explode("value")).are<{ value: number }>();

// Sources
rows(Dataset.range(3)).are<{ id: number }>();
rows(Dataset.from([{ a: 1 }, { a: null, b: "x" }])).are<{ a: number | null; b: string | null }>();
rows(Dataset.from([{ d: "2024-01-01", more: 1 }], schema({ d: t.date, n: t.int.nullable() }))).are<{
  d: Day;
  n: number | null;
}>();
const tuples = Dataset.fromTuples(
  [
    ["a", 1],
    ["b", null],
  ],
  ["s", "n"],
);
rows(tuples).are<{ s: string; n: number | null }>();
rows(Dataset.fromTuples([["a"]], schema({ s: t.string }))).are<{ s: string }>();
const Ddl = schema(
  "id String NOT NULL, `a b` DECIMAL(10, 2) COMMENT 'x', xs ARRAY<MAP<STRING, STRUCT<a: INT not null>>>",
);
rows(Dataset.from<Infer<typeof Ddl>>([])).are<{
  id: string;
  "a b": Money | null;
  xs: (Map<string, { a: number } | null> | null)[] | null;
}>();

// Without a schema, rows are open
const text = read.csv("a.csv", undefined, { delimiter: ";" });
rows(text).are<Record<string, string | null>>();
rows(text.select("a", "b")).are<{ a: string | null; b: string | null }>();
rows(text.withColumn("n", expr("CAST(a AS INT)")).drop("b").select("n", "c")).are<{
  n: number | null;
  c: string | null;
}>();
rows(read.json("a.json").explode("xs").select("xs")).are<{ xs: unknown }>();

// Two datasets
const left = orders.select("sku", "qty");
rows(left.join(products, ["sku"])).are<{ sku: string; qty: number; price: number }>();
rows(left.join(products, ["sku"], "left")).are<{ sku: string; qty: number; price: number | null }>();
rows(left.join(products, ["sku"], "right")).are<{ sku: string; qty: number | null; price: number }>();
rows(left.join(products, ["sku"], "full")).are<{ sku: string; qty: number | null; price: number | null }>();
rows(left.join(products, ["sku"], "anti")).are<{ sku: string; qty: number }>();
rows(left.crossJoin(Dataset.range(2))).are<{ sku: string; qty: number; id: number }>();
rows(products.union(products.withColumn("price", lit(null)))).are<{ sku: string; price: number | null }>();
left
  .join(products, ["sku"])
  .union(left.join(products, ["sku"]))
  .toArray();

// Aggregates and windows
const summary = mixed.groupBy("s").agg(($) => ({
  n: f.sum($.n),
  maybe: f.sum($.maybe),
  money: f.avg($.money),
  all: f.collectList($.maybe),
  key: f.upper($.s),
  sql: expr("max(n) + count(*)"),
}));
rows(summary).are<{
  s: string;
  n: number;
  maybe: number | null;
  money: Money;
  all: number[];
  key: string;
  sql: number;
}>();
rows(mixed.agg(($) => ({ n: f.sum($.n), c: f.count(), z: f.coalesce(f.max($.n), lit(0)) }))).are<{
  n: number | null;
  c: number;
  z: number;
}>();
rows(mixed.groupBy("s", "ok").count()).are<{ s: string; ok: boolean; count: number }>();
const byTime = Window.partitionBy("s").orderBy(desc("at"));
rows(
  mixed.select(($) => ({
    running: f.sum($.n).over(byTime.rowsBetween(Window.unboundedPreceding, Window.currentRow)),
    before: f.sum($.n).over(byTime.rowsBetween(-2, -1)),
    share: $.n.divide(f.sum($.n).over(Window.partitionBy($.s))),
    previous: f.lag($.s).over(byTime),
    next: f.lead($.s, 1, "").over(Window.orderBy($.at.desc())),
  })),
).are<{ running: number; before: number | null; share: number; previous: string | null; next: string }>();

// Functions
rows(
  mixed.select(($) => ({
    a: f.transform($.xs, (x, i) => x.plus(i).cast(t.string)),
    b: f.aggregate($.xs, lit(0), (total, x) => total.plus(x)),
    c: f.zipWith($.xs, $.xs, (x, y) => x.gt(y)),
    d: f.when($.ok, "a").when($.n.gt(1), $.s),
    e: f.when($.ok, 1).otherwise($.n),
    f: f.struct({ id: $.n, name: lit("x") }),
    g: f.struct($.n, $.st.field("city")),
    h: f.namedStruct("k", $.maybe),
    i: f.fromJson($.s, schema({ a: t.int })),
    j: f.map(lit("a"), $.n),
    k: $.money.multiply(1.5),
    l: $.big.plus(1),
    m: f.coalesce($.day, lit("2024-01-01")),
    n: f.array(...[1, 2].map((n) => lit(n))),
    o: lit(null, t.int),
    p: lit("9.99", t.decimal(10, 2)),
    q: $.m.getItem("a"),
    r: f.iff($.ok, $.n, null),
    s: $.money.multiply($.n),
  })),
).are<{
  a: string[];
  b: number;
  c: (boolean | null)[];
  d: string | null;
  e: number;
  f: { id: number; name: string };
  g: { n: number; city: string };
  h: { k: number | null };
  i: { a: number | null } | null;
  j: Map<string, number>;
  k: Money;
  l: bigint;
  m: Day;
  n: number[];
  o: number | null;
  p: Money;
  q: number | null;
  r: number | null;
  s: number | Money;
}>();
