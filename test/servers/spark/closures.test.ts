import { execFile } from "node:child_process";
import { symlinkSync } from "node:fs";
import { promisify } from "node:util";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { closureCases } from "./closure-cases.js";
import { failure, scratchFiles, sparkForFile } from "./support.js";

const spark = await sparkForFile();
const file = scratchFiles();
const oddNode = file("it's $HOME/node");
const elsewhere = await sparkForFile({ node: oddNode });

closureCases(() => spark);

test("executors without Node say so, and the path to Node is an option", async () => {
  const rows = elsewhere.range(2).filter(({ id }) => id > 0);
  expect(await failure(rows.collect())).toMatchObject({
    code: "NODE_NOT_FOUND",
    message: expect.stringContaining("{ node }"),
  });
  symlinkSync(process.execPath, oddNode);
  expect(await rows.collect()).toEqual([{ id: 1 }]);
});

const PROGRAM = "test/servers/spark/closure-program.ts";
const EXPECTED = '["nut costs 6 ct","nut costs 6 ct"]\n';
const node = async (...args: string[]) => (await promisify(execFile)(process.execPath, args)).stdout;

test("a program runs under tsx, and then exits by itself", async () => {
  expect(await node("--import", "tsx", PROGRAM)).toBe(EXPECTED);
});

test.each([
  ["esm", "mjs", false],
  ["cjs", "cjs", true],
] as const)("a program runs as a bundle: %s, .%s, minified %s", async (format, extension, minify) => {
  const outfile = file(`${format}/program.${extension}`);
  symlinkSync(`${process.cwd()}/node_modules`, file(`${format}/node_modules`));
  const alias = { "rowcast/spark": "./src/spark.ts", rowcast: "./src/index.ts" };
  await build({
    entryPoints: [PROGRAM],
    bundle: true,
    platform: "node",
    packages: "external",
    alias,
    format,
    minify,
    outfile,
  });
  expect(await node(outfile)).toBe(EXPECTED);
});
