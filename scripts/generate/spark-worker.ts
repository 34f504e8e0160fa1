// Bundles the executor's program into a string, so that the Spark engine needs no file beside it at run time.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const folder = new URL("../../src/engines/spark/closure/", import.meta.url);

const [bundle] = buildSync({
  entryPoints: [fileURLToPath(new URL("worker.ts", folder))],
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node18",
  minify: true,
  write: false,
}).outputFiles;

writeFileSync(
  new URL("worker.generated.ts", folder),
  `// Generated from worker.ts by \`npm run generate\`.\nexport const WORKER: string = ${JSON.stringify(bundle.text)};\n`,
);
