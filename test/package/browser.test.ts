import { once } from "node:events";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, join } from "node:path";
import { gzipSync } from "node:zlib";
import { type BuildOptions, buildSync } from "esbuild";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, inject, onTestFinished, test } from "vitest";
import { ROOT } from "./support.js";

const folder = join(inject("workspace"), "full");
const QUIET = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

function bundle(options: BuildOptions) {
  const { outputFiles, warnings } = buildSync({ ...options, bundle: true, format: "esm", minify: true, write: false });
  expect(warnings).toEqual([]);
  return outputFiles![0].text;
}

const importing = (names: string) =>
  bundle({ stdin: { contents: `export { ${names} } from "rowcast"`, resolveDir: folder } });

let browser: Browser;
beforeAll(async () => {
  const onPath = process.env.PATH!.split(delimiter).map((directory) => join(directory, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("These tests need Chromium on the PATH, or its path in CHROMIUM.");
  browser = await chromium.launch({ executablePath, args: QUIET });
  cpSync(join(ROOT, "examples/cart-page"), join(folder, "cart-page"), { recursive: true });
});
afterAll(() => browser?.close());

async function openPage(script: string, policy: string) {
  const server = createServer((request, response) => {
    const isScript = request.url === "/main.js";
    response.writeHead(200, {
      "content-type": isScript ? "text/javascript" : "text/html",
      "content-security-policy": policy,
    });
    response.end(isScript ? script : readFileSync(join(folder, "cart-page/index.html")));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const page = await browser.newPage();
  onTestFinished(() => page.close().then(() => void server.close()));
  const errors: string[] = [];
  page.on("pageerror", ({ message }) => errors.push(message));
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  return { page, errors };
}

test.each(["script-src 'self' 'unsafe-eval'", "script-src 'self'"])("the cart page works under %s", async (policy) => {
  const { page, errors } = await openPage(bundle({ entryPoints: [join(folder, "cart-page/main.ts")] }), policy);
  const tickets = () => page.getByRole("listitem").allTextContents();
  expect(await tickets()).toEqual(["Adult ticket 1", "Adult ticket 2", "Child ticket 1"]);
  await page.getByLabel("Child").fill("5000");
  expect(await tickets()).toHaveLength(5002);
  await page.getByLabel("Child").fill("-1");
  expect(await page.getByRole("alert").textContent()).toMatch(/qty.*-1/);
  expect(errors).toEqual([]);
});

test("in a browser, files are a clear error", async () => {
  const contents = `import { read } from "rowcast"; read.csv("a.csv").count().catch((e) => { document.title = e.code + " " + e.message; });`;
  const { page } = await openPage(bundle({ stdin: { contents, resolveDir: folder } }), "script-src 'self'");
  await expect.poll(() => page.title()).toMatch(/^UNSUPPORTED Files and streams need Node/);
});

test.each([
  ["Dataset", 85_000],
  ["Seq, copy", 1500],
])("importing %s costs at most %i bytes, minified and gzipped", (names, budget) => {
  const code = importing(names);
  expect(code).not.toMatch(/["']node:/);
  expect(gzipSync(code, { level: 9 }).length).toBeLessThanOrEqual(budget);
});
