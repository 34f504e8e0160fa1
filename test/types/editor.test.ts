// What an editor shows, from the language service of TypeScript 5.9.
import { join } from "node:path";
import ts from "typescript";
import { afterAll, expect, test } from "vitest";
import { createProject, IMPORTS, OPTIONS } from "./project.js";

const COLUMNS = ["address", "at", "note", "qty", "sku", "tags"];

/** `|` is the cursor. */
const COMPLETIONS: [source: string, offered: string[]][] = [
  ...[
    `select("|")`,
    `select("sku", "|")`,
    `selectExpr("|")`,
    `drop("|")`,
    `explode("|")`,
    `explode("ta|")`,
    `explodeQuantity("|")`,
    `replicate("|")`,
    `oversample("|")`,
    `withColumn("|", lit(1))`,
    `withColumnRenamed("|", "x")`,
    `orderBy("|")`,
    `unnest("|")`,
    `explodeRange("|", "at", { as: "x" })`,
    `explodeRange("at", "|", { as: "x" })`,
    `explodeQuantity("qty", { size: "|" })`,
    `explodeQuantity("qty", { split: ["|"] })`,
    `explode(["|"])`,
    `unpivot(["|"], { name: "k", value: "v" })`,
    `dropDuplicates("|")`,
    `expectUnique(["|"])`,
    `withColumnsRenamed({ | })`,
    `join(products, { | })`,
    `join(products, (l) => l.|)`,
    `groupBy().pivot("|", [])`,
    `groupBy("|")`,
    `dropNulls(["|"])`,
    `dropDuplicates(["sku", "|"])`,
    `dropDuplicates(["sku"], { orderBy: ["|"] })`,
    `join(products, ["|"])`,
    `write.parquet("out", { partitionBy: ["|"] })`,
    `fillNulls({ | })`,
    `where(($) => $.|)`,
    `withColumn("x", ($) => $.qty.plus($.|))`,
    `select(($) => ({ a: $.| }))`,
    `filter((row) => row.|)`,
    `groupBy("sku").agg(($) => ({ n: sum($.|) }))`,
    `map((row) => copy(row, { | }))`,
  ].map((step): [string, string[]] => [`orders.${step}`, COLUMNS]),
  [`orders.where(($) => $.address.field("|"))`, ["city"]],
  [`orders.join(products, { qty: "|" })`, ["price", "sku"]],
  [`products.withColumnRenamed("price", "cost").drop("|")`, ["cost", "sku"]],
];

const HOVERS: [source: string, shown: string][] = [
  [`const |a = products.withColumn("n", lit(1)).drop("sku")`, "MemoryDataset<{ price: number; n: number; }>"],
  [`const |b = files.select("tags").explodeOuter("tags")`, "Dataset<{ tags: string | null; }>"],
  [`const |c = read.csv("a.csv", schema({ id: t.int }))`, "Dataset<{ id: number; }>"],
  [`const |d = read.csv("a.csv", schema("id INT"))`, "Dataset<{ id: number | null; }>"],
  [`const |e = Dataset.from([{ a: 1 }, { a: null }])`, "MemoryDataset<{ a: number | null; }>"],
  [`const |f = orders.selectExpr("struct(qty) AS s")`, "MemoryDataset<{ s: { qty: number; }; }>"],
  [`const |g = products.join(files.select("sku"), ["sku"])`, "Dataset<{ sku: string; price: number; }>"],
  [`const |i = Dataset.of<{ a?: 1; b: 2 }>([]).drop("b")`, "ObjectDataset<{ a?: 1 | undefined; }>"],
  [`const |h = files.groupBy("sku").count()`, "Dataset<{ sku: string; count: number; }>"],
];

const DEPRECATED: [source: string, deprecated: boolean][] = [
  [`Dataset.|from<{ stock: Record<string, number> }>([])`, true],
  [`Dataset.|from<{ all?: { stock: Record<string, number> }[] }>([])`, true],
  [`Dataset.|from({} as AsyncIterable<{ stock: Record<string, number> }>)`, true],
  [`Dataset.|from<{ stock: Map<string, number>; json: unknown }>([])`, false],
  [`Dataset.|from<Record<string, string>>([])`, false],
  [`Dataset.|from([] as { stock: Record<string, number> }[], schema({ stock: t.map(t.string, t.int) }))`, false],
  [`Dataset.|of<{ stock: Record<string, number> }>([])`, false],
];

const project = createProject();
afterAll(project.remove);

const marked = [IMPORTS, ...[...COMPLETIONS, ...HOVERS, ...DEPRECATED].map(([source]) => source)].join(";\n");
const cursorIn = (source: string) =>
  marked.slice(0, marked.indexOf(source) + source.indexOf("|")).replaceAll("|", "").length;
project.write("editor.ts", marked.replaceAll("|", ""));

const file = join(project.folder, "editor.ts");
const service = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
  getScriptFileNames: () => [file],
  getScriptVersion: () => "1",
  getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? ""),
  getCompilationSettings: () => ts.convertCompilerOptionsFromJson(OPTIONS, project.folder).options,
  getDefaultLibFileName: ts.getDefaultLibFilePath,
});

test.each(COMPLETIONS)(
  "%s completes to column names",
  (source, offered) => {
    const entries = service.getCompletionsAtPosition(file, cursorIn(source), {})?.entries ?? [];
    expect(entries.flatMap(({ name }) => name || []).sort()).toEqual(offered);
  },
  60_000,
);

/** The compiler lists fields in an order of its own. */
const words = (text: string) => text.split(/[\s<>]+/).sort();

test.each(HOVERS)("%s hovers as a flat row", (source, shown) => {
  const text = ts.displayPartsToString(service.getQuickInfoAtPosition(file, cursorIn(source))?.displayParts);
  expect(words(text.replace(/^const \w+: /, ""))).toEqual(words(shown));
});

test.each(DEPRECATED)("%s is marked deprecated: %s", (source, deprecated) => {
  const marks = service.getSuggestionDiagnostics(file).filter(({ reportsDeprecated }) => reportsDeprecated);
  expect(marks.some(({ start }) => start === cursorIn(source))).toBe(deprecated);
});
