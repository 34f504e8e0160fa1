import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { type BuildOptions, buildSync } from "esbuild";
import { expect, inject, onTestFinished, test } from "vitest";
import { launchChromium } from "./chromium.js";

const folder = join(inject("workspace"), "full");

function bundle(options: BuildOptions) {
  const { outputFiles, warnings } = buildSync({ ...options, bundle: true, format: "esm", minify: true, write: false });
  expect(warnings).toEqual([]);
  return outputFiles![0].text;
}

const importing = (names: string) =>
  bundle({ stdin: { contents: `export { ${names} } from "rowcast"`, resolveDir: folder } });

const browser = await launchChromium();

async function openPage(script: string, policy: string) {
  const server = createServer((request, response) => {
    const isScript = request.url === "/main.js";
    response.writeHead(200, {
      "content-type": isScript ? "text/javascript" : "text/html",
      "content-security-policy": policy,
    });
    response.end(
      isScript ? script : '<!doctype html><link rel="icon" href="data:,"><script type="module" src="main.js"></script>',
    );
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const page = await browser.newPage();
  onTestFinished(() => page.close().then(() => void server.close()));
  const errors: string[] = [];
  page.on("pageerror", ({ message }) => errors.push(message));
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  return { page, errors };
}

test.each(["script-src 'self' 'unsafe-eval'", "script-src 'self'"])("a cart is exploded under %s", async (policy) => {
  const contents = `import { Dataset } from "rowcast";
    document.title = Dataset.from([{ sku: "adult", qty: 2 }, { sku: "child", qty: 1 }]).explodeQuantity("qty", { index: "unit" })
      .selectExpr("concat(initcap(sku), CAST(unit + 1 AS STRING)) AS label").toArray().map(({ label }) => label).join();`;
  const { page, errors } = await openPage(bundle({ stdin: { contents, resolveDir: folder } }), policy);
  await expect.poll(() => page.title()).toBe("Adult1,Adult2,Child1");
  expect(errors).toEqual([]);
});

test.each([
  `read.csv("a.csv").count()`,
  `read.csv("a.csv", "a INT").map((row) => row).orderBy("a").collect()`,
  `Dataset.from([{ a: 1 }]).write.csv("a.csv")`,
])("in a browser, %s is a clear error", async (action) => {
  const contents = `import { Dataset, read } from "rowcast"; ${action}.catch((e) => { document.title = e.code + " " + e.message; });`;
  const { page } = await openPage(bundle({ stdin: { contents, resolveDir: folder } }), "script-src 'self'");
  await expect.poll(() => page.title()).toMatch(/^UNSUPPORTED Files and streams need Node/);
});

test.each([
  ["Dataset", 116_000],
  ["Seq, copy", 1500],
])("importing %s costs at most %i bytes, minified and gzipped", (names, budget) => {
  const code = importing(names);
  expect(code).not.toMatch(/["']node:/);
  expect(gzipSync(code, { level: 9 }).length).toBeLessThanOrEqual(budget);
});
