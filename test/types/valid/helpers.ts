// The kinds of types that people use as rows, and the helpers that they write.
import { type as arkType } from "arktype";
import type { Column, Columns, Engine, ExplodeOptions, MemoryDataset, Normalized } from "rowcast";
import { copy, count, Dataset, desc, explode, expr, lit, max, rowNumber, Seq, sum, upper, Window } from "rowcast";
import * as valibot from "valibot";
import { z } from "zod";
import { files, mixed, orders, products } from "../fixtures.js";
import { rows } from "../rows.js";

interface User {
  readonly id: string & { readonly brand: "UserId" };
  tier: "free" | "paid";
  scores: readonly number[];
}
declare const users: readonly User[];
export const named: MemoryDataset<User> = Dataset.from(users).orderBy("id").where("tier = 'paid'");
rows(named.explode("scores")).are<{ id: User["id"]; tier: "free" | "paid"; scores: number }>();
rows(named.map((user) => copy(user, { tier: "paid" }))).are<User>();
rows(named.select(($) => ({ id: $.id, loud: upper($.tier) }))).are<{ id: User["id"]; loud: string }>();

interface Draft {
  id: string;
  note?: string;
  parts?: { size?: number }[];
}
export const drafts: Dataset<Normalized<Draft>> = Dataset.from<Draft>([]);
rows(drafts).are<{ id: string; note: string | null; parts: { size: number | null }[] | null }>();
rows(drafts.dropNulls(["note"]).select("note")).are<{ note: string }>();
declare const declared: Dataset<Draft>;
rows(declared.explode("parts").select(($) => ({ n: $.note, size: $.parts.field("size") }))).are<{
  n: string | null;
  size: number | null;
}>();

class Line {
  constructor(
    readonly sku: string,
    readonly qty: number,
  ) {}
  label(): string {
    return this.sku;
  }
}
const lines = Dataset.from([new Line("a", 1)]);
export const units: Line[] = lines.explodeQuantity("qty").dropDuplicates(["sku"]).toArray();
lines.withColumn("one", lit(1)).map((line) => line.label());
rows(lines.join(products, ["sku"])).are<{ sku: string; qty: number; price: number }>();

interface Tree {
  name: string;
  children: Tree[];
}
export const trees: Dataset<Tree> = Dataset.from<Tree>([])
  .explode("children")
  .map((row) => row.children);

type Shape = { kind: "circle"; radius: number } | { kind: "square"; side: number };
type Circle = { kind: "circle"; radius: number; side?: null };
const shapes = Dataset.from<Shape>([]);
declare const declaredShapes: Dataset<Shape>;
rows(declaredShapes.union(shapes).except(shapes)).are<Shape>();
export const moreShapes: Dataset<Shape> = shapes.union(declaredShapes);
export const sameShapes: Shape[] = shapes.toArray();
rows(shapes.where(($) => $.kind.eq("circle")).orderBy("kind")).are<
  Circle | { kind: "square"; side: number; radius?: null }
>();
rows(shapes.filter((shape) => shape.kind === "circle")).are<Circle>();
shapes.withColumn("one", lit(1)).map((shape) => (shape.kind === "circle" ? shape.radius : shape.side) + shape.one);

// Generic helpers
export const newest = <T extends { id: string; at: Date }>(ds: Dataset<T>): Dataset<T> =>
  ds.orderBy(desc("at"), "id").dropDuplicates(["id"], { orderBy: [desc("at")] });
export const repeated = <T extends { qty: number }>(ds: Dataset<T>): Dataset<T> =>
  ds
    .replicate(2)
    .replicate("qty")
    .replicate(($) => $.qty.plus(1))
    .explodeQuantity("qty")
    .oversample("qty");
export const positive = <T extends { qty: number }>(ds: MemoryDataset<T>): T[] =>
  ds
    .where(($) => $.qty.gt(0))
    .where("qty < 9")
    .filter((row) => row.qty > 0)
    .toArray();
export const cloned = <T extends { qty: number }>(ds: Dataset<T>): Dataset<T> =>
  ds.flatMap((row) => Seq.fill(row.qty)(copy(row, { qty: 1 }))).union(ds);
export const anyRow = <T>(all: T[]): Dataset<T> => Dataset.from(all).distinct().replicate(2).dropDuplicates().limit(1);
export const byKey = <T, K extends keyof T & string>(ds: Dataset<T>, key: K): Dataset<T> =>
  ds.orderBy(key, desc(key)).dropDuplicates([key]);
export const byKeys = <T extends { id: string }>(ds: Dataset<T>, keys: (keyof T & string)[]): Dataset<T> =>
  ds.dropDuplicates(keys).orderBy(...keys);
export const tagged = <T extends { tags: string[] }>(ds: Dataset<T>): Dataset<T & { tag: string }> =>
  ds.explode("tags", { as: "tag" });
export const ranked = <T extends { sku: string }>(ds: Dataset<T>): Dataset<T & { rank: number }> =>
  ds.withColumn("rank", rowNumber().over(Window.orderBy("sku"))).where("rank = 1");
export const noted = <T extends { note: string | null }>(ds: Dataset<T>): Dataset<T> => ds.dropNulls(["note"]);
export const matched = <T extends { sku: string }>(ds: Dataset<T>): Dataset<T> => ds.join(products, ["sku"], "semi");
export const saved = <T extends { sku: string }>(ds: Dataset<T>) => ds.write.parquet("out", { partitionBy: ["sku"] });
export const flagged = <T extends { sku: string }>(ds: Dataset<T>): Dataset<T & { one: number }> =>
  ds.withColumn("one", lit(1));
