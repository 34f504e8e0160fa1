import { Dataset, lit, schema, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectError } from "../support/engines.js";

const Order = schema({
  sku: t.enum(["nut", "bolt"]),
  price: t.decimal(10, 2).nullable(),
  tags: t.array(t.struct({ day: t.date })),
});
const rows = [{ sku: "nut", price: "1.50", tags: [{ day: "2024-02-29" }] }];
const late = Array.from({ length: 5000 }, (_, id) => (id < 4999 ? { id } : { id, note: "last" }));

describe.each(engines)("columns, schema and isEmpty on $name", (engine) => {
  const orders = engine.from(rows, Order);

  it("gives the names in order, also without rows", async () => {
    expect(await orders.withColumn("one", lit(1)).drop("price").columns()).toEqual(["sku", "tags", "one"]);
    expect(await orders.limit(0).columns()).toEqual(["sku", "price", "tags"]);
    expect(await engine.from(["a"]).columns()).toEqual(["value"]);
  });

  it("gives a schema that checks and converts as the original does", async () => {
    const Same = await orders.schema();
    expect(Dataset.from([{ ...rows[0], price: "1.5", more: 1 }], Same).toArray()).toEqual(rows);
    await expectError(() => Dataset.from([{ ...rows[0], sku: "gear" }], Same).toArray(), "INVALID_VALUE", "sku");
  });

  it("says whether there is a row", async () => {
    expect(await orders.isEmpty()).toBe(false);
    expect(await orders.where("price > 2").isEmpty()).toBe(true);
    expect(await engine.range(2).replicate(1_000_000_000).isEmpty()).toBe(false);
  });
});

describe.each(engines.filter(({ name }) => name !== "spark"))("inferred columns on $name", (engine) => {
  it("include one that only the last result of a closure has", async () => {
    const mapped = engine.range(late.length).map(({ id }) => late[id]);
    expect(await mapped.columns()).toEqual(["id", "note"]);
  });

  it("are not read from the rows where a schema declares them", async () => {
    const refuse = (): never => {
      throw new Error("The closure ran.");
    };
    expect(await engine.range(1).map(refuse, Order).columns()).toEqual(["sku", "price", "tags"]);
  });
});

describe("the schema of objects", () => {
  it("has the fields of all of them", async () => {
    const all = Dataset.from(late, await Dataset.of(late).schema()).toArray();
    expect([all[0], all[4999]]).toEqual([{ id: 0, note: null }, late[4999]]);
  });

  it("has text where there are only nulls", async () => {
    const Blank = await Dataset.of([{ note: null, tags: [] }]).schema();
    const filled = [{ note: "a", tags: ["b"] }];
    expect(Dataset.from<unknown>(filled, Blank).toArray()).toEqual(filled);
  });

  it("is refused where no type describes a column", async () => {
    const mixed = Dataset.of([{ id: 1 }, { id: "1" }]);
    expect(await mixed.columns()).toEqual(["id"]);
    await expectError(() => mixed.schema(), "OPAQUE_VALUE", '"id"');
  });
});
