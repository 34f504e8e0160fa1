import { count, desc, lit, rowNumber, schema, t, Window } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectBag, expectRows } from "../support/engines.js";

const NAMES = [
  "__proto__",
  "constructor",
  "toString",
  "select",
  "a b",
  "a.b",
  'say "hi"',
  "it's",
  "`tick`",
  "back\\slash",
  "${system:java.version}",
  "line\nbreak",
  "\u2028",
  "*/ --",
  '"]);throw 1;//',
  "😀",
  "7",
  "?",
  "$1",
  "copies",
  "*",
];
const TEXTS = [...NAMES, "", "'; DROP TABLE t; --", "\\N", "\\", "\0", "\u0001\t\r", "NULL", "{}", "%_"];

describe.each(engines)("hostile text on $name", (engine) => {
  const record = (value: (i: number) => unknown) => Object.fromEntries(NAMES.map((name, i) => [name, value(i)]));

  it("keeps any column name through every kind of step", async () => {
    const rows = [record((i) => i), record((i) => i + 1)];
    const data = engine.from(rows, schema(record(() => t.int)));
    await expectRows(
      engine,
      data
        .replicate(2)
        .map((row) => row)
        .distinct()
        .orderBy(...NAMES)
        .select(...NAMES),
      rows,
    );
    await expectBag(
      data
        .join(data, NAMES)
        .groupBy(...NAMES)
        .agg(() => ({ n: count() }))
        .drop("n"),
      rows,
    );
    await expectRows(
      engine,
      data
        .withColumn("n", rowNumber().over(Window.partitionBy(...NAMES).orderBy(desc("a.b"))))
        .where("n = 1")
        .drop("n"),
      rows,
    );
    expect(await data.replicate("constructor").count()).toBe(3);
  });

  it("keeps any name of a struct's field", async () => {
    const items = [record((i) => i)];
    await expectRows(engine, engine.from([{ items }]), [{ items }]);
    await expectRows(engine, engine.from([{ items }]).inline("items"), items);
  });

  it("makes __proto__ a column, never a prototype", async () => {
    const data = engine
      .from([{ xs: [{ admin: true }] }])
      .explode("xs")
      .withColumnRenamed("xs", "__proto__");
    const [row] = await data.replicate(1).collect();
    expect([Object.getPrototypeOf(row), Object.keys(row), row.admin]).toEqual([
      Object.prototype,
      ["__proto__"],
      undefined,
    ]);
  });

  it("keeps any text as a value and as a literal", async () => {
    const rows = TEXTS.map((text) => ({ text }));
    await expectRows(
      engine,
      engine
        .from(rows)
        .filter(() => true)
        .where(($) => $.text.isIn(TEXTS)),
      rows,
    );
    const literals = engine.range(1).select(() => Object.fromEntries(TEXTS.map((text, i) => [`c${i}`, lit(text)])));
    expect(Object.values(await literals.first())).toEqual(TEXTS);
  });
});
