import { cpSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { beforeAll, expect, inject, test } from "vitest";
import { node, ROOT, write } from "./support.js";

const folder = join(inject("workspace"), "full", "docs");
/** Examples that need a server or a browser, and run in those suites. */
const ELSEWHERE = /^(spark|kafka|postgres)\.ts$/;

// The examples of the functions page are checked, with their results, by the function tests.
const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md") && name !== "functions.md")
    .map((name) => `docs/${name}`),
];

/** The blocks of these pages are one program, and their text blocks are what it prints. */
const WALKTHROUGHS = ["docs/tutorial.md", "docs/recipes.md"];

const walkthroughs = WALKTHROUGHS.map((page) => {
  const text = readFileSync(join(ROOT, page), "utf8");
  const joined = (language: string) =>
    Array.from(text.matchAll(new RegExp(`^\`{3}${language}\n([^]*?)^\`{3}`, "gm")), ([, code]) => code).join("");
  return { name: `${page.replace("/", "-")}.ts`, code: joined("ts"), prints: joined("text") };
});

const blocks = pages
  .filter((page) => !WALKTHROUGHS.includes(page))
  .flatMap((page) => {
    const text = readFileSync(join(ROOT, page), "utf8");
    return Array.from(
      text.matchAll(/^```(?:ts|typescript)( no-run)?\n([\s\S]*?)^```/gm),
      ({ 1: noRun, 2: code, index }) => ({
        name: `${page.replace("/", "-")}-line-${text.slice(0, index).split("\n").length}.ts`,
        code,
        runs: !noRun,
      }),
    );
  });
const examples = readdirSync(join(ROOT, "examples"))
  .filter((name) => name.endsWith(".ts"))
  .map((name) => ({ name, code: readFileSync(join(ROOT, "examples", name), "utf8"), runs: !ELSEWHERE.test(name) }));

beforeAll(() => {
  cpSync(join(ROOT, "examples"), folder, { recursive: true });
  for (const { name, code } of [...blocks, ...walkthroughs]) write(join(folder, name), code);
});

test("every code block and example compiles against the installed package", async () => {
  expect(blocks.length).toBeGreaterThan(20);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    target: "es2022",
    module: "nodenext",
    types: ["node"],
    skipLibCheck: true,
  };
  write(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  expect(await node([join(ROOT, "node_modules/typescript/bin/tsc")], folder)).toBe("");
});

function runInEmptyFolder(name: string, code: string) {
  const empty = join(folder, `${name}.run`);
  mkdirSync(empty);
  return node([write(join(folder, `${name}.js`), transformSync(code, { loader: "ts" }).code)], empty);
}

test.concurrent.for([...blocks, ...examples].filter(({ runs }) => runs))(
  "$name runs",
  async ({ name, code }, { expect }) => {
    await expect(runInEmptyFolder(name, code)).resolves.toBeTypeOf("string");
  },
);

test.for(walkthroughs)("$name prints what the page shows", async ({ name, code, prints }) => {
  const lines = (text: string) => text.split("\n").filter(Boolean);
  expect(lines(await runInEmptyFolder(name, code))).toEqual(lines(prints));
});
