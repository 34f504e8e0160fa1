import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Dataset, read, schema, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { filesIn, scratchFolder } from "./support/folders.js";
import { OVERWRITER, overwriteInChild, versionsAt, writeVersion } from "./support/versions.js";

const leftovers = (folder: string) =>
  readdirSync(folder, { recursive: true }).filter((name) => name.includes(".rowcast-"));

describe.each(["out", "out.parquet"])("an overwrite of %s", (name) => {
  test("leaves all the old rows or all the new at every step, and the next write tidies up", async () => {
    const [live, snapshots] = [scratchFolder(), scratchFolder()];
    await writeVersion(join(live, name), "old", 10);
    await overwriteInChild([join(live, name), "new", "20", snapshots]);
    const seen = [await versionsAt(join(live, name))];
    for (const step of readdirSync(snapshots)) {
      const path = join(snapshots, step, name);
      const found = await versionsAt(path);
      seen.push(found);
      if (name === "out") {
        expect(await versionsAt(join(path, "*", "*.parquet"))).toBe(found);
        expect(await versionsAt(join(path, "bucket=2"))).toBe(found === "old x 10" ? "old x 3" : "new x 6");
      }
      await writeVersion(path, "next", 4);
      expect(await versionsAt(path)).toBe("next x 4");
      expect(leftovers(join(snapshots, step))).toEqual([]);
    }
    expect(new Set(seen)).toEqual(new Set(["old x 10", "new x 20"]));
  });

  test("survives kill -9", async () => {
    const folder = scratchFolder();
    const path = join(folder, name);
    const duration = await overwriteInChild([path, "old", "1000000"]);
    for (const share of [0.4, 0.8]) {
      await overwriteInChild([path, "new", "1000001"], share * duration);
      expect(["old x 1000000", "new x 1000001"]).toContain(await versionsAt(path));
    }
    await writeVersion(path, "next", 4);
    expect(leftovers(folder)).toEqual([]);
  });

  test("that runs out of room leaves the old rows", async () => {
    const folder = scratchFolder();
    const path = join(folder, name);
    await writeVersion(path, "old", 10);
    const limited = ["-c", 'ulimit -f 400 && exec "$@"', "sh", process.execPath, ...OVERWRITER, path, "new", "2000000"];
    expect(execFileSync("sh", limited, { encoding: "utf8" })).toMatch(
      /^STORAGE_FAILED: Cannot write .*out.*: File too large/,
    );
    expect(await versionsAt(path)).toBe("old x 10");
    expect(leftovers(folder)).toEqual([]);
  });

  test("that fails or is aborted leaves the old rows", async () => {
    const folder = scratchFolder();
    const path = join(folder, name);
    await writeVersion(path, "old", 10);
    const before = filesIn(folder);
    const refund = Dataset.from([{ qty: 2 }, { qty: -1 }]).explodeQuantity("qty");
    await expect(refund.write.parquet(path, { mode: "overwrite" })).rejects.toMatchObject({ code: "INVALID_COUNT" });
    const endless = read.parquet(path).replicate(2_000_000_000);
    await expect(
      endless.write.parquet(path, { mode: "overwrite", signal: AbortSignal.timeout(200) }),
    ).rejects.toMatchObject({ code: "ABORTED" });
    expect(filesIn(folder)).toEqual(before);
    expect(await versionsAt(path)).toBe("old x 10");
  });

  test("by several writers at once leaves the rows of one", async () => {
    const path = join(scratchFolder(), name);
    await Promise.all([1, 2, 3, 4, 5].map((writer) => writeVersion(path, `writer ${writer}`, writer * 10)));
    expect(await versionsAt(path)).toMatch(/^writer (?<n>\d) x \k<n>0$/);
  });

  test("is refused if another writer changed the rows that it read", async () => {
    const path = join(scratchFolder(), name);
    const Row = schema({ id: t.int });
    await Dataset.from([{ id: 1 }], Row).write.parquet(path);
    const interloper = () => execFileSync(process.execPath, [...OVERWRITER, path, "theirs", "7"]);
    const job = read.parquet(path, Row).map((row) => {
      interloper();
      return row;
    }, Row);
    await expect(job.write.parquet(path, { mode: "overwrite" })).rejects.toMatchObject({ code: "WRITE_CONFLICT" });
    expect(await versionsAt(path)).toBe("theirs x 7");
  });

  test("of its own input is refused if it would erase an undeclared column", async () => {
    const path = join(scratchFolder(), name);
    await Dataset.from([{ id: 1, note: "kept", place: { city: "Oslo", zip: "0150" } }]).write.parquet(path);
    const ids = read.parquet(path, schema({ id: t.int, place: t.struct({ city: t.string }) }));
    await expect(ids.write.parquet(path, { mode: "overwrite" })).rejects.toMatchObject({
      code: "UNDECLARED_COLUMNS",
      message: expect.stringMatching(/"note", "place.zip".*dropUndeclared/),
    });
    await ids.write.parquet(path, { mode: "overwrite", dropUndeclared: true });
    expect(await read.parquet(path).collect()).toEqual([{ id: 1, place: { city: "Oslo" } }]);
  });

  test("that is the first leaves nothing if it fails", async () => {
    const folder = scratchFolder();
    await expect(
      Dataset.from([{ n: 0.5 }])
        .replicate("n")
        .write.parquet(join(folder, "deep", name)),
    ).rejects.toMatchObject({ code: "INVALID_COUNT" });
    expect(readdirSync(folder)).toEqual([]);
  });
});

