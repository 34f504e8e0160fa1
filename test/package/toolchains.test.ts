import { spawn } from "node:child_process";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import { freePort } from "../../scripts/servers/process.js";
import { node, npm, project, ROOT, run, write } from "./support.js";

const workspace = inject("workspace");
const tarball = join(workspace, "rowcast.tgz");
const folder = join(workspace, "toolchains");
const csv = join(workspace, "lines.csv");

const ON_ARRAYS = `Promise.resolve(Dataset.from([{ qty: 2 }, { qty: 3 }]).explodeQuantity("qty").toArray().length)`;
const ON_FILES = `read.csv(${JSON.stringify(csv)}, schema("sku STRING, qty INT")).explodeQuantity("qty")
  .map(({ sku }) => ({ sku: sku + "!" })).where("sku = 'é!'").count()`;
const IMPORT = `import { Dataset, read, schema } from "rowcast";`;
const REQUIRE = `const { Dataset, read, schema } = require("rowcast");`;
/** Text that only the engines' code and their packages hold. */
const ENGINE = /@duckdb\/node-|read_parquet|@platformatic\/kafka|@aws-sdk\/client-s3|@grpc\/grpc-js/;

const printing = (job: string) => `${job}.then(console.log, (error) => console.log(error.code, error.message));`;

function scripts(directory: string) {
  const names = readdirSync(directory, { recursive: true, encoding: "utf8" }).filter((name) => /\.[cm]?js$/.test(name));
  expect(names).not.toEqual([]);
  return names.map((name) => readFileSync(join(directory, name), "utf8")).join("\n");
}

/** Copies a build to where no node_modules can be found. */
function deployed(directory: string, name: string) {
  const target = join(workspace, "deployed", name);
  cpSync(directory, target, { recursive: true, verbatimSymlinks: true });
  return target;
}

beforeAll(async () => {
  writeFileSync(csv, "sku,qty\né,4\nb,3\n");
  await project(folder, tarball, "next@16", "react", "react-dom", "webpack@5", "jest@30", "pnpm");
  // Next.js, webpack and Jest all start out as CommonJS projects.
  await npm(["pkg", "delete", "type"], folder);
});

const BUNDLERS = {
  "esbuild, to ESM": async (entry: string, out: string, external: boolean) => esbuild(entry, out, external, "esm"),
  "esbuild, to CommonJS": async (entry: string, out: string, external: boolean) => esbuild(entry, out, external, "cjs"),
  async webpack(entry: string, out: string, external: boolean) {
    const config = {
      entry,
      target: "node",
      mode: "production",
      output: { path: out, filename: "main.cjs" },
      optimization: { minimize: false },
      ...(external && { externals: { rowcast: "commonjs rowcast" } }),
    };
    const script = `require("webpack")(${JSON.stringify(config)}, (error, stats) => console.log(error ?? stats.toString("errors-warnings")))`;
    expect(await node(["-e", script], folder)).toBe("webpack compiled successfully\n");
    return "main.cjs";
  },
};

function esbuild(entry: string, out: string, external: boolean, format: "esm" | "cjs") {
  const name = format === "esm" ? "main.mjs" : "main.cjs";
  const options = { entryPoints: [entry], outfile: join(out, name), external: external ? ["rowcast"] : [] };
  expect(buildSync({ ...options, bundle: true, platform: "node", format }).warnings).toEqual([]);
  return name;
}

describe.each(Object.entries(BUNDLERS))("%s", (title, bundle) => {
  let builds = 0;
  async function built(source: string, external = false) {
    const name = `${title.replace(/\W+/g, "-")}-${builds++}`;
    const out = join(folder, "out", name);
    return { name, out, main: await bundle(write(join(folder, `${name}.js`), source), out, external) };
  }

  test.each([IMPORT, REQUIRE])("arrays need no setting and no engine: %s", async (head) => {
    const { name, out, main } = await built(head + printing(ON_ARRAYS));
    expect(scripts(out)).not.toMatch(ENGINE);
    expect(await node([main], deployed(out, name))).toBe("5\n");
  });

  test("files are read with rowcast external", async () => {
    const { out, main } = await built(IMPORT + printing(ON_FILES), true);
    expect(await node([main], out)).toBe("4\n");
  });

  test("without that setting, files are read by the installed copy, or the error names the setting", async () => {
    const { name, out, main } = await built(IMPORT + printing(ON_FILES));
    expect(await node([main], out)).toBe("4\n");
    expect(await node([main], deployed(out, name))).toMatch(/^MISSING_DEPENDENCY .*Mark "rowcast" as external/);
  });
});

