// A library written with `declaration: true`, and a program that knows only the declarations that it gave.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { COMPILERS, createProject, type Diagnostic } from "./project.js";

/** No type is imported, so the compiler must find a name for each. */
const PLAIN = `
  import * as r from "rowcast";
  export const Order = r.schema({ sku: r.t.string, at: r.t.timestamp, day: r.t.date, tags: r.t.array(r.t.string) });
  export const type = r.t.decimal(10, 2).nullable(), ddl = r.schema("id INT, xs ARRAY<STRUCT<a: DATE>>");
  export const files = r.read.csv("a.csv", Order), open = r.read.json("a.json"), memory = r.Dataset.from([{ n: 1 }, {}]);
  export const steps = files.explodeOuter("tags").withColumn("n", r.expr("struct(sku)")).join(files.select("sku"), ["sku"], "left");
  export const grouped = files.groupBy("sku"), totals = grouped.agg(($) => ({ last: r.max($.at) })), writer = files.write;
  export const window = r.Window.partitionBy("sku").orderBy(r.desc("at")).rowsBetween(-1, 0);
  export const columns = [r.rowNumber(), r.rank().over(window), r.expr("n").plus(1), r.lit(1), r.desc("at")] as const;
  export const branch = r.when(r.lit(true), 1), generated = r.explode(r.array(r.lit(1)));
  export const doubled = (column: r.Column<number>) => column.multiply(2);
  export const stream = r.readStream.json("in", Order).explode("tags"), sink = stream.writeStream;
  export const query = sink.json("out", { checkpoint: "state" }), written = writer.csv("out"), reader = r.read;`;

const ENGINES = {
  duckdb: `import { open } from "rowcast/duckdb";
    export const engine = open(), ids = engine.then(({ range }) => range(1)), reader = engine.then(({ read }) => read);`,
  spark: `import { connect } from "rowcast/spark";
    export const spark = connect(), ids = spark.then(({ range }) => range(1).groupBy("id"));`,
};

const GENERIC = `
  import { Dataset, Seq, Window, copy, desc, explode, expr, lit, rowNumber, schema, struct, sum, t, upper } from "rowcast";
  export const functions = { copy, desc, lit, schema, struct, t, upper, Seq, Window, Dataset };
  export const flat = <T extends { tags: string[] }>(ds: Dataset<T>) => ds.explode("tags").where(($) => $.tags.neq(""));
  export const spread = <T extends { tags: string[] }>(ds: Dataset<T>) =>
    ds.withColumn("tag", ($) => explode($.tags)).withColumn("loud", expr("upper(tag)")).drop("tags");
  export const totals = <T extends { sku: string; qty: number }>(ds: Dataset<T>) =>
    ds.groupBy("sku").agg(($) => ({ units: sum($.qty) }));
  export const best = <T extends { sku: string; qty: number }>(ds: Dataset<T>) =>
    ds.withColumn("n", rowNumber().over(Window.partitionBy("sku").orderBy(desc("qty")))).where("n = 1").drop("n");
  export const priced = <T extends { sku: string }>(ds: Dataset<T>) =>
    ds.join(Dataset.from([{ sku: "a", price: 1 }]), ["sku"], "left");`;

const program = (library: string) => `
  import { Dataset } from "rowcast";
  import { best, flat, priced, spread, totals } from "${library}";
  const orders = Dataset.from([{ sku: "a", qty: 1, tags: ["x"] }]);
  type Same<A, B> = 0 extends 1 & A ? false : [A, B, keyof A] extends [B, A, keyof B] ? true : false;
  declare function rows<Row>(dataset: Dataset<Row>): { are<Want>(proof: Same<Row, Want>): void };
  rows(flat(orders)).are<{ sku: string; qty: number; tags: string }>(true);
  rows(spread(orders)).are<{ sku: string; qty: number; tag: string; loud: string }>(true);
  rows(totals(orders)).are<{ sku: string; units: number }>(true);
  rows(best(orders)).are<{ sku: string; qty: number; tags: string[] }>(true);
  rows(priced(orders.select("sku"))).are<{ sku: string; price: number | null }>(true);`;

/** `m` is for `import`, and `c` for `require`. */
const FORMATS = ["m", "c"];
const LIBRARY = { plain: PLAIN, ...ENGINES, generic: GENERIC };

const project = createProject();
afterAll(project.remove);
const read = (...path: string[]) => readFileSync(join(project.folder, ...path), "utf8");
const write = (name: string, text: (format: string) => string) =>
  FORMATS.map((format) => {
    project.write(`${name}.${format}ts`, text(format));
    return `${name}.${format}ts`;
  });
const sources = Object.entries(LIBRARY).flatMap(([name, text]) => write(name, () => text));

describe.each(COMPILERS)("%s", (compiler) => {
  let errors: Diagnostic[];
  beforeAll(() => {
    const emit = { noEmit: false, declaration: true, emitDeclarationOnly: true, outDir: compiler };
    ({ errors } = project.compile(compiler, sources, emit));
  });

  test("writes the declarations of datasets, streams, engines, columns and generic helpers", () => {
    expect(errors).toEqual([]);
  });

  test("uses only public names for what is not generic", () => {
    const files = sources.filter((file) => !file.startsWith("generic"));
    for (const file of files) expect(read(compiler, file.replace(".", ".d."))).not.toContain("rowcast/internal");
  });

  test("gives the caller of a declared helper its exact row", () => {
    const programs = write("program", (format) => program(`./${compiler}/generic.${format}js`));
    expect(project.compile(compiler, programs).errors).toEqual([]);
  });
});

test("rowcast/internal names all that a chunk exports, since the compiler would not spell it out", () => {
  const dist = join("node_modules", "rowcast", "dist");
  const chunks = readdirSync(join(project.folder, dist)).filter((file) => /-.*\.d\.ts$/.test(file));
  const names = chunks.flatMap(
    (chunk) => /^export .*/m.exec(read(dist, chunk))![0].match(/\b[A-Za-z]\w*(?=(\$\d+)? as )/g)!,
  );
  expect(names).toContain("MemoryDataset");
  const entries = read(dist, "internal.d.ts") + read(dist, "index.d.ts");
  expect(names.filter((name) => !new RegExp(` as _?${name}\\b`).test(entries))).toEqual([]);
});

test("the compiler asks for an annotation where a helper is too long to write down", () => {
  const steps = '.withColumn("n", expr("qty + 1")).drop("n")'.repeat(10);
  project.write(
    "long.ts",
    `import { type Dataset, expr } from "rowcast";
      export const long = <T extends { qty: number }>(ds: Dataset<T>) => ds${steps};
      export const annotated = <T extends { qty: number }>(ds: Dataset<T>): Dataset<{ qty: number }> => ds${steps};`,
  );
  expect(project.compile("typescript-next", ["long.ts"], { declaration: true }).errors).toEqual([
    { file: "long.ts", line: 2, text: expect.stringContaining("TS7056") },
  ]);
});
