// Each mistake is one line of a generated file, beside a file of correct twins. See test/types/compile.test.ts.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { Mistake } from "../types/mistakes.js";
import { COMPILERS, createProject, type Diagnostic, IMPORTS } from "../types/project.js";

const START = `${IMPORTS} import type { StreamDataset, StreamQuery } from "rowcast";
  const topic = { brokers: ["localhost:9092"], topic: "orders" }, options = { checkpoint: "state" };
  const stream = readStream.kafka(topic, Order), marked = stream.withWatermark("at", "1 hour")`.replaceAll("\n", "");

const unknown = (wrong: string, to = "qty"): Mistake => [wrong, "qtty", to, "no column named qtty"];
const absent = (step: string, call: string): Mistake => [
  `stream.${step}${call}`,
  "stream",
  "orders",
  `'${step}' does not exist`,
];

const MISTAKES: Mistake[] = [
  unknown(`stream.withWatermark("qtty", "1 hour")`, "at"),
  unknown(`marked.dropDuplicates(["sku", "qtty"])`),
  unknown(`marked.dropDuplicatesWithinWatermark(["sku", "qtty"])`),
  unknown(`marked.dropDuplicates("qtty")`),
  unknown(`marked.dropDuplicatesWithinWatermark("qtty")`),
  unknown(`marked.expect("qtty > 1")`),
  unknown(`marked.explodeQuantity("qtty")`),
  unknown(`marked.where("qtty > 1")`),
  unknown(`marked.writeStream.parquet("out", { ...options, partitionBy: ["qtty"] })`),
  unknown(`marked.writeStream.kafka({ ...topic, key: "qtty" }, options)`, "sku"),
  [`stream.withWatermark("sku", "1 hour")`, "sku", "at", "column sku is not a timestamp"],
  [
    `stream.withColumn("day", ($) => toDate($.at)).withWatermark("day", "1 day")`,
    `k("day"`,
    `k("at"`,
    "column day is not a timestamp",
  ],
  [`marked.drop("sku").dropDuplicatesWithinWatermark(["sku"])`, `drop("sku")`, `drop("qty")`, "no column named sku"],
  [`marked.explode("sku")`, "sku", "tags", "column sku is not an array or map"],
  [`marked.writeStream.kafka({ ...topic, key: "qty" }, options)`, "qty", "note", "column qty is not"],
  [`marked.writeStream.json("out", {})`, "{}", "options", "'checkpoint' is missing"],
  [`marked.dropDuplicates(["sku"], { keep: "last" })`, `, { keep: "last" }`, "", "Expected 0-1 arguments"],
  [`marked.explodeOuter("tags").map((row) => row.tags.length)`, "explodeOuter", "explode", "possibly 'null'"],
  [
    `marked.writeStream.foreachBatch((batch) => batch.toArray(), options)`,
    "toArray",
    "collect",
    "'toArray' does not exist",
  ],
  [`readStream.json("in")`, `"in"`, `"in", Order`, "Expected 2-3 arguments"],
  [`orders.withWatermark("at", "1 hour")`, "orders", "stream", "'withWatermark' does not exist"],
  ...[
    `withColumn("n", rowNumber().over(Window.orderBy("at")))`,
    `withColumns({ n: expr("sum(qty) OVER ()") })`,
    `select(($) => ({ n: lag($.qty).over(Window.orderBy("at")) }))`,
    `selectExpr("rank() OVER (ORDER BY at) AS n")`,
  ].map((step): Mistake => [`stream.${step}`, "stream", "orders", "a stream has no aggregates or windows"]),
  absent("orderBy", `("at")`),
  absent("duplicates", `("sku")`),
  absent("expectUnique", `("sku")`),
  absent("randomSplit", "([1, 1])"),
  absent("collect", "()"),
  absent("limit", "(1)"),
  absent("groupBy", `("sku")`),
  absent("write", `.json("out")`),
];

const VALID = [
  `marked.dropDuplicatesWithinWatermark(["sku"]).select("sku", "tags").explodeOuter("tags").distinct()
    .writeStream.foreachBatch((batch, id) => [rows(batch).are<{ sku: string; tags: string | null }>(), id satisfies number], options)`,
  `readStream.csv("in", schema("id INT NOT NULL, at TIMESTAMP"), { delimiter: ";", maxFilesPerTrigger: 1 }).withWatermark("at", "1 day")
    .writeStream.foreachBatch((batch) => rows(batch).are<{ id: number; at: Date | null }>(), options)`,
  `export const once = <T extends { sku: string; at: Date }>(events: StreamDataset<T>): StreamDataset<T> =>
    events.withWatermark("at", "1 hour").dropDuplicatesWithinWatermark(["sku"]).replicate(2)`,
  `const start = (events: StreamDataset<{ sku: string }>): Promise<StreamQuery> => events.writeStream.json("out", { ...options, partitionBy: ["sku"] })`,
  `start(stream.transform(once))`,
  `marked.dropDuplicatesWithinWatermark(($) => [lower($.sku), $.qty]).explodeQuantity("qty", { size: 12 }).select("sku")
    .writeStream.foreachBatch((batch) => rows(batch).are<{ sku: string }>(), { ...options, late: "late.jsonl", resetWatermark: true })`,
  `export const exported = marked.map(({ sku }) => ({ sku })), query = exported.writeStream.kafka(topic, options), writer = exported.writeStream`,
];

const FILES = {
  "mistakes.ts": MISTAKES.map(([wrong]) => wrong),
  "twins.ts": [...MISTAKES.map(([wrong, from, to]) => wrong.replace(from, to)), ...VALID],
};
const project = createProject();
afterAll(project.remove);
for (const [file, lines] of Object.entries(FILES)) project.write(file, [START, ...lines].join(";\n"));

describe.each(COMPILERS)("%s", (compiler) => {
  let errors: Diagnostic[];
  beforeAll(() => {
    ({ errors } = project.compile(compiler, Object.keys(FILES), {
      declaration: true,
      exactOptionalPropertyTypes: true,
    }));
  });

  test.each(MISTAKES.map(([wrong, , , says], i) => ({ wrong, says, line: i + 2 })))(
    "refuses $wrong",
    ({ says, line }) => {
      const found = errors
        .filter((error) => error.file === "mistakes.ts" && error.line === line)
        .map(({ text }) => text);
      expect(found).toEqual([expect.stringContaining(says)]);
      expect(found[0].length).toBeLessThanOrEqual(400);
    },
  );

  test("accepts the twins, exact rows, generic helpers and exports", () => {
    expect(errors.filter(({ file, line }) => file !== "mistakes.ts" || line === 1)).toEqual([]);
  });
});
