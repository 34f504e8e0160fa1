import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { Dataset, read, schema, t } from "rowcast";

export const OVERWRITER = ["--import", "tsx", fileURLToPath(new URL("overwriter.ts", import.meta.url))];
const Versioned = schema({ id: t.long, version: t.string, bucket: t.long });

export function writeVersion(path: string, version: string, rows: number) {
  const dataset = Dataset.from(
    Array.from({ length: rows }, (_, id) => ({ id, version, bucket: id % 3 })),
    Versioned,
  );
  return dataset.write.parquet(path, { mode: "overwrite", partitionBy: path.endsWith(".parquet") ? [] : ["bucket"] });
}

/** What a path holds, as `old x 10`. */
export async function versionsAt(path: string) {
  const counts = await read
    .parquet(path, schema({ version: t.string }))
    .groupBy("version")
    .count()
    .collect();
  return counts.map(({ version, count }) => `${version} x ${count}`).join(", ");
}

/** Runs an overwrite in another process, and gives how long the write took. With `killAfter`, it is killed that long into the write. */
export async function overwriteInChild(args: string[], killAfter?: number) {
  const child = spawn(process.execPath, [...OVERWRITER, ...args], { stdio: ["ignore", "inherit", "inherit", "ipc"] });
  const exit = once(child, "exit");
  await once(child, "message");
  const start = Date.now();
  const timer = killAfter === undefined ? undefined : setTimeout(() => child.kill("SIGKILL"), killAfter);
  await exit;
  clearTimeout(timer);
  return Date.now() - start;
}
