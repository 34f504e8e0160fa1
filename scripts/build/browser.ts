import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import type { Plugin } from "esbuild";
import ts from "typescript";

/** Stands for the table of lazy modules. Its `needsNode` throws the error that a browser gets. */
export const BROWSER_TABLE = resolve("src/dataset/lazy/browser.ts");

const SQL_PROPERTIES = new Set(["duckdb", "spark"]);
const NODE_ONLY = "@nodeOnly";

/** Leaves out what a browser cannot run: the SQL of every function, and the bodies of functions tagged `@nodeOnly`. */
export const forBrowser: Plugin = {
  name: "for-browser",
  setup(build) {
    build.onLoad({ filter: /src[\\/].*\.ts$/ }, async ({ path }) => {
      let contents = await readFile(path, "utf8");
      if (/src[\\/]functions[\\/]/.test(path)) contents = rewritten(contents, withoutSql);
      if (contents.includes(NODE_ONLY))
        contents = `import { needsNode } from ${JSON.stringify(BROWSER_TABLE)};${rewritten(contents, withoutBody)}`;
      return { contents, loader: "ts" };
    });
  },
};

/**
 * Entries that only cut chunks: one for each module that these files import. A bundler drops a chunk that is not used,
 * but must keep those statements of a used one that might have an effect, such as making a RegExp.
 */
export function cutsFor(...files: string[]): Record<string, string> {
  const modules = files.flatMap((file) =>
    Array.from(readFileSync(file, "utf8").matchAll(/ from "(\.\/[^"]+)\.js"/g), ([, path]) =>
      join(dirname(file), path),
    ),
  );
  return Object.fromEntries(modules.map((path) => [path.replace(/^src/, "cuts"), `${path}.ts`]));
}

function rewritten(source: string, change: (node: ts.Node) => ts.Node): string {
  const file = ts.createSourceFile("module.ts", source, ts.ScriptTarget.Latest, true);
  const { transformed } = ts.transform(file, [
    (context) =>
      function visit<Node extends ts.Node>(node: Node): Node {
        return ts.visitEachChild(change(node), visit, context) as Node;
      },
  ]);
  return ts.createPrinter().printFile(transformed[0]);
}

function withoutSql(node: ts.Node): ts.Node {
  if (!ts.isObjectLiteralExpression(node)) return node;
  const kept = node.properties.filter(({ name }) => !name || !SQL_PROPERTIES.has(name.getText()));
  return ts.factory.updateObjectLiteralExpression(node, kept);
}

function withoutBody(node: ts.Node): ts.Node {
  if (!ts.isFunctionDeclaration(node)) return node;
  if (!ts.getJSDocTags(node).some(({ tagName }) => `@${tagName.text}` === NODE_ONLY)) return node;
  const { factory } = ts;
  const refusal = factory.createCallExpression(factory.createIdentifier("needsNode"), undefined, []);
  const body = factory.createBlock([factory.createReturnStatement(refusal)]);
  const { modifiers, asteriskToken, name } = node;
  return factory.updateFunctionDeclaration(node, modifiers, asteriskToken, name, undefined, [], undefined, body);
}
