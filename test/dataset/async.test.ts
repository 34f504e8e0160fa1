import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { Dataset, schema, t } from "rowcast";
import { describe, expect, test, vi } from "vitest";
import { engines, expectError } from "../support/engines.js";

const ids = (count: number) => Array.from({ length: count }, (_, id) => ({ id }));

function cursor(count = Infinity) {
  const log = { read: 0, open: 0 };
  async function* rows() {
    log.open++;
    try {
      for (let id = 0; id < count; id++, log.read++) yield { id };
    } finally {
      log.open--;
    }
  }
  return { log, rows };
}

describe.each([...engines, { name: "objects", from: Dataset.of }])("async rows, on $name", ({ from }: any) => {
  test("are read with backpressure, and closed when the action ends", async () => {
    const { log, rows } = cursor();
    expect(await from(rows).where("id % 2 = 1").take(2)).toEqual([{ id: 1 }, { id: 3 }]);
    for await (const _ of from(rows).batches(10)) break;
    await expect(from(rows).foreach(() => Promise.reject(new Error("full")))).rejects.toThrow("full");
    expect(log.open).toBe(0);
    expect(log.read).toBeLessThan(5000);
  });

  test("a function serves each action, and an iterator or a stream only one", async () => {
    const { rows } = cursor(3);
    const again = from(rows);
    expect([await again.count(), await again.union(again).count()]).toEqual([3, 6]);
    const iterator = ids(3).values();
    for (const once of [from(rows()), from(() => iterator), from(Readable.from(ids(3)))]) {
      expect(await once.collect()).toEqual(ids(3));
      await expectError(() => once.count(), "INVALID_ARGUMENT", "only once");
    }
    const cached = from(rows()).cache();
    expect([await cached.count(), await cached.count()]).toEqual([3, 3]);
  });

  test("a source that breaks off is an error, never a short table", async () => {
    async function* broken() {
      yield* ids(3000);
      throw new Error("connection lost");
    }
    for (const rows of [from(broken), from(broken).orderBy("id"), from(broken).mapAsync(async (row) => row)])
      await expect(rows.count()).rejects.toThrow("connection lost");
  });

  test("a row is delivered while the source waits, and an abort ends the wait", async () => {
    const controller = new AbortController();
    async function* stalled() {
      yield { id: 1 };
      await new Promise(() => {});
    }
    const action = from(stalled).foreach(() => void setTimeout(() => controller.abort()), {
      signal: controller.signal,
    });
    await expectError(() => action, "ABORTED");
  });

  test("a stream is closed while it waits, and also if it is never read", async () => {
    const cancel = vi.fn();
    const web = new ReadableStream({
      start: (queue) => queue.enqueue({ id: 0 }),
      cancel,
    });
    const [waiting, promised, unread] = [0, 1, 2].map(() => new Readable({ objectMode: true, read() {} }));
    for (const stream of [waiting, promised]) stream.push({ id: 0 });
    for (const source of [web, waiting, async () => promised]) expect(await from(source).first()).toEqual({ id: 0 });
    await Dataset.of(ids(2)).union(Dataset.of<any>(unread)).first();
    expect([cancel.mock.calls.length > 0, waiting.destroyed, promised.destroyed, unread.destroyed]).toEqual([
      true,
      true,
      true,
      true,
    ]);
  });

  test("explain counts the rows of each step", async () => {
    const units = from(cursor(3).rows)
      .mapAsync(async (row) => row)
      .where("id > 0")
      .replicate("id");
    expect(await units.explainString({ analyze: true })).toMatch(
      /out: 3.*mapAsync.*out: 3.*Filter.*out: 2.*Replicate.*in: 2, out: 3/s,
    );
  });

  test("batches have the size asked for", async () => {
    const sizes: number[] = [];
    for await (const batch of from(cursor(2500).rows).replicate(2).dropDuplicates(["id"]).batches(1000))
      sizes.push(batch.length);
    expect(sizes).toEqual([1000, 1000, 500]);
    await expectError(() => from([]).batches(0), "INVALID_ARGUMENT");
  });

  test("mapAsync keeps the order, and runs as many calls at once as it may", async () => {
    let [running, most] = [0, 0];
    const mapped = from(ids(40)).mapAsync(
      async ({ id }) => {
        most = Math.max(most, ++running);
        await sleep(3 - (id % 4));
        running--;
        return { id };
      },
      { concurrency: 3 },
    );
    expect([await mapped.where("id >= 0").collect(), most]).toEqual([ids(40), 3]);
  });

  test("the first failure of mapAsync aborts the rest", async () => {
    const signals: AbortSignal[] = [];
    const mapped = from(ids(100)).mapAsync(async ({ id }, { signal }) => {
      signals.push(signal);
      await (id === 5 ? Promise.reject(new Error("refused")) : sleep(60_000, undefined, { signal }));
    });
    await expect(mapped.collect()).rejects.toThrow("refused");
    expect(signals.map(({ aborted }) => aborted)).toEqual(Array(8).fill(true));
  });
});

test("a schema checks async rows and results, and toArray says that it cannot wait", async () => {
  const Named = schema({ name: t.string });
  await expectError(() => Dataset.from(cursor(1).rows as any, Named).collect(), "NULL_VALUE", "name");
  const mapped: any = Dataset.range(1).mapAsync(async (row): Promise<any> => row, { schema: Named });
  await expectError(() => mapped.collect(), "NULL_VALUE", "mapAsync");
  await expectError(() => mapped.toArray(), "UNSUPPORTED", "await collect()");
});
