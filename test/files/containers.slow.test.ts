import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "./support/folders.js";
import { OVERWRITER, versionsAt, writeVersion } from "./support/versions.js";

test("a writer in another container with the same hostname is not taken for dead", async () => {
  const path = scratchFolder();
  await writeVersion(path, "old", 3);
  const container = ["--user", "--map-root-user", "--pid", "--fork", "--kill-child", process.execPath];
  const child = spawn("unshare", [...container, ...OVERWRITER, path, "theirs", "6"], {
    env: { ...process.env, PAUSE_BEFORE_LOCK: "1" },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  expect(String(await once(child.stdout, "data"))).toBe("paused\n");
  await writeVersion(path, "ours", 3);
  child.stdin.end();
  await once(child, "exit");
  expect(await versionsAt(path)).toBe("theirs x 6");
  expect(readdirSync(path).filter((name) => name.startsWith("."))).toEqual([]);
});
