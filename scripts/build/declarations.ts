import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import ts from "typescript";

const FOLDER = ".cache/declarations";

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
  writeFileSync(`${FOLDER}/internal.d.ts`, internalEntry());
  const sources = Object.entries({ ...entries, internal: "internal.ts" });
  return Object.fromEntries(sources.map(([name, source]) => [name, `${FOLDER}/${source.replace(/ts$/, "d.ts")}`]));
}

/**
 * The text of `rowcast/internal`, which names the rules of types/. The row of a generic helper is a rule that waits
 * for its `T`. To write it in a user's declarations, the compiler must either name the rule or spell it out with all
 * the rules that it uses, and that exhausts its memory.
 */
function internalEntry(): string {
  const files = readdirSync(`${FOLDER}/types`, { recursive: true, encoding: "utf8" });
  const taken = new Set<string>();
  const lines = files
    .filter((file) => file.endsWith(".d.ts"))
    .sort()
    .map((file) => {
      const path = `${FOLDER}/types/${file}`;
      const text = readFileSync(path, "utf8").replace(/^(type|interface) /gm, "export $&");
      writeFileSync(path, text);
      const names = ts
        .createSourceFile(path, text, ts.ScriptTarget.Latest)
        .statements.filter(needsName)
        .map(({ name }) => {
          // An underscore marks the name as ours, and more tell apart the types that share one.
          let alias = `_${name.text}`;
          while (taken.has(alias)) alias += "_";
          taken.add(alias);
          return `${name.text} as ${alias}`;
        });
      return `export type { ${names} } from "./types/${file.replaceAll("\\", "/").replace(".d.ts", ".js")}";`;
    });
  return lines.join("\n");
}

/** A plain shape is better spelt out: the declarations of code that is not generic then use only public names. */
function needsName(node: ts.Statement): node is ts.InterfaceDeclaration | ts.TypeAliasDeclaration {
  if (!ts.isTypeAliasDeclaration(node)) return ts.isInterfaceDeclaration(node);
  const { type, typeParameters } = node;
  const isColumn = ts.isTypeReferenceNode(type) && ts.isIdentifier(type.typeName) && type.typeName.text === "Column";
  return typeParameters !== undefined && !ts.isTypeLiteralNode(type) && !isColumn;
}
