import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (file: string): string => fileURLToPath(new URL(`src/${file}.ts`, import.meta.url));

const SLOW = "test/**/*.slow.test.ts";
/** A mock reaches only modules that are not loaded yet. */
const MOCKING = "test/stream/crash.test.ts";

const shared = {
  alias: [
    { find: /^rowcast$/, replacement: source("index") },
    { find: /^rowcast\/(\w+)$/, replacement: source("$1") },
  ],
  testTimeout: 120_000,
  hookTimeout: 180_000,
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          ...shared,
          name: "local",
          // Loading the source anew for each file would take a third of the run.
          isolate: false,
          include: ["test/**/*.test.ts"],
          exclude: ["test/servers/**", "test/package/**", SLOW, MOCKING],
        },
      },
      { test: { ...shared, name: "mocked", include: [MOCKING] } },
      { test: { ...shared, name: "slow", include: [SLOW] } },
      {
        test: {
          ...shared,
          name: "servers",
          include: ["test/{servers,operations,laws}/**/*.test.ts"],
          env: { ROWCAST_TEST_ENGINES: "spark" },
          testTimeout: 300_000,
        },
      },
      {
        test: {
          ...shared,
          name: "package",
          globalSetup: "test/package/setup.ts",
          include: ["test/package/**/*.test.ts"],
          testTimeout: 300_000,
          hookTimeout: 300_000,
        },
      },
    ],
  },
});
