import { execFileSync, spawnSync } from "node:child_process";
import { createWriteStream, readFileSync } from "node:fs";
import { read, schema, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { run } from "../../src/cli/run.js";
import { file, fresh, lines, parquet, rejectsIn } from "../files/read-support.js";

async function rowcast(...args: string[]) {
  const [out, error]: string[][] = [[], []];
  const status = await run(args, { out: (line) => out.push(line), error: (line) => error.push(line) });
  return { status, out: out.join("\n"), error: error.join("\n") };
}

/** Runs the declaration that infer prints. */
async function inferred(path: string, ...flags: string[]) {
  const { out, error } = await rowcast("infer", path, ...flags);
  expect(error).toBe("");
  const code = out.replace(/^import .*/, "").replace(/export const \w+ =/, "return");
  return { out, declared: new Function("schema", "t", code)(schema, t) };
}

describe("infer", () => {
  test("judges CSV by the whole file", async () => {
    const body = lines(5000, (i) => `${i},${i},${i},${i},2024-01-02,true,${i}`);
    const path = file(
      `zip,qty,unit price,big,day,paid,code\n${body}00420,,1.5,9007199254741001,31/01/2024,false,X9\n`,
      "may-orders.csv",
    );
    const { out, declared } = await inferred(path);
    expect(out).toBe(`import { schema, t } from "rowcast";

export const MayOrders = schema({
  zip: t.string,
  qty: t.int.nullable(),
  "unit price": t.double,
  big: t.bigint,
  day: t.date,
  paid: t.boolean,
  code: t.string,
});`);
    expect(await read.csv(path, declared).count()).toBe(5001);
  });

  test("declares unnamed and repeated columns, and tells three decimals from thousands", async () => {
    const path = file(',lat,n,n\nvan,45.125,"1,234",x\ncab,46,7,y\n');
    expect(await read.csv(path, (await inferred(path)).declared).collect()).toEqual([
      { _c0: "van", lat: 45.125, n2: 1234, n3: "x" },
      { _c0: "cab", lat: 46, n2: 7, n3: "y" },
    ]);
  });

  test.each([
    ["id,lat\n1,45.125\n2,46.375\n", "lat: t.double,"],
    ["id\tlat\n1\t-45.125\n2\t\n", "lat: t.double.nullable(),"],
    ["id;lat\n1;45,125\n2;4,5\n", "lat: t.double,"],
    ["n;price\n45.125;4,5\n", "n: t.int,"],
    ["id;lat\n1;45.125\n", "--decimal"],
    ['id,lat\n1,"45,125"\n2,"4,5"\n', "lat: t.double,"],
    ["a,,\n1,2,\n", "_c1: t.int,\n});"],
    ["a,A\n1,x\n", "a0: t.int,\n  A1: t.string,"],
    ["day,n\n2024-01-02,1\nN/A,2\n", '--null-value "N/A"'],
  ])("%j gives %j", async (content, part) => {
    expect((await inferred(file(content))).out).toContain(part);
  });

  test("names the flag for a word that may be null, where that word alone makes a column text", async () => {
    const path = file("country,size\nNA,1.5\nDE,NA\n");
    expect((await inferred(path)).out.match(/\/\/.*/g)).toEqual([expect.stringMatching(/"size".*--null-value "NA"/)]);
    expect((await inferred(path, "--null-value", "NA")).out).toContain("size: t.double.nullable(),");
  });

  test("leaves an ambiguous column as text, and names the flag that settles it", async () => {
    const path = file("day;__proto__\n01/02/2024;1,5\n");
    const { out, declared } = await inferred(path);
    expect(out).toContain("--date-format");
    expect(Object.values(await read.csv(path, declared).first())).toEqual(["01/02/2024", 1.5]);
    expect((await inferred(path, "--date-format", "dd/MM/yyyy")).out).toContain("day: t.date,");
  });

  test("nests for JSON, and leaves out what has no one type", async () => {
    const path = file('{"at":"2024-01-02T03:04:05Z","xs":[{"n":1}],"any":1}\n{"xs":[{"n":2.5}],"any":[]}\n', "events");
    const { out, declared } = await inferred(path);
    expect(out).toContain('// "any" is left out');
    expect(await read.json(path, declared).collect()).toEqual([
      { at: new Date("2024-01-02T03:04:05Z"), xs: [{ n: 1 }] },
      { at: null, xs: [{ n: 2.5 }] },
    ]);
  });

  test("says so if no JSON column has one type", async () => {
    const { error } = await rowcast("infer", file('{"any":1}\n{"any":[]}\n', "events"));
    expect(error).toContain('no one type holds the values of "any"');
  });

  test("gives Parquet's own types", async () => {
    const { out } = await inferred(await parquet("SELECT 1.50 AS d, MAP {'a': 1} AS m, unnest([1, NULL]) AS n"));
    expect(out).toContain("d: t.decimal(3, 2),\n  m: t.map(t.string, t.int.nullable()),\n  n: t.int.nullable(),");
  });
});

test("show prints a table", async () => {
  const { status, out } = await rowcast(
    "show",
    file("x\n1\ta\n2\tb\n"),
    "-n",
    "1",
    "--skip=1",
    "--no-header",
    "--delimiter",
    "tab",
  );
  expect(status).toBe(0);
  expect(out).toBe("+---+---+\n|_c0|_c1|\n+---+---+\n|  1|  a|\n+---+---+\nonly showing top 1 row");
});

test("check lists the bad rows", async () => {
  const [path, rejects] = [file("id,qty\na,1\nb,1.5\n\n,2\n"), fresh("bad.jsonl")];
  const { status, out } = await rowcast("check", path, "--schema", "id STRING NOT NULL, qty INT", "--rejects", rejects);
  expect(status).toBe(1);
  expect(out.split("\n")).toEqual([
    `${path}:3: column "qty": "1.5" is not a whole number, as int requires.`,
    expect.stringContaining(`${path}:5: column "id": The value is null`),
    "3 rows checked, 2 bad.",
  ]);
  expect(rejectsIn(rejects)).toHaveLength(2);
  expect(await rowcast("check", path, "-s", "qty DOUBLE")).toMatchObject({
    status: 0,
    out: "3 rows checked, all good.",
  });
});

test.each<[string[], number, string]>([
  [[], 2, "Give a command"],
  [["shwo", "a.csv"], 2, 'Did you mean "show"?'],
  [["show", "a.csv", "--delimeter", ";"], 2, 'Did you mean "--delimiter"?'],
  [["show", "a.csv", "-n", "many"], 2, "--rows takes a whole number"],
  [["check", "a.csv"], 2, "--schema"],
  [["check", file("a\n"), "--schema", "a WHAT"], 2, "WHAT"],
  [["show", file("a\n"), "--encoding", "klingon"], 2, "--encoding"],
  [["show", "no-such-file.csv"], 1, "FILE_NOT_FOUND"],
])("a wrong call has a message and no stack: %#", async (args, status, mention) => {
  const result = await rowcast(...args);
  expect(result).toMatchObject({ status, out: "", error: expect.stringContaining(mention) });
  expect(result.error).not.toContain("\n");
});

test("--help and --version", async () => {
  expect((await rowcast("--help")).out).toContain("Usage: rowcast");
  expect((await rowcast("--version")).out).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
});

test("- is standard input, whose format is told by its content", () => {
  const args = ["--import", "tsx", "src/cli/main.ts", "check", "-", "--schema", "n INT"];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: "utf8", input: '{"n":1}\n{"n":"x"}\n' });
  expect([status, stdout]).toEqual([1, expect.stringMatching(/<stdin>:2: column "n".*\n2 rows checked, 1 bad/)]);
});

test("a pipe is read once, though a command goes over it several times", async () => {
  const piped = (content: string) => {
    const path = fresh("pipe");
    execFileSync("mkfifo", [path]);
    createWriteStream(path).end(content);
    return path;
  };
  expect((await rowcast("infer", piped("n\n1.5\n"))).out).toContain("n: t.double,");
  expect((await rowcast("show", piped('[{"n":7}]'))).out).toContain("|  7|");
  expect(await rowcast("check", piped('{"n":\n'), "-s", "n INT")).toMatchObject({
    status: 1,
    out: expect.stringMatching(/:1: The text is not valid JSON.*\n1 row checked, 1 bad/),
  });
});

test("the process ends with the command's status", () => {
  const args = ["--import", "tsx", "src/cli/main.ts", "check", file("n\nx\n"), "--schema", "n INT"];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect([status, stdout]).toEqual([1, expect.stringContaining("1 row checked, 1 bad.")]);
});
