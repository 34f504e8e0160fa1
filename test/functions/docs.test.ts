import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as rowcast from "rowcast";
import { expect, onTestFinished, test } from "vitest";
import { type Entry, entries, importsOf, PAGE, page } from "../../scripts/generate/function-docs.js";

const root = fileURLToPath(new URL("../../", import.meta.url));
const all = entries();

function evaluate(code: string): any {
  return new Function("rowcast", `const { ${importsOf(code)} } = rowcast; return ${code};`)(rowcast);
}

test("docs/functions.md is current", () => {
  expect(readFileSync(PAGE, "utf8"), "Run npx tsx scripts/generate/function-docs.ts").toBe(page());
});

test.each(all)("the example of $name gives the rows that it states", ({ example }) => {
  expect(evaluate(example.dataset).toArray()).toEqual(evaluate(example.rows));
});

/** These give several columns, which a callback cannot name. Their examples call the Dataset method. */
const METHODS = ["posexplode", "posexplodeOuter", "inline", "inlineOuter"];

test("every example calls its function as a program does, and not in SQL text", () => {
  const showsCall = ({ exported, example: { dataset } }: Entry): boolean =>
    METHODS.includes(exported)
      ? dataset.includes(`.${exported}(`)
      : dataset.includes("($) =>") && importsOf(dataset).includes(exported) && !/\b(expr|selectExpr)\(/.test(dataset);
  expect(all.filter((entry) => !showsCall(entry)).map(({ exported }) => exported)).toEqual([]);
});

test("every example compiles, and its rows have its static type", async () => {
  mkdirSync(join(root, "node_modules/.cache"), { recursive: true });
  const folder = mkdtempSync(join(root, "node_modules/.cache/examples-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const names = importsOf(all.map(({ example }) => example.dataset).join("\n"));
  const checks = all.map(({ example }) => `${example.dataset}.toArray().concat(${example.rows});`);
  writeFileSync(join(folder, "examples.mts"), [`import { ${names} } from "rowcast";`, ...checks].join("\n"));
  const config = {
    extends: join(root, "tsconfig.json"),
    include: ["examples.mts", join(root, "src/**/*.d.ts")],
    exclude: [],
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
  const compiler = join(root, "node_modules/typescript-next/bin/tsc");
  const [failed, report] = await new Promise<[boolean, string]>((resolve) =>
    execFile(process.execPath, [compiler, "-p", folder], (error, out) => resolve([error !== null, out])),
  );
  expect(report.replace(/^.*examples\.mts\((\d+),\d+\)/gm, (_, line) => all[line - 2]?.name)).toBe("");
  expect(failed).toBe(false);
});
