import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { transformSync } from "esbuild";
import { beforeAll, describe, expect, inject, test } from "vitest";
import { node, npm, project, ROOT, run, write } from "./support.js";

const NODE_VERSIONS = [20, 26];
const workspace = inject("workspace");
const tarball = join(workspace, "rowcast.tgz");
const ORDERS = join(ROOT, "examples/data/orders.csv");

const REQUIRED_JOB = `
const { desc, read, schema } = require("rowcast");
const orders = read.csv(process.argv[2], schema("order STRING, qty INT, at TIMESTAMP"));
orders.orderBy(desc("at")).dropDuplicates(["order"]).explodeQuantity("qty").write.parquet(process.argv[3]).then(console.log);
`;

const nodes = new Map<number, string>();
beforeAll(async () => {
  const binary = `node-${process.platform === "win32" ? "win" : process.platform}-${process.arch}`;
  for (const major of NODE_VERSIONS) {
    const folder = join(workspace, `node-${major}`);
    const running = process.versions.node.startsWith(`${major}.`);
    nodes.set(
      major,
      running
        ? process.execPath
        : join(await project(folder, `${binary}@${major}`), "node_modules", binary, "bin", "node"),
    );
  }
});

const INSTALLS = {
  tarball: async () => join(workspace, "full"),
  "git URL": () => project(join(workspace, "git"), `git+${pathToFileURL(ROOT)}`),
};

describe.each(Object.entries(INSTALLS))("installed from a %s", (_, install) => {
  let folder: string;
  beforeAll(async () => {
    folder = await install();
    write(join(folder, "job.js"), transformSync(readFileSync(join(ROOT, "examples/orders.ts")), { loader: "ts" }).code);
    write(join(folder, "job.cjs"), REQUIRED_JOB);
  });

  test.each(NODE_VERSIONS)("the main job and the command run on Node %i", async (major) => {
    const inNode = (...args: string[]) => run(nodes.get(major)!, args, folder);
    expect(await inNode("--version")).toMatch(`v${major}.`);
    expect(await inNode("job.js", ORDERS, join(folder, `imported-${major}.parquet`))).toMatch(
      /Invariant held.* rows written 6/,
    );
    expect(await inNode("job.cjs", ORDERS, `required-${major}.parquet`)).toBe("{ rows: 6 }\n");
    expect(await inNode("node_modules/rowcast/dist/cli.js", "show", `required-${major}.parquet`)).toMatch(
      /\| ord3\| {2}1\|/,
    );
  });

  test("npx finds the command", async () => {
    expect(await npm(["exec", "--no", "--", "rowcast", "infer", ORDERS], folder)).toContain("qty: t.int");
  });
});

test("every entry point, imported or required, recognises the others' errors and datasets", async () => {
  const script = `
    import { createRequire } from "node:module";
    const require = createRequire(import.meta.url);
    const load = async (get) => ({ ...(await get("rowcast")), ...(await get("rowcast/duckdb")), ...(await get("rowcast/testing")), ...(await get("rowcast/spark")) });
    const builds = [await load((name) => import(name)), await load(require)];
    for (const a of builds) for (const b of builds) {
      const engine = await b.open();
      const Row = a.schema({ id: a.t.int });
      const late = a.Dataset.range(1500).map(({ id }) => ({ id: id < 1499 ? null : 2 })).where("id = 2");
      const both = engine.from([{ id: 1 }], Row).union(late).withColumn("id", ($) => a.abs($.id)).orderBy(a.desc("id"));
      await b.assertDatasetEqual(both, a.Dataset.from([{ id: 2 }, { id: 1 }], a.schema({ id: a.t.long })));
      const failures = [engine.read.csv("missing.csv").count(), b.connect("http://wrong"), b.assertDatasetEqual(both, late)];
      console.log((await Promise.allSettled(failures)).map(({ reason }) => reason instanceof a.RowcastError).join());
      await engine.close();
    }`;
  const folder = join(workspace, "full");
  expect(await node([write(join(folder, "entries.js"), script)], folder)).toBe("true,true,true\n".repeat(4));
});

test("without optional packages the core works, and each engine names its install command", async () => {
  const folder = await project(join(workspace, "core"), "--omit=optional", tarball);
  expect(existsSync(join(folder, "node_modules/@duckdb/node-api"))).toBe(false);
  const script = `
    (async () => {
      const load = typeof require === "function" ? require : (name) => import(name);
      const { Dataset, read } = await load("rowcast");
      console.log(Dataset.from([{ qty: 2 }]).explodeQuantity("qty").toArray().length);
      await read.csv("a.csv").count().catch(({ code, message }) => console.log(code, message));
      await (await load("rowcast/spark")).connect("sc://127.0.0.1:1").catch(({ code, message }) => console.log(code, message));
    })();`;
  for (const name of ["core.js", "core.cjs"]) {
    expect(await node([write(join(folder, name), script)], folder)).toMatch(
      /^2\nMISSING_DEPENDENCY .*npm install @duckdb\/node-api.*\nMISSING_DEPENDENCY .*npm install @grpc\/grpc-js/,
    );
  }
});

test("publint and attw find nothing", async () => {
  expect(await npm(["exec", "--no", "--", "publint", "--strict", tarball], ROOT)).toContain("All good");
  expect(await npm(["exec", "--no", "--", "attw", tarball], ROOT)).toContain("No problems found");
});

test("the public types have no any", () => {
  const dist = join(workspace, "full/node_modules/rowcast/dist");
  const declarations = readdirSync(dist).filter((name) => name.endsWith(".d.ts"));
  expect(declarations).toContain("index.d.ts");
  for (const name of declarations) {
    const code = readFileSync(join(dist, name), "utf8").replace(/\/\*[\s\S]*?\*\/|"[^"\n]*"|`[^`\n]*`/g, "");
    expect(code.match(/.*\bany\b.*/g)).toBeNull();
  }
});