test("of several writers in the default mode, exactly one wins", async () => {
  for (const name of ["out", "out.json"]) {
    const path = join(scratchFolder(), name);
    const outcomes = await Promise.allSettled([1, 2, 3].map((id) => Dataset.from([{ id }]).write.json(path)));
    const winners = outcomes.flatMap((outcome, i) => (outcome.status === "fulfilled" ? [{ id: i + 1 }] : []));
    expect(await read.json(path, schema({ id: t.int })).collect()).toEqual(winners);
    expect(outcomes.flatMap((outcome) => (outcome.status === "rejected" ? [outcome.reason.code] : []))).toEqual([
      "OUTPUT_EXISTS",
      "OUTPUT_EXISTS",
    ]);
  }
});

test("appends at once all arrive", async () => {
  const path = join(scratchFolder(), "out");
  await Promise.all([1, 2, 3, 4].map((id) => Dataset.from([{ id }]).write.parquet(path, { mode: "append" })));
  expect(await read.parquet(path).orderBy("id").collect()).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }, { id: 4 }]);
});

test.each(["notes.txt", "report.csv", ".env", ".git/config", "backup/part-0.csv"])(
  "overwrite refuses a folder that holds %s",
  async (name) => {
    const folder = scratchFolder();
    mkdirSync(join(folder, name, ".."), { recursive: true });
    writeFileSync(join(folder, name), "mine");
    await expect(Dataset.from([{ id: 1 }]).write.csv(folder, { mode: "overwrite" })).rejects.toMatchObject({
      code: "FOREIGN_FILES",
      message: expect.stringContaining(name.split("/")[0]),
    });
    expect(filesIn(folder)).toEqual([name]);
  },
);

test("overwrite replaces the files that the job reads, whatever their names, and leaves .gitkeep", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "january.csv"), "id\n1\n");
  writeFileSync(join(folder, ".gitkeep"), "");
  const ids = read.csv(folder, schema({ id: t.int }));
  await ids.replicate(2).write.csv(folder, { mode: "overwrite" });
  expect(await ids.collect()).toEqual([{ id: 1 }, { id: 1 }]);
  expect(filesIn(folder)).toEqual([".gitkeep", "_SUCCESS", expect.stringMatching(/^part-.*\.csv$/)]);
});

test("a journal that is damaged, or names a file outside its folder, is an error and is not carried out", async () => {
  const folder = scratchFolder();
  const path = join(folder, "out");
  await writeVersion(path, "old", 3);
  writeFileSync(join(folder, "neighbour"), "mine");
  for (const journal of [
    "{",
    JSON.stringify({ version: 1, owner: "x", change: { add: [], remove: ["../neighbour"] } }),
  ]) {
    writeFileSync(join(path, ".rowcast-commit.json"), journal);
    await expect(versionsAt(path)).rejects.toMatchObject({ code: "STORAGE_FAILED" });
    await expect(writeVersion(path, "new", 3)).rejects.toMatchObject({ code: "STORAGE_FAILED" });
    expect(readFileSync(join(folder, "neighbour"), "utf8")).toBe("mine");
  }
});

test("a journal of format version 1 is read", async () => {
  const path = scratchFolder();
  const staged = join(path, ".rowcast-0a1b2c3d-7-1-0a1b2c3d", "parts");
  mkdirSync(staged, { recursive: true });
  writeFileSync(join(path, "part-1.csv"), "id\n1\n");
  writeFileSync(join(path, "part-2.csv"), "id\n2\n");
  writeFileSync(join(staged, "part-3.csv"), "id\n3\n");
  const add = [
    { name: "part-2.csv", size: 5, modified: 0 },
    { name: "part-3.csv", size: 5, modified: 0 },
  ];
  writeFileSync(
    join(path, ".rowcast-commit.json"),
    JSON.stringify({ version: 1, owner: "0a1b2c3d-7-1-0a1b2c3d", change: { add, remove: ["part-1.csv"] } }),
  );
  expect(await read.csv(path).collect()).toEqual([{ id: "2" }, { id: "3" }]);
  expect(existsSync(join(path, "part-1.csv"))).toBe(true);
});
