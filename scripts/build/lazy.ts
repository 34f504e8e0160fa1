import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Plugin } from "esbuild";

export const LAZY_TABLE = "src/dataset/lazy/modules.ts";

/** The sources that the table loads. */
export function lazyModules(): string[] {
  const imports = readFileSync(LAZY_TABLE, "utf8").matchAll(/import\("(\.[^"]+)\.js"\)/g);
  return Array.from(imports, ([, path]) => join(dirname(LAZY_TABLE), `${path}.ts`));
}

/** Points every import of the table somewhere else. */
export function replaceLazyTable(replacement: { path: string; external?: boolean }): Plugin {
  return {
    name: "replace-lazy-table",
    setup(build) {
      build.onResolve({ filter: /^\..*\/modules\.js$/ }, ({ path, resolveDir }) =>
        resolve(resolveDir, path.replace(/js$/, "ts")) === resolve(LAZY_TABLE) ? replacement : undefined,
      );
    },
  };
}
