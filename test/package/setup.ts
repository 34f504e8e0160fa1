import { mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { npm, project, ROOT } from "./support.js";

declare module "vitest" {
  interface ProvidedContext {
    /** A folder outside the checkout, which holds rowcast.tgz and a project `full` that has installed it. */
    workspace: string;
  }
}

/** Packs the checkout, which builds it, and installs the tarball as a user would. */
export default async function setup(tests: TestProject) {
  const workspace = mkdtempSync(join(tmpdir(), "rowcast-package-"));
  await npm(["pack", "--pack-destination", workspace], ROOT);
  renameSync(join(workspace, readdirSync(workspace)[0]), join(workspace, "rowcast.tgz"));
  await project(
    join(workspace, "full"),
    "../rowcast.tgz",
    "@types/node@20",
    "fast-check",
    "zod",
    "valibot",
    "arktype",
    "pg",
    "pg-query-stream",
    "@types/pg",
  );
  tests.provide("workspace", workspace);
  return () => rmSync(workspace, { recursive: true, force: true });
}
