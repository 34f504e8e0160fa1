import { Dataset, desc, expr, schema } from "rowcast";
import { describe, expect, it } from "vitest";
import { countPlan, optimize } from "../../src/plan/rewrites/index.js";
import { allNodes } from "../../src/plan/traverse.js";
import { planOf } from "../support/plans.js";

const data = Dataset.from([], schema("id INT, qty INT, xs ARRAY<INT>"));

/** The kinds of the steps after the source, but for projections. */
async function steps(dataset, rewrite = optimize): Promise<string> {
  const kinds = allNodes(rewrite(await planOf(dataset))).map(({ kind }) => kind);
  return kinds.filter((kind) => kind !== "project" && kind !== "local").join(" ");
}

describe("rewrites", () => {
  it("turn explode(array_repeat) into a replicate, also over two steps", async () => {
    expect(await steps(data.withColumn("x", expr("explode(array_repeat(id, qty))")))).toBe("replicate");
    expect(await steps(data.withColumn("x", expr("array_repeat(id, qty)")).explode("x"))).toBe("replicate");
  });

  it("pick each key's best row before sorting", async () => {
    expect(await steps(data.orderBy(desc("qty")).where("id > 0").dropDuplicates(["id"]))).toBe("filter dedupe sort");
  });

  it("count copies without making them", async () => {
    expect(await steps(data.explodeQuantity("qty", { index: "i" }).orderBy("id"), countPlan)).not.toMatch(
      /replicate|sort/,
    );
  });

  it("move a filter past no check, and to no row on which it could fail", async () => {
    expect(await steps(data.explode("xs").replicate(2).where("id > 0"))).toBe("filter generate replicate");
    expect(await steps(data.explode("xs").where("xs > 0"))).toBe("generate filter");
    expect(await steps(data.replicate("qty").where("id > 0"))).toBe("replicate filter");
    expect(await steps(data.replicate(2).where("1 div id > 0"))).toBe("replicate filter");
    expect(await steps(data.replicate(2).expect("qty > 0").where("id > 0"))).toBe("replicate filter filter");
  });

  it("move a limit toward the source", async () => {
    expect(await steps(data.replicate(2).limit(3))).toBe("limit replicate limit");
    expect(await steps(data.where("id > 0").limit(3))).toBe("filter limit");
  });

  it("drop a window that nothing uses", async () => {
    expect(await steps(data.withColumn("n", expr("rank() OVER (ORDER BY id)")).drop("n"))).toBe("");
  });

  it("keep a plan that shares its inputs small", async () => {
    const doubled = Array.from({ length: 40 }).reduce((all: any) => all.union(all), data.replicate("qty"));
    for (const rewrite of [optimize, countPlan])
      expect(allNodes(rewrite(await planOf(doubled.limit(1)))).length).toBeLessThan(200);
  });
});
