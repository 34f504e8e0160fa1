import { pathToFileURL } from "node:url";
import { schema, t } from "rowcast";
import { expect, test } from "vitest";
import { z } from "zod";
import { scratchFiles, sparkForFile } from "./support.js";

const spark = await sparkForFile();
const file = scratchFiles();
const Line = schema({ sku: t.string, qty: t.int });

test("timeZone is the zone of times that name none", async () => {
  const times = {
    "2024-07-01 12:00:00": "2024-07-01T10:00Z",
    "2024-01-31": "2024-01-30T23:00Z",
    "31.03.2024 02:30": "2024-03-31T01:30Z",
    "2024-10-27T02:30:00": "2024-10-27T00:30Z",
    "2024-07-01T12:00:00Z": "2024-07-01T12:00Z",
    "2024-07-01 12:00:00.5-05:00": "2024-07-01T17:00:00.5Z",
  };
  const path = file("times.csv", `at\n${Object.keys(times).join("\n")}\n`);
  for (const dateFormat of [undefined, "dd.MM.yyyy HH:mm"])
    expect(await spark.read.csv(path, "at TIMESTAMP", { timeZone: "Europe/Berlin", dateFormat }).collect()).toEqual(
      Object.values(times).map((time) => ({ at: new Date(time) })),
    );
});

test("fileColumn names each row's file, and the callback gets the bad rows", async () => {
  const [a, b] = [file("named/a b.csv", "sku,qty\nnut,2\npin,many\n"), file("named/c.csv", "sku,qty\nbolt,1\n")];
  const bad: unknown[] = [];
  const rows = spark.read.csv(file("named"), Line, {
    fileColumn: "from",
    rejects: ({ file, line }) => void bad.push([file, line]),
  });
  expect(await rows.orderBy("qty").collect()).toEqual([
    { sku: "bolt", qty: 1, from: b },
    { sku: "nut", qty: 2, from: a },
  ]);
  expect(bad).toEqual([[a, 3]]);
});

test("an upload, and a read with a Standard Schema, are sent to the cluster", async () => {
  const Defaulted = z.object({ sku: z.string(), qty: z.int().default(1) });
  const checked = spark.read.csv(file("checked.csv", "sku,qty\nbolt,\n"), Defaulted);
  expect(await spark.read.csv(new Response("sku;qty\nnut;2\n"), Line).union(checked).orderBy("qty").collect()).toEqual([
    { sku: "bolt", qty: 1 },
    { sku: "nut", qty: 2 },
  ]);
});

test("a JSON object may break its lines inside an array, and a later file may add a field", async () => {
  file("shapes/0.json", '{"items":[{"id":1},\n{"id":2}]}\n');
  file("shapes/1.json", '{"items":[{"id":3,"tag":"x"}]}\n');
  const items = (await spark.read.json(file("shapes")).collect()).flatMap(({ items }) => items as { id: number }[]);
  expect(items.sort((a, b) => a.id - b.id)).toEqual([
    { id: 1, tag: null },
    { id: 2, tag: null },
    { id: 3, tag: "x" },
  ]);
});

test("folders give their values, escaped or named by the path, and a file: URL is a path", async () => {
  const path = file("cities/city=S%C3%A3o%20Paulo/0.csv", ",n,n\n1,2,3\n");
  expect(await spark.read.csv(file("cities")).collect()).toEqual([{ _c0: "1", n1: "2", n2: "3", city: "São Paulo" }]);
  expect(await spark.read.csv(pathToFileURL(path), "_c0 INT, n2 INT, city STRING").collect()).toEqual([
    { _c0: 1, n2: 3, city: "São Paulo" },
  ]);
});

test("JSON takes the same options", async () => {
  const path = file("shop=a/events.json", '{"at":"2024-07-01 12:00:00"}\n{"at":"never"}\n');
  const bad: number[] = [];
  const rows = spark.read.json(path, "at TIMESTAMP, shop STRING", {
    timeZone: "Europe/Berlin",
    fileColumn: "from",
    rejects: ({ line }) => void bad.push(line),
  });
  expect([await rows.collect(), bad]).toEqual([[{ at: new Date("2024-07-01T10:00Z"), shop: "a", from: path }], [2]]);
});

test("an upload that breaks off fails the job", async () => {
  const short = new Response("sku,qty\nnut,2\n", { headers: { "content-length": "99" } });
  await expect(spark.read.csv(short, Line).count()).rejects.toMatchObject({ code: "INVALID_FILE" });
});

test("a JSON object may have a first line that is longer than any sample", async () => {
  const path = file("long.json", `{"name":"${"x".repeat(200_000)}","items":[{"id":1},\n{"id":2}]}\n`);
  expect(await spark.read.json(path, "items ARRAY<STRUCT<id: INT>>").collect()).toEqual([
    { items: [{ id: 1 }, { id: 2 }] },
  ]);
});
