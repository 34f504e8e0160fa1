import { type Reject, read, schema, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { failure, file, lines, tree } from "./read-support.js";

const Line = schema({ sku: t.string, qty: t.int });

describe("timeZone", () => {
  // Spark gives these instants, also for the hour that Berlin skips in March and the one that it repeats in October.
  const TIMES = {
    "2024-07-01 12:00:00": "2024-07-01T10:00Z",
    "2024-01-31": "2024-01-30T23:00Z",
    "2024-03-31 02:30": "2024-03-31T01:30Z",
    "2024-10-27T02:30:00": "2024-10-27T00:30Z",
    "2124-07-01 12:00:00": "2124-07-01T10:00Z",
    "2024-07-01T12:00:00Z": "2024-07-01T12:00Z",
    "2024-07-01 12:00:00.5-05:00": "2024-07-01T17:00:00.5Z",
    "1 Jul 2024 1:05 PM": "2024-07-01T11:05Z",
  };
  const berlin = { timeZone: "Europe/Berlin" };

  test.each(Object.entries(TIMES))("%s in Berlin is %s", async (text, instant) => {
    const at = new Date(instant);
    expect(await read.csv(file(`at\n${text}\n`), "at TIMESTAMP", berlin).collect()).toEqual([{ at }]);
    expect(await read.json(file(`{"at":["${text}"]}`), "at ARRAY<TIMESTAMP>", berlin).collect()).toEqual([
      { at: [at] },
    ]);
  });

  test("it may be an offset, and leaves dates alone", async () => {
    const path = file("day,at\n2024-07-01,2024-07-01\n");
    expect(await read.csv(path, "day DATE, at TIMESTAMP", { timeZone: "+05:30" }).collect()).toEqual([
      { day: "2024-07-01", at: new Date("2024-06-30T18:30Z") },
    ]);
  });

  test("an unknown zone is refused at once", () => {
    expect(() => read.csv("a.csv", Line, { timeZone: "Europe/Atlantis" })).toThrow(/timeZone.*Europe\/Atlantis/);
  });
});

describe("fileColumn", () => {
  const CONTENTS = {
    csv: (qty: string) => `sku,qty\nnut,${qty}\n`,
    json: (qty: string) => `{"sku":"nut","qty":"${qty}"}`,
  };

  test.each(["csv", "json"] as const)("names the file of each %s row, after the folders' columns", async (format) => {
    const content = CONTENTS[format];
    const root = tree({ "shop=a/it's": content("1"), "shop=a/odd": content(" 2"), "shop=b/c": content("3") });
    const names = ["shop=a/it's", "shop=a/odd", "shop=b/c"].map((name) => `${root}/${name}`);
    const declared = await read[format](root, Line, { fileColumn: "from" }).collect();
    expect(declared).toEqual(names.map((from, i) => ({ sku: "nut", qty: i + 1, from })));
    const described = read[format](root, undefined, { fileColumn: "from" });
    expect(Object.keys(await described.first())).toEqual(["sku", "qty", "shop", "from"]);
    expect((await described.collect()).map(({ from }) => from)).toEqual(names);
  });

  test.each([
    ["csv", "__rowcast_file,qty\nother,2\n"],
    ["json", '{"__rowcast_file":"other","qty":"2"}'],
  ] as const)("no column of a %s file stands in for it", async (format, content) => {
    const from = file(content);
    expect(await read[format](from, "qty INT", { fileColumn: "from" }).collect()).toEqual([{ qty: 2, from }]);
    expect(await read[format](from, undefined, { fileColumn: "from" }).collect()).toEqual([
      { __rowcast_file: "other", qty: "2", from },
    ]);
  });

  test("it takes no cell of a file without a header", async () => {
    const path = file("nut,2\n");
    expect(await read.csv(path, Line, { header: false, fileColumn: "from" }).collect()).toEqual([
      { sku: "nut", qty: 2, from: path },
    ]);
  });

  test("an empty line of a one-column file stays a null", async () => {
    const rows = read.csv(file("a\nx\n\ny\n"), "a STRING", { fileColumn: "from" });
    expect((await rows.collect()).map(({ a }) => a)).toEqual(["x", null, "y"]);
  });

  test("as may declare the columns of a read without a schema, that one among them", async () => {
    const path = file("sku,qty\nnut,2\n");
    const rows = read.csv(path, undefined, { fileColumn: "from" }).as(schema({ from: t.string, qty: t.int }));
    expect(await rows.collect()).toEqual([{ from: path, qty: 2 }]);
  });

  test("it may not have the name of a column", async () => {
    const error = await failure(read.csv(file("sku\nnut\n"), undefined, { fileColumn: "SKU" }).collect());
    expect([error.code, error.message]).toEqual(["DUPLICATE_COLUMN", expect.stringContaining("fileColumn")]);
  });
});

describe("the rejects callback", () => {
  const path = file(`sku,qty\n${lines(40_000, (i) => `part ${i},${i % 10_000 === 9 ? "many" : 1}`)}`);

  test("gets each bad row once in an action, in order, and is awaited", async () => {
    const bad: Reject[] = [];
    const rejects = async (reject: Reject) => void bad.push(await new Promise((done) => setImmediate(done, reject)));
    const rows = read.csv(path, Line, { rejects });
    const shouted = rows.map(({ sku, qty }) => ({ sku: sku.toUpperCase(), qty }));
    expect(await rows.union(shouted).count()).toBe(2 * 39_996);
    expect(bad.map(({ line }) => line)).toEqual([11, 10_011, 20_011, 30_011]);
    expect(bad[0]).toEqual({
      file: path,
      line: 11,
      column: "qty",
      value: "many",
      reason: '"many" is not a valid int.',
    });
    await rows.count();
    expect(bad).toHaveLength(8);
  });

  test("stops the action with what it throws", async () => {
    const thrown = new Error("too many bad rows in this csv");
    const rejects = () => {
      throw thrown;
    };
    for (const input of [path, file("sku,qty\nnut,many\n")])
      await expect(read.csv(input, Line, { rejects }).count()).rejects.toBe(thrown);
  });
});

describe("partition folders", () => {
  test.each([
    ["S%C3%A3o%20Paulo", "São Paulo"],
    ["São Paulo", "São Paulo"],
    ["%F0%9F%94%A9%2Fa+b", "🔩/a+b"],
    ["%25C3%25A3", "%C3%A3"],
    ["100%", "100%"],
    ["caf%E9", "caf%E9"],
  ])("city=%s is %s", async (written, city) => {
    const root = tree({ [`city=${written}/0.csv`]: "n\n1\n" });
    expect(await read.csv(root).collect()).toEqual([{ n: "1", city }]);
  });

  test.each([
    ["csv", "n\n1\n"],
    ["json", '{"n":1}'],
  ] as const)("a declared %s column that the path names has that value", async (format, content) => {
    const root = tree({ "day=2025-01-02/shop=a/0": content });
    for (const path of ["day=2025-01-02", "day=2025-01-02/*/0", "day=2025-01-02/shop=a/0"])
      expect(await read[format](`${root}/${path}`, "n INT, day DATE NOT NULL, shop STRING").collect()).toEqual([
        { n: 1, day: "2025-01-02", shop: "a" },
      ]);
    expect(Object.keys(await read[format](`${root}/day=2025-01-02`).first())).toEqual(["n", "shop"]);
  });

  test("a file's own column wins over the path, also without a header", async () => {
    const root = tree({ "n=9/with": "id,n\na,1\n", "n=9/without": "a,1\n", "n=9/short": "a\n" });
    const rows = (name: string, header: boolean) =>
      read.csv(`${root}/n=9/${name}`, "id STRING, n INT", { header }).collect();
    expect(await rows("with", true)).toEqual([{ id: "a", n: 1 }]);
    expect(await rows("without", false)).toEqual([{ id: "a", n: 1 }]);
    expect(await rows("short", false)).toEqual([{ id: "a", n: 9 }]);
  });
});

describe("every name that a read without a schema gives can be declared", () => {
  const textFields = (row: object): any =>
    Object.fromEntries(
      Object.entries(row).map(([name, value]) => [
        name,
        value instanceof Object ? t.struct(textFields(value)) : t.string.nullable(),
      ]),
    );

  test.each<["csv" | "json", string, object?]>([
    ["csv", ",a,a,A, b ,_c0,a1,,c.d,`e`,__proto__\n1,2,3,4,5,6,7,8,9,10,11\n"],
    ["csv", "a,,\n1,2,3\n"],
    ["csv", "Title\n\nx;x;\n1;2;3\n"],
    ["csv", "x,x\n1,2\n"],
    ["csv", '"line\nbreak",é,e\u0301\n1,2,3\n'],
    ["csv", "1,2\n3,4\n", { header: false }],
    ["json", '{"":"1"," a ":"2","b.c":{"":"3"," x":"4"},"__proto__":"5","f":null}'],
  ])("%s: %j", async (format, content, options) => {
    const path = file(content);
    const rows = await read[format](path, undefined, options).collect();
    expect(await read[format](path, schema(textFields(rows[0])), options).collect()).toEqual(rows);
  });

  test("alone, too", async () => {
    const path = file(",n,n\n1,2,3\n");
    for (const [name, value] of Object.entries({ _c0: 1, n1: 2, n2: 3 }))
      expect(await read.csv(path, schema({ [name]: t.int })).collect()).toEqual([{ [name]: value }]);
  });
});
