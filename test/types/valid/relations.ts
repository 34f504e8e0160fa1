// The exact row type after joins, groups, ranges, shares and edits of structs.
import { arraySort, count, Dataset, desc, expr, lit, lower, schema, sum, t } from "rowcast";
import { files, mixed, orders, products } from "../fixtures.js";
import { type Day, type Money, rows } from "../rows.js";

// Joins
type Line = { sku: string; qty: number };
const lines = orders.select("sku", "qty");
const stock = Dataset.from([{ code: "a", qty: 1 }]);
rows(lines.join(stock.drop("qty"), { sku: "code" })).are<Line & { code: string }>();
rows(lines.join(stock, { sku: "code" }, "left", { suffix: "_2", expect: "many-to-one" })).are<
  Line & { code: string | null; qty_2: number | null }
>();
rows(lines.join(stock, ["qty"], "inner", { suffix: "_2" })).are<Line & { code: string }>();
rows(lines.join(lines, ["sku"], "inner", { suffix: "2" })).are<Line & { qty2: number }>();
rows(lines.join(stock, (l, r) => l.sku.eq(r.code).and(l.qty.gte(r.qty)), "semi")).are<Line>();
rows(lines.join(stock, (l, r) => l.qty.lt(r.qty), "right", { suffix: "R" })).are<{
  sku: string | null;
  qty: number | null;
  code: string;
  qtyR: number;
}>();
rows(lines.union(products, { allowMissingColumns: true })).are<{
  sku: string;
  qty: number | null;
  price: number | null;
}>();
rows(lines.select("sku").union(lines, { allowMissingColumns: true })).are<{ sku: string; qty: number | null }>();
rows(lines.exceptAll(lines).intersectAll(files.select("sku", "qty"))).are<Line>();
export const stocked = <T extends { sku: string }>(ds: Dataset<T>): Dataset<T> =>
  ds.join(stock, { sku: "code" }, "semi").join(stock, (l, r) => l.sku.eq(r.code), "anti");

// Keys and guards
rows(
  lines
    .orderBy(($) => [lower($.sku), $.qty.desc()])
    .orderBy(($) => $.qty)
    .dropDuplicates("sku", { orderBy: [desc("qty")] })
    .dropDuplicates(($) => [lower($.sku), expr("qty % 2")])
    .duplicates()
    .expect("qty > 0")
    .expectUnique("sku")
    .sampleBy("sku", { a: 0.5 })
    .sampleBy("qty", { 1: 0.5 })
    .sampleBy("qty", new Map([[1, 0.5]]), { seed: 1 }),
).are<Line>();
const [train, test] = lines.randomSplit([0.8, 0.2]);
rows(train.union(test)).are<Line>();
export const guarded = <T extends { id: string; qty: number }>(ds: Dataset<T>): Dataset<T> =>
  ds
    .expect(($) => $.qty.gt(0))
    .expectUnique("id")
    .dropDuplicates(($) => [lower($.id)])
    .explodeQuantity("qty", { size: 6 });

// More rows
rows(mixed.select("xs", "holes").explode(["xs", "holes"])).are<{ xs: number | null; holes: number | null }>();
rows(mixed.explodeRange("n", "maybe", { as: "x", step: 2 })).have<{ x: number }>();
rows(mixed.explodeRange("n", "big", { as: "x" })).have<{ x: bigint }>();
rows(mixed.explodeRange("day", "s", { as: "x", step: "1 month", end: "exclusive" })).have<{ x: Day }>();
rows(mixed.explodeRange("day", "at", { as: "x", invalid: "drop" })).have<{ x: Date }>();
export const nights = <T extends { from: Day; to: Day }>(ds: Dataset<T>): Dataset<T & { night: Day }> =>
  ds.explodeRange("from", "to", { as: "night" });
rows(mixed.explodeQuantity("n", { size: "maybe", split: ["money", "maybe"], index: "i" })).have<{
  n: number;
  money: Money;
  maybe: number | null;
  i: number;
}>();
rows(Dataset.from([{ qty: 2, total: 5 }] as const).explodeQuantity("qty", { split: { total: 2 } })).are<{
  qty: number;
  total: number;
}>();
rows(mixed.select("s", "n", "maybe").unpivot(["n", "maybe"], { name: "k", value: "n" })).are<{
  s: string;
  k: "n" | "maybe";
  n: number | null;
}>();

// Structs and names
rows(mixed.select("st").unnest("st")).are<{ city: string; zip: number | null }>();
rows(mixed.selectExpr("n", "st.*")).are<{ n: number; city: string; zip: number | null }>();
const nested = Dataset.from(
  [],
  schema({ who: t.struct({ id: t.int, at: t.struct({ x: t.int, y: t.int }) }).nullable() }),
);
rows(nested.selectExpr("who.at.*")).are<{ x: number | null; y: number | null }>();
rows(nested.select(($) => ({ a: $.who.withField("at.x", "far").dropFields("id", "at.y") }))).are<{
  a: { at: { x: string } } | null;
}>();
rows(orders.select(($) => ({ a: $.address.withField("note", $.note) }))).are<{
  a: { city: string; note: string | null };
}>();
rows(lines.withColumnsRenamed({ sku: "code", qty: "n" })).are<{ code: string; n: number }>();
rows(orders.select(($) => ({ a: $.sku.startsWith("a"), b: $.note.contains($.sku), c: $.sku.substr(1, $.qty) }))).are<{
  a: boolean;
  b: boolean | null;
  c: string;
}>();
rows(
  mixed.select(($) => ({
    a: $.at.plus(expr("INTERVAL 1 DAY")),
    b: $.day.minus(expr("interval '1' month")),
    c: lit(1),
  })),
).have<{ a: Date; b: Day }>();

rows(mixed.select(($) => ({ a: arraySort($.xs), b: arraySort($.xs, (x, y) => y.minus(x)) }))).are<{
  a: number[];
  b: number[];
}>();

// Groups
const bySku = orders.groupBy("sku");
rows(bySku.pivot("note", ["a", null]).agg(($) => sum($.qty))).are<{
  sku: string;
  a: number | null;
  null: number | null;
}>();
rows(bySku.pivot("qty", [1, 2]).agg(count())).are<{ sku: string; "1": number | null; "2": number | null }>();
rows(bySku.mapGroups((key, all) => ({ ...key, last: all.at(-1)?.qty }))).are<{ sku: string; last: number | null }>();
rows(bySku.flatMapGroups((_, all) => all.map(({ qty }) => ({ qty })), schema({ qty: t.int }))).are<{ qty: number }>();
rows(orders.describe()).are<{ summary: string; sku: string | null; qty: string | null; note: string | null }>();

export const once = <T, K extends keyof T & string>(ds: Dataset<T>, key: K): Dataset<T> =>
  ds.dropDuplicates(key).expectUnique([key]);
