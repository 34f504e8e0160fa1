import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import type { Plugin } from "esbuild";

const CORE = "src/index.ts";

/**
 * esbuild makes a chunk for each set of entry points that share code, and Node pays for every file that it loads.
 * So these entry points are made to import the whole core, which then is one chunk.
 */
export function oneCore(entries: readonly string[]): Plugin {
  return {
    name: "one-core",
    setup(build) {
      const roots = new Set(entries.map((path) => resolve(path)));
      build.onLoad({ filter: /\.ts$/ }, async ({ path }) =>
        roots.has(path)
          ? { contents: `${await readFile(path, "utf8")}import ${JSON.stringify(resolve(CORE))};`, loader: "ts" }
          : undefined,
      );
    },
  };
}
