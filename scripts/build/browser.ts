import { readFile } from "node:fs/promises";
import type { Plugin } from "esbuild";
import ts from "typescript";

const SQL_PROPERTIES = new Set(["duckdb", "spark"]);

/** Leaves out the SQL of every function, which a browser cannot run. */
export const forBrowser: Plugin = {
  name: "for-browser",
  setup(build) {
    build.onLoad({ filter: /src[\\/]functions[\\/].*\.ts$/ }, async ({ path }) => ({
      contents: withoutSql(path, await readFile(path, "utf8")),
      loader: "ts",
    }));
  },
};

function withoutSql(path: string, source: string): string {
  const file = ts.createSourceFile(path, source, ts.ScriptTarget.Latest, true);
  const isSql = ({ name }: ts.ObjectLiteralElementLike): boolean =>
    name !== undefined && SQL_PROPERTIES.has(name.getText());
  const { transformed } = ts.transform(file, [
    (context) =>
      function visit<Node extends ts.Node>(node: Node): Node {
        const kept = ts.isObjectLiteralExpression(node)
          ? context.factory.updateObjectLiteralExpression(
              node,
              node.properties.filter((property) => !isSql(property)),
            )
          : node;
        return ts.visitEachChild(kept, visit, context) as Node;
      },
  ]);
  return ts.createPrinter().printFile(transformed[0]);
}
