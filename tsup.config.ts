import { defineConfig } from "tsup";
import manifest from "./package.json" with { type: "json" };
import { forBrowser } from "./scripts/build/browser.js";
import { declarationEntries } from "./scripts/build/declarations.js";

const entries = { index: "src/index.ts", duckdb: "src/duckdb.ts", spark: "src/spark.ts", testing: "src/testing.ts" };
// An entry of its own gives Seq and copy their own chunk, so that a bundler can take them without the rest.
const seq = { seq: "src/dataset/seq.ts" };

export default defineConfig([
  {
    entry: { ...entries, ...seq, cli: "src/cli/main.ts" },
    format: ["esm", "cjs"],
    target: "node20",
    // Shared chunks give all entry points one copy of each class and cache.
    splitting: true,
    shims: true,
    removeNodeProtocol: false,
    external: Object.keys(manifest.optionalDependencies),
    // This has Rollup make the CommonJS chunks. The default tool rewrites `?.` and `??` into slow calls.
    treeshake: true,
    // A user's compiler takes names only from the files that it has loaded.
    dts: { entry: declarationEntries(entries), footer: 'import "rowcast/internal";' },
    clean: ["!browser"],
  },
  {
    entry: { index: entries.index, ...seq },
    outDir: "dist/browser",
    format: "esm",
    platform: "browser",
    splitting: true,
    esbuildPlugins: [forBrowser],
    clean: true,
  },
]);
