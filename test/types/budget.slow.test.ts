import { afterAll, describe, expect, test } from "vitest";
import { COMPILERS, createProject, IMPORTS } from "./project.js";

const project = createProject();
afterAll(project.remove);

/** `size` columns through `size` steps, then `last`. Of every four columns one stays, one is exploded, one renamed and one dropped. */
function chain(size: number, last: string): string {
  const groups = Array.from({ length: size / 4 }, (_, i) => i);
  const columns = groups.map((i) => `a${i}: t.int, b${i}: t.array(t.string), c${i}: t.date, d${i}: t.boolean`);
  const steps = groups.map(
    (i) =>
      `.withColumn("e${i}", ($) => $.a${i}.plus(1)).explode("b${i}").withColumnRenamed("c${i}", "f${i}").drop("d${i}")`,
  );
  const result = groups.map(
    (i) => `a${i}: number; b${i}: string; e${i}: number; f${i}: \`\${number}-\${number}-\${number}\``,
  );
  return `
    import { Dataset, schema, t } from "rowcast";
    const [row] = Dataset.from([], schema({ ${columns} }))${steps.join("\n")}${last}.toArray();
    type Want = { ${result.join("; ")} };
    const exact: [typeof row, Want, keyof typeof row] extends [Want, typeof row, keyof Want] ? true : false = true;`;
}

describe.each(COMPILERS)("%s", (compiler) => {
  test.each([
    { size: 20, last: "", most: 50_000, says: [] },
    { size: 20, last: '.orderBy("aa0")', most: 50_000, says: ["no column named aa0"] },
    { size: 200, last: "", most: 1_500_000, says: [] },
  ])(
    "$size columns through $size steps $last take at most $most instantiations",
    ({ size, last, most, says }) => {
      project.write("chain.ts", chain(size, last));
      const { errors, instantiations } = project.compile(compiler, ["chain.ts"]);
      expect(errors.map(({ text }) => text)).toEqual(says.map((text) => expect.stringContaining(text)));
      expect(instantiations).toBeLessThanOrEqual(most);
      console.info(`${compiler}, ${size} columns ${last}: ${instantiations} instantiations`);
    },
    120_000,
  );
});

/** A step whose row type held on to the one before would end in TS2589 long before 110 turns. */
const REPEATED = [
  `withColumns(($) => ({ n: $.n.plus(1), day: $.day }))`,
  `withColumn("day", ($) => array($.day)).posexplodeOuter("day").drop("pos")`,
  `withColumn("day", ($) => array(struct($.day))).inline("day")`,
  `selectExpr("n + 1 AS n", "day")`,
  `select(($) => ({ n: $.n, day: $.day }))`,
  `withColumn("n", lit(null)).union(start).fillNulls({ n: 0 })`,
  `join(start.select("n"), ["n"], "full").dropNulls()`,
  `groupBy("n").agg(($) => ({ day: max($.day) }))`,
];

test.each(COMPILERS)("%s takes any step 110 times over", (compiler) => {
  const chains = REPEATED.map(
    (steps) => `rows(start${`.${steps}`.repeat(110)}.dropNulls()).are<{ n: number; day: Day }>();`,
  );
  project.write("long.ts", [IMPORTS, `const start = mixed.select("n", "day");`, ...chains].join("\n"));
  expect(project.compile(compiler, ["long.ts"]).errors).toEqual([]);
});
