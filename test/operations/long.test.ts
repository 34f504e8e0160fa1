import { desc } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectRows } from "../support/engines.js";

const STEPS = 1500;
const repeat = (dataset, times: number, step) =>
  Array.from({ length: times }).reduce((current, _, i) => step(current, i), dataset);

describe.each(engines)("long pipelines on $name", (engine) => {
  const start = engine.fromTuples(
    [
      [0, "a"],
      [5, "b"],
    ],
    ["n", "s"],
  );
  const plusOne = (dataset) => dataset.withColumn("n", ($) => $.n.plus(1));

  it("runs 1,500 projections", async () => {
    await expectRows(engine, repeat(start, STEPS, plusOne), [
      { n: STEPS, s: "a" },
      { n: STEPS + 5, s: "b" },
    ]);
  });

  it("runs 1,500 projections, filters and renames", async () => {
    const long = repeat(start, STEPS / 4, (dataset, i) =>
      plusOne(dataset).where(`n > ${i}`).withColumnRenamed("s", "t").withColumnRenamed("t", "s"),
    );
    expect(await long.orderBy(desc("n")).take(1)).toEqual([{ n: STEPS / 4 + 5, s: "b" }]);
    expect(await long.count()).toBe(2);
  });

  it("runs 1,500 steps with others of every kind among them", async () => {
    const others = [
      (dataset) => dataset.replicate(2).distinct(),
      (dataset) => dataset.orderBy(desc("s")).limit(5),
      (dataset) => dataset.selectExpr("explode(array(n)) AS n", "s"),
      (dataset) => dataset.map((row) => ({ ...row })),
      (dataset) => dataset.join(start.select("s"), ["s"]),
    ];
    const long = repeat(start, 10, (dataset, i) => others[i % others.length](repeat(dataset, STEPS / 10, plusOne)));
    expect(await long.orderBy("s").collect()).toEqual([
      { n: STEPS, s: "a" },
      { n: STEPS + 5, s: "b" },
    ]);
  });
});
