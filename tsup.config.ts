import { defineConfig } from "tsup";
import { forBrowser } from "./scripts/build/browser.js";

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
    external: ["fast-check"],
    dts: { entry: entries },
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
