// Every case is one line of a generated file, and each compiler checks all the files in two runs.
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import * as functions from "../../src/functions/index.js";
import { ALIASES } from "../../src/functions/registry.js";
import { acceptedCalls } from "./calls.js";
import { EXPRESSIONS, UNPARSED } from "./expressions.js";
import { MISTAKES } from "./mistakes.js";
import { OBJECTS, objectPipelines } from "./object-pipelines.js";
import { randomPipelines } from "./pipelines.js";
import { COMPILERS, createProject, type Diagnostic, IMPORTS } from "./project.js";
import { assertion, fieldsOf, typeText } from "./run-time.js";

const withSql = (sql: string) => `mixed.withColumn("x", expr(${JSON.stringify(sql)}))`;
const calls = acceptedCalls(40, 3);
const pipelines = randomPipelines(40);

const exported = Object.values(functions).map(({ definition }) => definition.name);

const CASES: Record<string, string[]> = {
  "mistakes.ts": MISTAKES.map(([wrong]) => wrong),
  "twins.ts": MISTAKES.map(([wrong, from, to]) => wrong.replace(from, () => to)),
  "expressions.ts": EXPRESSIONS.map(([sql, type]) => `rows(${withSql(sql)}).have<{ x: ${type} }>()`),
  "unparsed.ts": UNPARSED.map((sql) => `rows(${withSql(sql)}).have<{ x: unknown }>()`),
  "calls.ts": calls.flatMap((each) => each.calls.map(({ source, fields }) => assertion(source, fields))),
  "pipelines.ts": pipelines.map(({ source, fields }) => assertion(source, fields)),
  "objects.ts": [OBJECTS, ...objectPipelines(60)],
};
/** The signature table is not exported, so this file reads the source. */
const TABLE = `import type { Aliases, FunctionName } from ${JSON.stringify(fileURLToPath(new URL("../../types/functions/table.js", import.meta.url)))};
  const functions: Record<FunctionName, 0> = { ${exported.map((name) => `${name}: 0`)} };
  const aliases: Record<keyof Aliases, 0> = { ${Object.keys(ALIASES).map((name) => `${name}: 0`)} };`;
const VALID = [
  "valid/steps.ts",
  "valid/helpers.ts",
  "valid/objects.ts",
  "valid/relations.ts",
  "valid/inputs.ts",
  "table.ts",
];
/** The rows of objects.ts hold `undefined` in optional fields, which `exactOptionalPropertyTypes` refuses in a literal. */
const UNDER_STRICT = ["mistakes.ts", "objects.ts"];
const STRICTEST = { declaration: true, exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true };

const project = createProject();
afterAll(project.remove);
project.write("table.ts", TABLE);
for (const [file, lines] of Object.entries(CASES)) project.write(file, [IMPORTS, ...lines].join(";\n"));

describe("the run time", () => {
  test.each(EXPRESSIONS)("gives %s the type that the compiler must", (sql, type) => {
    const actual = typeText(fieldsOf(withSql(sql)).at(-1).type);
    const bare = (text: string) => text.replace(/[()"]/g, "");
    expect(bare(actual)).toBe(bare(type));
  });

  test("takes the SQL that the compiler leaves to it", () => {
    expect(UNPARSED.filter((sql) => !fieldsOf(withSql(sql)))).toEqual([]);
  });

  test("accepts a generated call of every function and alias", () => {
    expect(calls.filter((each) => each.calls.length === 0).map(({ name }) => name)).toEqual([]);
  });
});

describe.each(COMPILERS)("%s", (compiler) => {
  let errors: Diagnostic[];
  beforeAll(() => {
    // The compiler checks that declarations can be written only once it finds nothing else wrong.
    const valid = [...Object.keys(CASES), ...VALID].filter((file) => !UNDER_STRICT.includes(file));
    errors = [...project.compile(compiler, UNDER_STRICT).errors, ...project.compile(compiler, valid, STRICTEST).errors];
  }, 300_000);

  test.each(MISTAKES.map(([wrong, , , says], i) => ({ wrong, says, line: i + 2 })))(
    "refuses $wrong",
    ({ says, line }) => {
      const found = errors.filter((error) => error.file === "mistakes.ts" && error.line === line);
      expect(found.map(({ text }) => text)).toEqual([expect.stringContaining(says)]);
      expect(found[0].text.length).toBeLessThanOrEqual(400);
    },
  );

  test.each([
    ["the correct twin of each mistake", "twins.ts"],
    ["SQL, with its exact type", "expressions.ts"],
    ["SQL beyond its parser, as unknown", "unparsed.ts"],
    ["each function, with the run time's type", "calls.ts"],
    ["random pipelines, with the run time's schema", "pipelines.ts"],
    ["the rows that random pipelines make of ragged objects", "objects.ts"],
    ["each step, with its exact row", "valid/steps.ts"],
    ["generic helpers and every kind of row", "valid/helpers.ts"],
    ["objects, as they are", "valid/objects.ts"],
    ["joins, groups, ranges and structs", "valid/relations.ts"],
    ["sources, reads and async steps", "valid/inputs.ts"],
    ["a signature for each function of the run time, and for no other", "table.ts"],
  ])("accepts %s", (_, name) => {
    const found = errors.filter(({ file }) => file === name);
    expect(found.map(({ line, text }) => `${CASES[name]?.[line - 2] ?? ""}\n${text}`)).toEqual([]);
  });

  test("finds nothing wrong anywhere else", () => {
    const cases = [...Object.keys(CASES), ...VALID];
    expect(errors.filter(({ file, line }) => !cases.includes(file) || line === 1)).toEqual([]);
  });
});
