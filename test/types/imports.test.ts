// Imports point one way. Biome looks for cycles only among values, so these tests count type imports too.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

const ROOT = new URL("../../", import.meta.url);

type Edge = readonly [from: string, to: string];

function importsUnder(folder: string): Edge[] {
  const files = readdirSync(new URL(folder, ROOT), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts") && !name.endsWith(".generated.ts"))
    .map((name) => posix.join(folder, name.replaceAll("\\", "/")));
  return files.flatMap((file) =>
    Array.from(
      readFileSync(new URL(file, ROOT), "utf8").matchAll(/ from "(\.[^"]+)\.js";/g),
      ([, path]): Edge => [file, `${posix.join(posix.dirname(file), path)}.ts`],
    ),
  );
}

/** The edges that lie on a cycle. */
function cycles(edges: Edge[]): string[] {
  const targets = new Map<string, string[]>();
  for (const [from, to] of edges) targets.set(from, [...(targets.get(from) ?? []), to]);
  const leadsBack = ([from, to]: Edge): boolean => {
    const reached = new Set([to]);
    for (const node of reached) for (const next of targets.get(node) ?? []) reached.add(next);
    return reached.has(from);
  };
  return [...new Set(edges.filter(leadsBack).map((edge) => edge.join(" -> ")))].sort();
}

test("no files import each other, except for the two halves of one recursive type", () => {
  // A call holds its function's definition, and a definition is given the call's arguments.
  expect(cycles([...importsUnder("src"), ...importsUnder("types")])).toEqual([
    "src/expression/definition.ts -> src/expression/expression.ts",
    "src/expression/expression.ts -> src/expression/definition.ts",
  ]);
});

test("no folders of types/ import each other", () => {
  const folderOf = (file: string): string => file.split("/", 2).join("/");
  const edges = importsUnder("types").map(([from, to]): Edge => [folderOf(from), folderOf(to)]);
  expect(cycles(edges.filter(([from, to]) => from !== to))).toEqual([]);
});
