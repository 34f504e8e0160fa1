// Random pipelines over ragged objects. Each is run, and its rows are written out as a literal that must fit its type.
import { inspect } from "node:util";
import * as rowcast from "rowcast";
import { chooser } from "./run-time.js";

const LINE = `{ id: string; qty: number; note?: string; memo: string | undefined; tags?: string[];
  stock: Record<string, number>; who?: { name: string; city?: string }; parts?: { size?: number }[] }`;
const LINES = `[
  { id: "a", qty: 2, note: "gift", memo: "m", tags: ["x"], stock: { oslo: 2 }, who: { name: "n" }, parts: [{}, { size: 1 }] },
  { id: "b", qty: 1, memo: undefined, stock: {} },
  { id: "c", qty: 1, memo: undefined, tags: [], stock: { rome: 1 }, who: { name: "o", city: "Rome" } },
]`;
const PRICE = "{ id: string; price: number; sale?: boolean }";
const PRICES = `[{ id: "a", price: 1 }, { id: "z", price: 2, sale: true }]`;

/** What the compiled lines need besides the usual imports. It is one line, as each case is. */
export const OBJECTS =
  `const lines = Dataset.of<${LINE}>(${LINES}), prices = Dataset.of<${PRICE}>(${PRICES})`.replaceAll("\n", " ");

/** A step, the columns that it needs, and those that it removes or changes. "joined" stands for the columns of `prices`. */
type Step = readonly [source: string, needs: string, spoils?: string];

const JOINS = ["inner", "left", "right", "full"].flatMap((how): Step[] => [
  [`join(prices, ["id"], "${how}")`, "id joined", "joined"],
  [`join(prices.limit(0), { id: "id" }, "${how}", { suffix: "2" })`, "id joined", "joined"],
]);

const STEPS: readonly Step[] = [
  ...JOINS,
  [`union(prices, { allowMissingColumns: true })`, "id joined", "joined qty stock"],
  [`explodeQuantity("qty", { index: "unit" })`, "qty joined"],
  [`explodeRange("qty", "qty", { as: "step", invalid: "drop" })`, "qty"],
  [`replicate(2)`, ""],
  [`explodeOuter("tags")`, "tags", "tags"],
  [`posexplodeOuter("tags", { as: "tag" })`, "tags"],
  [`explodeOuter("stock")`, "stock", "stock"],
  [`inlineOuter("parts")`, "parts", "parts"],
  [`explodeOuter("parts")`, "parts", "parts"],
  [`explodeWith("note", "echo", (note) => [note])`, "note"],
  [`unnest("who")`, "who", "who"],
  [`unpivot(["note", "memo"], { name: "k", value: "text" })`, "note memo", "note memo"],
  [`withColumn("loud", ($) => upper($.note))`, "note"],
  [`withColumn("same", ($) => $.memo)`, "memo"],
  [`withColumn("town", expr("who.city"))`, "who"],
  [`withColumn("oslo", ($) => $.stock.field("oslo"))`, "stock"],
  [`withColumn("both", ($) => struct($.note, $.memo))`, "note memo"],
  [`withColumn("more", ($) => $.who.withField("age", 1))`, "who"],
  [`withColumn("who", ($) => $.who.withField("age", 1).dropFields("city"))`, "who", "who"],
  [`selectExpr("id", "who.*")`, "id who", "*"],
  [`describe()`, "", "*"],
  [`where("id = 'b'")`, "id"],
  [`where("id = 'a'")`, "id"],
  [`withColumnRenamed("note", "remark")`, "note", "note"],
  [`withColumnsRenamed({ memo: "jot" })`, "memo", "memo"],
  [`drop("stock")`, "stock", "stock"],
  [`fillNulls({ note: "", memo: "" })`, "note memo"],
  [`dropNulls(["note"])`, "note"],
  [`orderBy(desc("note")).dropDuplicates("memo")`, "note memo"],
  [`map((row) => ({ ...row, maybe: row.id ? undefined : 1 }))`, "id"],
  [`selectExpr("*", "note AS again")`, "note"],
  [`select("id", "note", "memo", "who")`, "id note memo who", "qty tags stock parts"],
  [`groupBy("id", "note").agg(($) => ({ all: collectList($.memo), one: first($.memo) }))`, "id note memo", "*"],
  [`groupBy("note").mapGroups((key, rows) => ({ ...key, head: rows.at(0) }))`, "note", "*"],
];

const scope = { ...rowcast, lines: undefined, prices: undefined };
const run = (source: string): unknown[] =>
  new Function(...Object.keys(scope), `lines = Dataset.of(${LINES}); prices = Dataset.of(${PRICES}); return ${source}`)(
    ...Object.values(scope),
  ).toArray();

/** Lines that compile only if each row that the run time gave has the static type, and no other key. */
export function objectPipelines(count: number, seed = 5): string[] {
  const choose = chooser(seed);
  return Array.from({ length: count }, () => {
    let source = "lines";
    const [used, spoilt] = [new Set<Step>(), new Set<string>()];
    for (let tries = 0; tries < 5 && !spoilt.has("*"); tries++) {
      const step = choose(STEPS);
      const [call, needs, spoils = ""] = step;
      if (used.has(step) || needs.split(" ").some((name: string) => name && spoilt.has(name))) continue;
      used.add(step);
      for (const name of spoils.split(" ")) spoilt.add(name);
      source += `.${call}`;
    }
    const literal = inspect(run(source), { depth: null, breakLength: Number.POSITIVE_INFINITY, compact: true });
    return `rows(${source}).hold(${literal})`;
  });
}
