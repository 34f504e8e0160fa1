import { execFileSync } from "node:child_process";
import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";

const FOLDER = ".cache/declarations";
const DECLARATION = /^(?:export )?((?:type|interface) (\w+))/gm;

/** These appear in the types of plain expressions. Nameless, they are spelt out, so only generic code needs our names. */
const SPELT_OUT = new Set(["AnyUse", "PlainUse", "ColumnUse", "LiteralUse", "Mention", "Embedded", "Field"]);

/**
 * Writes the declarations of each source file, and gives the entries for tsup to bundle. Left to itself, tsup would
 * write them with the far slower TypeScript 5.9. `npm run check` is what checks the types.
 */
export function declarationEntries(entries: Record<string, string>): Record<string, string> {
  rmSync(FOLDER, { recursive: true, force: true });
  const flags = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--noCheck", "--rootDir", "."];
  execFileSync(process.execPath, ["node_modules/typescript-next/bin/tsc", ...flags, "--outDir", FOLDER], {
    stdio: "inherit",
  });
  moveDatasetValue();
  writeFileSync(`${FOLDER}/internal.d.ts`, internalEntry());
  const sources = Object.entries({ ...entries, internal: "internal.ts" });
  return Object.fromEntries(sources.map(([name, source]) => [name, `${FOLDER}/${source.replace(/ts$/, "d.ts")}`]));
}

/**
 * Users' declarations can name the `Dataset` interface only if it is exported itself, not through an alias. One
 * export cannot join an imported type to a local value, so the value is declared beside the type.
 */
function moveDatasetValue(): void {
  const defaults = `${FOLDER}/src/dataset/defaults.d.ts`;
  const text = readFileSync(defaults, "utf8");
  const [whole, comment] =
    /(\/\*\*(?:[^*]|\*(?!\/))*\*\/)\s*export declare const Dataset: DatasetFactory;/.exec(text) ?? [];
  const alias = "export type Dataset<T> = DatasetInterface<T>;";
  if (!whole || !text.includes(alias)) throw new Error(`${defaults} does not declare Dataset as a value and an alias.`);
  const exported = 'export { Dataset } from "../../types/dataset/dataset.js";';
  writeFileSync(defaults, text.replace(whole, "").replace(alias, exported));
  const value = `import type { DatasetFactory } from "./sources.js";\n${comment}\nexport declare const Dataset: DatasetFactory;\n`;
  appendFileSync(`${FOLDER}/types/dataset/dataset.d.ts`, value);
}

/**
 * The text of `rowcast/internal`, which names the rules of types/. The row of a generic helper is a rule that waits
 * for its `T`. To write it in a user's declarations, the compiler must either name the rule or spell it out with all
 * the rules that it uses, and that exhausts its memory.
 */
function internalEntry(): string {
  const files = readdirSync(`${FOLDER}/types`, { recursive: true, encoding: "utf8" }).sort();
  const exported = new Map<string, string>();
  for (const file of files.filter((name) => name.endsWith(".d.ts"))) {
    const text = readFileSync(`${FOLDER}/types/${file}`, "utf8");
    writeFileSync(`${FOLDER}/types/${file}`, text.replace(DECLARATION, "export $1"));
    const module = `./types/${file.replaceAll("\\", "/").replace(".d.ts", ".js")}`;
    for (const [, , name] of text.matchAll(DECLARATION)) {
      if (SPELT_OUT.has(name)) continue;
      // An underscore marks the name as ours, and more tell apart the types that share one.
      let alias = `_${name}`;
      while (exported.has(alias)) alias += "_";
      exported.set(alias, `export type { ${name} as ${alias} } from "${module}";`);
    }
  }
  return [...exported.values()].join("\n");
}
