// Random pipelines as source text. The same text is JavaScript for the run time and TypeScript for the compiler.
import { chooser, fieldsOf } from "./run-time.js";

const KINDS = {
  number: ["int", "long", "double", "number"],
  decimal: ["decimal"],
  text: ["string"],
  array: ["array"],
  map: ["map"],
  struct: ["struct"],
  time: ["date", "timestamp"],
};

/** In a template, `<kind>` is a column of that kind, `<any>` any column, `<new>` a fresh name and `<self>` the pipeline so far. */
const STEPS = [
  ...["explode", "explodeOuter", "posexplode", "posexplodeOuter"].flatMap((step) => [
    `${step}("<array>")`,
    `${step}("<array>", { as: "<new>" })`,
    `${step}("<map>")`,
  ]),
  `inline("<array>")`,
  `inlineOuter("<array>")`,
  `replicate("<number>", { index: "<new>", invalid: "drop" })`,
  `explodeQuantity("<number>")`,
  `explode(["<array>", "<array>"])`,
  `posexplodeOuter(["<array>"], { pos: "<new>" })`,
  `explodeQuantity("<number>", { size: "<number>", index: "<new>" })`,
  `explodeQuantity("<number>", { size: 12, split: ["<decimal>", "<number>"] })`,
  `explodeRange("<number>", "<number>", { as: "<new>", step: 2 })`,
  `explodeRange("<time>", "<time>", { as: "<new>", step: "1 month" })`,
  `explodeRange("<text>", "<time>", { as: "<new>", end: "exclusive" })`,
  `unpivot(["<number>", "<number>"], { name: "label", value: "<new>" }).withColumn("label", ($) => upper($.label))`,
  `unnest("<struct>")`,
  `selectExpr("<any>", "<struct>.*")`,
  `withColumnsRenamed({ <text>: "<new>", <array>: "<new>" })`,
  `withColumn("<new>", ($) => $.<struct>.withField("<new>", $.<any>))`,
  `withColumn("<new>", ($) => $.<struct>.dropFields("city"))`,
  `withColumn("<new>", ($) => $.<text>.substr(1, $.<number>).startsWith($.<text>))`,
  `withColumn("<new>", expr("<time> + INTERVAL 1 MONTH"))`,
  `withColumn("<new>", ($) => $.<time>.minus(expr("INTERVAL 1 HOUR")))`,
  `orderBy(($) => [$.<number>.desc()]).dropDuplicates(($) => [lower($.<text>)])`,
  `expect("<number> > 0").expectUnique("<text>").duplicates(["<number>"])`,
  `sampleBy("<text>", { a: 0.5 }).randomSplit([1, 1])[0]`,
  `groupBy("<number>").pivot("<text>", ["<new>", "<new>"]).agg(($) => max($.<any>))`,
  `describe().dropNulls(["summary"])`,
  ...["inner", "left", "right", "full", "semi", "anti"].flatMap((how) => [
    `join(mixed.select("n", "day"), { <number>: "n" }, "${how}", { suffix: "<new>" })`,
    `join(mixed.select("at", "s"), (l, r) => l.<time>.lt(r.at), "${how}", { suffix: "<new>" })`,
  ]),
  `union(mixed.select("maybe", "xs"), { allowMissingColumns: true })`,
  `dropNulls().exceptAll(<self>)`,
  `oversample("<text>")`,
  `orderBy(desc("<number>")).dropDuplicates(["<text>"])`,
  `drop("<any>")`,
  `select("<any>", "<array>", "<number>", "<text>")`,
  `withColumnRenamed("<any>", "<new>")`,
  `dropNulls()`,
  `dropNulls(["<any>", "<array>"])`,
  `fillNulls({ <number>: 0 })`,
  `fillNulls({ <text>: "" })`,
  `where("<number> > 1 OR <any> IS NULL")`,
  `withColumn("<any>", ($) => $.<number>.plus($.<number>))`,
  `withColumn("<new>", ($) => explodeOuter($.<array>))`,
  `withColumn("<new>", ($) => array($.<any>))`,
  `withColumn("<new>", ($) => struct($.<any>, $.<text>))`,
  `withColumn("<new>", ($) => when($.<number>.gt(1), $.<any>))`,
  `withColumn("<new>", ($) => transform($.<array>, (x) => x.isNull().or($.<text>.eq("a"))))`,
  `withColumn("<new>", ($) => lag($.<any>).over(Window.orderBy("<number>")))`,
  `withColumn("<new>", ($) => max($.<time>).over(Window.orderBy("<number>").rowsBetween(-1, 1)))`,
  `withColumn("<new>", ($) => avg($.<number>).over(Window.orderBy("<number>").rowsBetween(1, 2)))`,
  `withColumns(($) => ({ <text>: upper($.<text>), <new>: coalesce($.<number>, $.<number>) }))`,
  `withColumn("<new>", expr("CASE WHEN <number> IN (1, 2) THEN <text> || 'x' ELSE <text> END"))`,
  `withColumn("<new>", expr("<array>[0]"))`,
  `withColumn("<new>", expr("map('k', <any>)"))`,
  `withColumn("<any>", expr("date_add(<time>, 1)"))`,
  `selectExpr("*", "posexplode_outer(<array>) AS (<new>, <new>)")`,
  `selectExpr("<any>", "CAST(<number> AS STRING)", "size(<array>) <new>")`,
  `groupBy("<text>").agg(($) => ({ <new>: sum($.<number>), <new>: collectList($.<any>), <new>: first($.<any>) }))`,
  `groupBy("<number>", "<time>").count()`,
  `agg(($) => ({ <new>: min($.<text>), <new>: expr("count(*)"), <new>: collectList($.<any>) }))`,
  ...["inner", "left", "right", "full", "semi", "anti"].map(
    (how) => `join(mixed.selectExpr("maybe AS n", "s AS <new>", "xs AS <new>"), ["n"], "${how}")`,
  ),
  `crossJoin(Dataset.range(2))`,
  `union(<self>.dropNulls())`,
  `dropNulls().union(<self>)`,
  `dropNulls().except(<self>)`,
];

export function randomPipelines(count: number, seed = 11) {
  const choose = chooser(seed);
  return Array.from({ length: count }, () => {
    let source = "mixed";
    let fields = fieldsOf(source);
    let fresh = 0;
    const fill = (_: string, slot: string): string => {
      if (slot === "new") return `c${fresh++}`;
      if (slot === "self") return source;
      const fitting = fields.filter(
        ({ name, type }) => /^\w+$/.test(name) && (KINDS[slot]?.includes(type.kind) ?? true),
      );
      return fitting.length > 0 ? choose(fitting).name : "\0";
    };
    for (let steps = 0; steps < 8; ) {
      const next = `${source}.${choose(STEPS).replace(/<(\w+)>/g, fill)}`;
      const result = next.includes("\0") ? undefined : fieldsOf(next);
      if (!result) continue;
      [source, fields] = [next, result];
      steps++;
    }
    return { source, fields };
  });
}
