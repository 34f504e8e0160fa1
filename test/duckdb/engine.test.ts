import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expr } from "rowcast";
import { open } from "rowcast/duckdb";
import { describe, expect, it } from "vitest";
import { engineFor, scratchFolder, upTo } from "./support.js";

const engine = await engineFor();
const folder = scratchFolder();

describe("open", () => {
  it.each([
    [{ memorylimit: "1GB" }, 'Did you mean "memoryLimit"'],
    [{ memoryLimit: 512 }, "512MB"],
    [{ memoryLimit: "1GB'; DROP" }, "512MB"],
    [{ threads: 0 }, "whole number"],
    [{ tempDirectory: join(import.meta.filename, "below-a-file") }, "tempDirectory"],
    [null, "object"],
  ])("refuses %j", async (options, mention) => {
    await expect(open(options as never)).rejects.toMatchObject({
      code: "INVALID_ARGUMENT",
      message: expect.stringContaining(mention),
    });
  });

  it("works in UTC, lets the process end with a stream open, and leaves no file", () => {
    const tempDirectory = join(folder, "exit");
    const program = `
      const { open } = await import("rowcast/duckdb");
      const engine = await open({ tempDirectory: ${JSON.stringify(tempDirectory)} });
      await engine.range(1e12)[Symbol.asyncIterator]().next();
      const rows = engine.from([{ at: new Date(0) }]).selectExpr("hour(at) AS h", "CAST(at AS DATE) AS day");
      console.log(JSON.stringify(await rows.collect()));`;
    const output = execFileSync(process.execPath, ["--import", "tsx", "--input-type=module", "-e", program], {
      encoding: "utf8",
      env: { ...process.env, TZ: "America/Los_Angeles" },
      timeout: 60_000,
    });
    expect(JSON.parse(output)).toEqual([{ h: 0, day: "1970-01-01" }]);
    expect(readdirSync(tempDirectory)).toEqual([]);
  });

  it("spills into its own folder, and removes it", async () => {
    const tempDirectory = join(folder, "spill");
    const small: any = await open({ memoryLimit: "40MB", threads: 1, tempDirectory });
    const cached = small.range(4_000_000).withColumn("twice", expr("id * 2")).cache();
    expect(await cached.where("twice >= id").count()).toBe(4_000_000);
    expect(readdirSync(tempDirectory, { recursive: true }).length).toBeGreaterThan(2);
    await small.close();
    expect(readdirSync(tempDirectory)).toEqual([]);
  });

  it("writes copies in order where several threads could not hold them", async () => {
    const small: any = await open({ memoryLimit: "48MB", threads: 2 });
    const path = join(folder, "copies.parquet");
    const copies = small
      .range(250_000)
      .cache()
      .withColumn("s", expr("concat('a long piece of text ', id)"))
      .replicate(8, { index: "i" });
    expect(await copies.write.parquet(path)).toEqual({ rows: 2_000_000 });
    expect(
      await small.read
        .parquet(path)
        .offset(8 * 200_000 + 5)
        .take(1),
    ).toEqual([{ id: 200_000, s: "a long piece of text 200000", i: 5 }]);
    await small.close();
  });

  it("says when memory runs out", async () => {
    const small: any = await open({ memoryLimit: "2MB", threads: 1 });
    const lists = small.range(1_000_000).agg(() => ({ all: expr("collect_list(id)") }));
    await expect(lists.collect()).rejects.toMatchObject({ code: "OUT_OF_MEMORY" });
    await small.close();
  });
});

describe("an engine", () => {
  it("runs actions side by side, and inside one another", async () => {
    const counts = upTo(12).map((n) =>
      engine
        .range(n * 1000)
        .filter(() => true)
        .distinct()
        .count(),
    );
    expect(await Promise.all(counts)).toEqual(upTo(12).map((n) => n * 1000));
    for await (const { id } of engine.range(3)) expect(await engine.range(id).count()).toBe(id);
  });

  it("stops what runs when it closes, and refuses more", async () => {
    const own: any = await open();
    const running = own
      .range(1e13)
      .where("id % 7 = 9")
      .collect()
      .catch((error: unknown) => error);
    const reading = own.range(1e13)[Symbol.asyncIterator]();
    await reading.next();
    await Promise.all([own.close(), own.close()]);
    const closed = { code: "ENGINE_CLOSED" };
    expect(await running).toMatchObject(closed);
    await expect(
      (async () => {
        while (!(await reading.next()).done);
      })(),
    ).rejects.toMatchObject(closed);
    await expect(own.range(1).collect()).rejects.toMatchObject(closed);
  });

  it("reports progress while one statement runs", async () => {
    const stop = new AbortController();
    const onProgress = ({ fraction = 0 }): void => void (fraction > 0 && fraction < 1 && stop.abort());
    const ids = engine.range(1_000_000).cache();
    await ids.count();
    const slow = ids.replicate(2000, { index: "i" }).agg(() => ({ n: expr("max(id + i)") }));
    await expect(slow.collect({ onProgress, signal: stop.signal })).rejects.toMatchObject({ code: "ABORTED" });
  });
});