export const perTag = <T extends { tags: string[] }>(ds: Dataset<T>): Dataset<Omit<T, "tags"> & { tags: string }> =>
  ds.explode("tags");
export const bare = <T extends { note: unknown }>(ds: Dataset<T>): Dataset<Omit<T, "note">> => ds.drop("note");
export const keyed = <T extends { sku: string }>(ds: Dataset<T>): Dataset<Omit<T, "sku"> & { key: string }> =>
  ds.withColumnRenamed("sku", "key");
export const byCount = <K extends string, T extends Record<K, number>>(ds: Dataset<T>, count: K): Dataset<T> =>
  ds.replicate(count);

const flat = <T extends { tags: string[] }>(ds: Dataset<T>) => ds.explode("tags").where(($) => $.tags.neq(""));
rows(flat(orders.select("qty", "tags"))).are<{ qty: number; tags: string }>();
const spread = <T extends { tags: string[] }>(ds: Dataset<T>) =>
  ds
    .withColumn("tag", ($) => explode($.tags))
    .withColumn("loud", expr("upper(tag)"))
    .drop("tags");
rows(spread(orders.select("qty", "tags"))).are<{ qty: number; tag: string; loud: string }>();
const totals = <T extends { sku: string; qty: number }>(ds: Dataset<T>) =>
  ds.groupBy("sku").agg(($) => ({ units: sum($.qty) }));
rows(totals(files)).are<{ sku: string; units: number }>();
rows(orders.select("sku", "qty").transform(repeated)).are<{ sku: string; qty: number }>();

// Helpers over columns
const doubled = (column: Column<number>) => column.multiply(2);
const shout = <V extends string | null>(column: Column<V>) => upper(column);
const cost = ($: Columns<{ qty: number }>) => $.qty.multiply(3);
rows(orders.select(($) => ({ a: doubled($.qty), b: shout($.note), c: cost($), d: doubled(lit(1)) }))).are<{
  a: number;
  b: string | null;
  c: number;
  d: number;
}>();
orders.withColumn("cost", cost);
const total = (column: Column<number>) => sum(column);
rows(orders.agg(($) => ({ a: doubled(count()), b: total($.qty) }))).are<{ a: number; b: number | null }>();
mixed.withColumn("all", ($) => [$.n, $.st.field("zip"), $.maybe].reduce((a, b) => a.plus(b)));
orders.where(($) => ["a", "b"].map((sku) => $.sku.eq(sku)).reduce((a, b) => a.or(b)));

const isBig = (row: { qty: number }): boolean => row.qty > 1;
orders.filter(isBig).filter(Boolean);

declare const naming: ExplodeOptions;
orders.explode("tags", naming);
mixed.explode("m", naming);
rows(Dataset.from([{ case: 1 }]).selectExpr("case", "case * 2 AS twice")).are<{ case: number; twice: number }>();
Dataset.from([]).union(orders);

// Covariance
declare function countSkus(ds: Dataset<{ sku: string }>): void;
declare const engine: Engine;
countSkus(orders);
countSkus(files);
countSkus(engine.from([{ sku: "a", more: 1 }]));

// Loops
let looped = products;
for (let i = 0; i < 3; i++) looped = looped.withColumn("price", ($) => $.price.plus(i)).union(products);
for (const name of ["sku", "price"] as const) looped = looped.orderBy(name).dropNulls([name]);
for (let i = 0; i < 3; i++) looped = looped.withColumn(`extra${i}`, lit(i));
let anywhere: Dataset<{ sku: string }> = products;
anywhere = anywhere.union(files.select("sku"));

// Text that is not a literal is left to the run time
declare const sql: string;
rows(products.withColumn("x", expr(sql)).where(sql).orderBy(sql)).are<{ sku: string; price: number; x: unknown }>();
rows(products.selectExpr(sql)).are<Record<string, unknown>>();
rows(products.select(...sql.split(","))).are<Record<string, unknown>>();

// Standard Schema
const unknowns = Dataset.from<unknown>([]);
rows(unknowns.as(z.object({ n: z.coerce.number(), s: z.string().optional() }))).are<{ n: number; s: string | null }>();
rows(unknowns.as(valibot.object({ n: valibot.number() }))).are<{ n: number }>();
rows(unknowns.as(arkType({ n: "number" }))).are<{ n: number }>();

// Helpers whose columns, rather than rows, have a generic type
export const keyOnly = <V>(ds: Dataset<{ key: V; n: number }>): Dataset<{ key: V }> => ds.select("key");
export const noCount = <V>(ds: Dataset<{ key: V; n: number }>): Dataset<{ key: V }> => ds.drop("n");
export const asId = <V>(ds: Dataset<{ key: V }>): Dataset<{ id: V }> => ds.withColumnRenamed("key", "id");
export const tally = <V>(ds: Dataset<{ key: V }>): Dataset<{ key: V; count: number }> => ds.groupBy("key").count();
export const items = <V>(ds: Dataset<{ xs: V[] }>): Dataset<{ xs: V }> => ds.explode("xs");
export const top = <V>(ds: Dataset<{ key: V }>) => ds.orderBy(desc("key")).agg(($) => ({ top: max($.key) }));
export const withOne = <V>(ds: Dataset<{ key: V }>): Dataset<{ key: V; n: number }> => ds.withColumn("n", lit(1));
export const doubledUp = <V>(ds: Dataset<{ key: V }>): Dataset<{ key: V }> => ds.union(ds).dropDuplicates(["key"]);
export const skus = <T extends { sku: string }>(ds: Dataset<T>): Dataset<{ sku: string }> =>
  ds.select("sku").where(($) => $.sku.neq(""));
