import { defineConfig } from "tsup";
import manifest from "./package.json" with { type: "json" };
import { BROWSER_TABLE, cutsFor, forBrowser } from "./scripts/build/browser.js";
import { declarationEntries } from "./scripts/build/declarations.js";
import { LAZY_TABLE, lazyModules, replaceLazyTable } from "./scripts/build/lazy.js";
import { oneCore } from "./scripts/build/one-core.js";

const entries = { index: "src/index.ts", duckdb: "src/duckdb.ts", spark: "src/spark.ts", testing: "src/testing.ts" };
const cli = "src/cli/main.ts";
// These entries only cut chunks: one for Seq and copy, one for the rest. The index is left with no code of its own,
// so a bundler can take the first without the second.
const cuts = { seq: "src/dataset/closures/seq.ts", rest: "src/index.ts" };
// The core imports "#lazy", which package.json points at the first of these for Node, and the second for bundlers.
const lazy = { lazy: LAZY_TABLE, "lazy-bundled": "src/dataset/lazy/bundled.ts" };

export default defineConfig([
  {
    entry: { ...entries, ...cuts, ...lazy, cli },
    format: ["esm", "cjs"],
    target: "node20",
    // Shared chunks give all entry points one copy of each class and cache.
    splitting: true,
    esbuildPlugins: [
      oneCore([entries.duckdb, entries.spark, entries.testing, cli, ...lazyModules()]),
      replaceLazyTable({ path: "#lazy", external: true }),
    ],
    removeNodeProtocol: false,
    external: [...Object.keys(manifest.optionalDependencies), "#lazy"],
    // This has Rollup make the CommonJS chunks. The default tool rewrites `?.` and `??` into slow calls.
    treeshake: true,
    // A user's compiler takes names only from the files that it has loaded.
    dts: { entry: declarationEntries(entries), footer: 'import "rowcast/internal";' },
    clean: ["!browser"],
  },
  {
    entry: { index: entries.index, ...cutsFor(entries.index, "src/dataset/defaults.ts") },
    outDir: "dist/browser",
    format: "esm",
    platform: "browser",
    splitting: true,
    esbuildPlugins: [forBrowser, replaceLazyTable({ path: BROWSER_TABLE })],
    // Without verbatimModuleSyntax, an import goes with the code that forBrowser leaves out.
    esbuildOptions: (options) => Object.assign(options, { tsconfig: undefined, tsconfigRaw: {} }),
    clean: true,
  },
]);