describe("Next.js", () => {
  async function standalone(name: string, job: string, settings: object) {
    write(join(folder, "next.config.js"), `module.exports = ${JSON.stringify({ output: "standalone", ...settings })};`);
    write(
      join(folder, "app/api/route.js"),
      `${IMPORT} export async function POST() { return Response.json(await ${job}); }`,
    );
    process.env.NEXT_TELEMETRY_DISABLED = "1";
    await node(["node_modules/next/dist/bin/next", "build"], folder);
    return deployed(join(folder, ".next/standalone"), name);
  }

  async function answer(directory: string) {
    const port = await freePort();
    const env = { ...process.env, PORT: String(port), HOSTNAME: "127.0.0.1" };
    const server = spawn(process.execPath, ["server.js"], {
      cwd: directory,
      env,
      stdio: ["ignore", "ignore", "inherit"],
    });
    onTestFinished(() => void server.kill("SIGKILL"));
    const post = () => fetch(`http://127.0.0.1:${port}/api`, { method: "POST" });
    await expect.poll(post, { timeout: 60_000, interval: 200 }).toBeDefined();
    return (await post()).text();
  }

  test("a route on arrays needs no setting and no engine", async () => {
    const directory = await standalone("next-arrays", ON_ARRAYS, {});
    expect(scripts(join(directory, ".next/server"))).not.toMatch(ENGINE);
    expect(readdirSync(join(directory, "node_modules"))).not.toContain("@duckdb");
    expect(await answer(directory)).toBe("5");
  });

  test("a route reads files from the standalone folder, with serverExternalPackages", async () => {
    expect(await answer(await standalone("next-files", ON_FILES, { serverExternalPackages: ["rowcast"] }))).toBe("4");
  });
});

test("plain Jest reads and writes files, and takes its own Date for a date", async () => {
  const output = JSON.stringify(join(folder, "jest.parquet"));
  write(
    join(folder, "jest/files.test.js"),
    `${REQUIRE}
    test("reads", async () => expect(await ${ON_FILES}).toBe(4));
    test("writes", async () => {
      await Dataset.from([{ at: new Date(5) }]).write.parquet(${output});
      expect(await read.parquet(${output}).collect()).toEqual([{ at: new Date(5) }]);
    });`,
  );
  const report = await node(["node_modules/jest/bin/jest.js", "--roots", "jest", "--json"], folder);
  expect(JSON.parse(report)).toMatchObject({ numPassedTests: 2, success: true });
});

test("pnpm installs it with the README's line, and the engine loads", async () => {
  const [, flags] = readFileSync(join(ROOT, "README.md"), "utf8").match(/pnpm add \S+ (--\S+)/)!;
  const target = join(workspace, "pnpm");
  write(join(target, "package.json"), '{ "private": true }');
  await run(join(folder, "node_modules/.bin/pnpm"), ["add", tarball, ...flags.split(" ")], target);
  expect(await node([write(join(target, "job.mjs"), IMPORT + printing(ON_FILES))], target)).toBe("4\n");
});

test("rowcast/testing compiles without fast-check and without skipLibCheck", async () => {
  const sources = ["mts", "cts"].map((extension) =>
    write(join(folder, `check.${extension}`), `export { assertDatasetEqual } from "rowcast/testing";`),
  );
  const types = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", ...types];
  expect(await node([join(ROOT, "node_modules/typescript/bin/tsc"), ...flags, ...sources], folder)).toBe("");
});
