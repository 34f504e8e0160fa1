import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll } from "vitest";

const QUIET = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** The browser closes after the test file. */
export async function launchChromium() {
  const onPath = process.env.PATH!.split(delimiter).map((directory) => join(directory, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("These tests need Chromium on the PATH, or its path in CHROMIUM.");
  const browser = await chromium.launch({ executablePath, args: QUIET });
  afterAll(() => browser.close());
  return browser;
}
