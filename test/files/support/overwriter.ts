// A child process that overwrites a path with rows of one version. Arguments: path, version, rows, and perhaps a folder for snapshots.
import { once } from "node:events";
import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import { lit } from "rowcast";
import { open } from "rowcast/duckdb";
import { localStore } from "../../../src/files/store/local.js";

const [path, version, rows, snapshots] = process.argv.slice(2);

// A copy of the disk around every change is what a kill at that moment would leave.
if (snapshots) {
  let count = 0;
  let turn: Promise<unknown> = Promise.resolve();
  const snapshot = () => cpSync(dirname(path), join(snapshots, String(count++)), { recursive: true });
  const inTurn = (work: () => Promise<unknown>) => {
    turn = turn.then(snapshot).then(work);
    return turn;
  };
  const { publish, move, remove } = localStore;
  Object.assign(localStore, {
    publish: (...args: Parameters<typeof publish>) => inTurn(() => publish(...args)),
    move: (...args: Parameters<typeof move>) => inTurn(() => move(...args)),
    remove: (folder: string, names: string[]) => Promise.all(names.map((name) => inTurn(() => remove(folder, [name])))),
  });
}

// With this variable it stages its parts, and then waits for the end of its input.
if (process.env.PAUSE_BEFORE_LOCK) {
  const { compareAndSet } = localStore;
  localStore.compareAndSet = async (...args) => {
    localStore.compareAndSet = compareAndSet;
    console.log("paused");
    await once(process.stdin.resume(), "end");
    return compareAndSet(...args);
  };
}

const engine = await open({ threads: 1 });
const dataset = engine
  .range(Number(rows))
  .withColumn("version", lit(version))
  .withColumn("bucket", ($) => $.id.mod(3));
const partitionBy = path.endsWith(".parquet") ? [] : (["bucket"] as const);
process.send?.("writing");
try {
  await dataset.write.parquet(path, { mode: "overwrite", partitionBy });
} catch (error: any) {
  console.log(`${error.code}: ${error.message}`);
}
process.disconnect?.();
