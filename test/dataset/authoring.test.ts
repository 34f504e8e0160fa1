import { contains, Dataset, exists, expr, lit, schema, t, when } from "rowcast";
import { expect, test } from "vitest";
import { expectError } from "../support/engines.js";

const rows = Dataset.from([{ a: 2, b: 1, flag: false, name: "x", xs: [1] }]);

test.each<[string, ($: any) => any]>([
  ["&&", ($) => $.a.gt(1) && $.b.lt(2)],
  ["&& after a bare boolean", ($) => $.flag && $.b.lt(2)],
  ["a function", ($) => contains($.name, lit("y")) && $.b.lt(2)],
  ["an expr", () => expr("a > 5") && expr("b < 2")],
  ["a ternary", ($) => ($.a.gt(5) ? lit(true) : lit(false))],
  ["a lambda", ($) => exists($.xs, (x: any) => x.gt(5) && x.lt(9))],
])("a predicate lost to %s is an error", (_, callback) =>
  expectError(() => rows.where(callback as never), "INVALID_EXPRESSION", ".and", ".or"),
);

test("|| cannot lose its second half in silence", () => {
  // JavaScript never evaluates it, so only the callback's source shows it.
  return expectError(() => rows.where(($) => $.a.gt(5) || $.b.lt(2)), "INVALID_EXPRESSION", ".or");
});

test("|| between plain values, or in SQL text, is no error", () => {
  const given = (): number | undefined => undefined;
  expect(rows.where(($) => $.a.gt(given() || 1).and(expr("name || '$.a || b' = 'x$.a || b'"))).toArray()).toHaveLength(
    1,
  );
});

test("predicates that are used, twice or in when, are no error", () => {
  const picked = rows.select(($) => {
    const big = $.a.gt(1);
    return { big, small: big.not(), kind: when(big, true).when($.flag, false).otherwise(false) };
  });
  expect(picked.toArray()).toEqual([{ big: true, small: false, kind: true }]);
});

test("a column refuses to become a primitive", () =>
  expectError(() => rows.withColumn("s", ($) => lit(`${$.name}!`)), "INVALID_EXPRESSION", "concat"));

test("the columns can be spread", () => {
  expect(
    rows
      .select("a", "flag")
      .select(($) => ({ ...$, flag: lit(true) }))
      .toArray(),
  ).toEqual([{ a: 2, flag: true }]);
});

test("a callback sees its variables as they are at the call", () => {
  let bound = 1;
  const kept = rows.map((row) => row).where(($) => $.a.gt(bound));
  bound = 5;
  expect(kept.toArray()).toHaveLength(1);
});

test("a long chain of OR is no deep nesting", () => {
  const text = Array.from({ length: 3000 }, (_, i) => `a = ${i + 2}`).join(" OR ");
  expect(rows.where(text).toArray()).toHaveLength(1);
});

test.each<[string, string]>([
  [`${"(".repeat(5000)}a${")".repeat(5000)}`, "LIMIT_EXCEEDED"],
  [Array(5000).fill("a").join(" + "), "LIMIT_EXCEEDED"],
  ["a".repeat(1_000_001), "LIMIT_EXCEEDED"],
  ["a +", "SYNTAX_ERROR"],
  ["'open", "SYNTAX_ERROR"],
  ["uper(name)", "UNKNOWN_FUNCTION"],
  ["nmae", "UNKNOWN_COLUMN"],
  ["upper(name, name)", "INVALID_ARGUMENT"],
  ["1 + explode(xs)", "INVALID_EXPRESSION"],
  ["sum(a)", "INVALID_EXPRESSION"],
  ["row_number()", "INVALID_EXPRESSION"],
  ["a = name", "TYPE_MISMATCH"],
  ["CAST(a AS TINYINT)", "UNSUPPORTED"],
  ["from_json('{}', 'x FLOAT')", "UNSUPPORTED"],
])("bad SQL %# is refused when the step is built", (text, code) => expectError(() => rows.selectExpr(text), code));

test("DDL and t declare the same schema", async () => {
  const tree = (declared: any) => Dataset.from([], declared).schemaString();
  const ddl =
    "`a b` string NOT NULL, n BIGINT, m MAP<STRING, ARRAY<DECIMAL(5, 2)>> not null, s STRUCT<x: INT NOT NULL, y DATE>";
  const same = schema({
    "a b": t.string,
    n: t.long.nullable(),
    m: t.map(t.string, t.array(t.decimal(5, 2).nullable()).nullable()),
    s: t.struct({ x: t.int, y: t.date.nullable() }).nullable(),
  });
  expect(await tree(schema(ddl as string))).toBe(await tree(same));
  await expectError(() => schema("a STRNG" as string), "SYNTAX_ERROR", '"string"');
  await expectError(() => schema("a INT, A INT" as string), "DUPLICATE_COLUMN");
});
