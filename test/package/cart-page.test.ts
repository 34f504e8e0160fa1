import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { beforeAll, expect, inject, onTestFinished, test } from "vitest";
import { launchChromium } from "./chromium.js";
import { ROOT } from "./support.js";

const folder = join(inject("workspace"), "full", "cart-page");
const browser = await launchChromium();

beforeAll(() => {
  cpSync(join(ROOT, "examples/cart-page"), folder, { recursive: true });
  buildSync({ entryPoints: [join(folder, "main.ts")], bundle: true, minify: true, outdir: folder });
});

/** Opens the page from disk, and drops a file on it. */
async function dropped(content: string | Buffer) {
  const page = await browser.newPage({ viewport: { width: 1000, height: 660 } });
  const errors: string[] = [];
  page.on("pageerror", ({ message }) => errors.push(message));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.goto(pathToFileURL(join(folder, "index.html")).href);
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], "orders.csv"));
      return transfer;
    },
    Array.from(Buffer.from(content)),
  );
  await page.locator("#drop").dispatchEvent("drop", { dataTransfer });
  await page.locator("#result:visible, #error:not(:empty)").waitFor();
  return {
    page,
    summary: (id: string) => page.locator(`#${id} p`).textContent(),
    cells: (id: string) => page.locator(`#${id} td`).allTextContents(),
    alert: () => page.getByRole("alert").textContent(),
    async download() {
      const [file] = await Promise.all([page.waitForEvent("download"), page.getByText("Download the result").click()]);
      expect(file.suggestedFilename()).toBe("orders-units.csv");
      return readFileSync(await file.path(), "utf8")
        .replace("\uFEFF", "")
        .trim()
        .split(/\r?\n/);
    },
  };
}

test("totals stay the same, bad rows are listed, and the result downloads", async () => {
  const { page, summary, cells, download } = await dropped(readFileSync(join(folder, "sample.csv")));
  expect(await summary("before")).toBe("3 rows · 8 units · 117.25 in all");
  expect(await summary("after")).toBe("8 rows · 8 units · 117.25 in all");
  expect(await cells("bad")).toEqual([
    "4",
    expect.stringMatching(/qty.*two/),
    "",
    expect.stringMatching(/negative.*Baguette/),
  ]);
  // ROWCAST_RECORD=1 takes the README's picture again.
  if (process.env.ROWCAST_RECORD) await page.screenshot({ path: join(ROOT, "docs/cart-page.png"), fullPage: true });
  expect(await download()).toEqual([
    "order,item,qty,total",
    ...["3.34", "3.33", "3.33"].map((share) => `1001,Crème brûlée,1,${share}`),
    ...["3.63", "3.62"].map((share) => `1002,"Tea, green",1,${share}`),
    ...["33.34", "33.33", "33.33"].map((share) => `1004,Croissant,1,${share}`),
  ]);
});

test("the columns can be chosen, in a file as Excel saves it in Germany", async () => {
  const { page, summary, alert } = await dropped(
    Buffer.from(`Größe;Stück;Betrag\r\n${"S;3;1.000,10\r\n".repeat(2000)}M;0;\r\n`, "latin1"),
  );
  await page.getByLabel("Quantity").selectOption("Stück");
  await page.getByLabel("Amount to split").selectOption("Stück");
  await expect.poll(alert).toMatch(/different columns/);
  await page.getByLabel("Amount to split").selectOption("Betrag");
  await expect
    .poll(() => summary("after"))
    .toBe("6,000 rows · 6,000 units · 2000200.00 in all · the first 100 rows shown");
});

test("text stays text, in the page and in a spreadsheet", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const { page, cells, download } = await dropped(`<b>name</b>,qty\n${markup},1\n=1+1,1\n`);
  expect(await cells("after")).toEqual([markup, "1", "=1+1", "1"]);
  expect(await page.locator("img, b").count()).toBe(0);
  expect((await download())[2]).toBe("'=1+1,1");
});

test("the policy stops a script that is not the page's own", async () => {
  const { page } = await dropped("qty\n1\n");
  await expect(page.addScriptTag({ content: "document.title = 'changed'" })).rejects.toThrow(/Content Security Policy/);
});

test.each([
  ["", /no columns|empty|no header/],
  ["qty\n2000000000\n", /stops at 2,000,000 rows/],
])("%j is refused with a reason", async (content, reason) => {
  expect(await (await dropped(content)).alert()).toMatch(reason);
});
