import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { S3 } from "@aws-sdk/client-s3";
import { Dataset, desc, type Engine, read, schema, t } from "rowcast";
import { open } from "rowcast/duckdb";
import { connect } from "rowcast/spark";
import { afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { s3Store } from "../../../src/files/store/s3.js";
import { forEachLimited } from "../../../src/files/store/store.js";
import { Everything, everything } from "../../files/support/awkward.js";
import { overwriteInChild, versionsAt, writeVersion } from "../../files/support/versions.js";
import { serverVariable } from "../support/env.js";

const Bucket = `files-${randomUUID()}`;
const credentials = {
  accessKeyId: serverVariable("AWS_ACCESS_KEY_ID"),
  secretAccessKey: serverVariable("AWS_SECRET_ACCESS_KEY"),
};
const s3 = new S3({
  endpoint: serverVariable("AWS_ENDPOINT_URL"),
  region: "us-east-1",
  forcePathStyle: true,
  credentials,
});
const fresh = () => `s3://${Bucket}/${randomUUID()}`;
const keyOf = (path: string) => path.slice(`s3://${Bucket}/`.length);
const keysUnder = async (path: string) =>
  ((await s3.listObjectsV2({ Bucket, Prefix: keyOf(path) })).Contents ?? []).map(({ Key }) => Key!);

beforeAll(async () => {
  await s3.createBucket({ Bucket });
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const ENGINES: Record<string, () => Promise<Engine>> = {
  "DuckDB with httpfs": () => {
    serverVariable("ROWCAST_HTTPFS_EXTENSION");
    return open();
  },
  "DuckDB without httpfs": () => {
    vi.stubEnv("ROWCAST_HTTPFS_EXTENSION", "");
    return open();
  },
  Spark: () => connect(),
};

async function engineFor(name: string) {
  const engine = await ENGINES[name]();
  onTestFinished(() => engine.close());
  return engine;
}

describe.each(Object.keys(ENGINES))("%s", (name) => {
  test("the incremental job keeps the newest row per user, in the prefix that it reads", async () => {
    const engine = await engineFor(name);
    const User = schema({ user: t.string, day: t.date, tier: t.string });
    const [processed, incoming] = [`${fresh()}/users/`, fresh()];
    await Dataset.from(
      [
        { user: "a", day: "2024-01-02", tier: "old" },
        { user: "b", day: "2024-01-09", tier: "kept" },
      ],
      User,
    ).write.parquet(processed);
    await s3.putObject({
      Bucket,
      Key: `${keyOf(incoming)}/new rows+1.csv`,
      Body: "tier,user,day\nnew,a,2024-01-05\nlate,b,2024-01-01\nnew,c,2024-01-05\n",
    });
    await s3.putObject({ Bucket, Key: `${keyOf(incoming)}/readme.txt`, Body: "not data" });
    const merged = engine.read.parquet(processed, User).union(engine.read.csv(`${incoming}/*.csv`, User));
    expect(
      await merged.orderBy(desc("day")).dropDuplicates(["user"]).write.parquet(processed, { mode: "overwrite" }),
    ).toEqual({ rows: 3 });
    expect(await engine.read.parquet(processed, User).orderBy("user").select("tier").collect()).toEqual([
      { tier: "new" },
      { tier: "kept" },
      { tier: "new" },
    ]);
    expect((await keysUnder(processed)).filter((key) => !/\/(_SUCCESS|part-[^/]+)$/.test(key))).toEqual([]);
  });

  test("a missing prefix is named", async () => {
    const engine = await engineFor(name);
    const path = fresh();
    await expect(engine.read.parquet(path, Everything).count()).rejects.toMatchObject({
      code: "FILE_NOT_FOUND",
      message: expect.stringContaining(keyOf(path)),
    });
  });
});

test.each(["parquet", "csv", "json"] as const)(
  "every type returns from one %s object, and the modes hold",
  async (format) => {
    const path = `${fresh()}/all.${format}`;
    const rows = Dataset.from(everything, Everything);
    await rows.write[format](path);
    await expect(rows.write[format](path)).rejects.toMatchObject({ code: "OUTPUT_EXISTS" });
    await read[format](path, Everything).offset(1).write[format](path, { mode: "overwrite" });
    expect(await read[format](path, Everything).collect()).toEqual(everything.slice(1));
  },
);

test("partition values that need escaping return from S3", async () => {
  const path = fresh();
  const rows = ["a/b", "50%", "a b+c", "é", "", null].map((key, id) => ({ id, key }));
  const Keyed = schema({ id: t.int, key: t.string.nullable() });
  await Dataset.from(rows, Keyed).write.parquet(path, { partitionBy: ["key"] });
  expect(await read.parquet(path, Keyed).orderBy("id").collect()).toEqual(rows);
});

test("more than a thousand objects are all read, and all replaced", async () => {
  const path = fresh();
  const numbers = Array.from({ length: 1050 }, (_, id) => id);
  await forEachLimited(numbers, (id) =>
    s3.putObject({ Bucket, Key: `${keyOf(path)}/${String(id).padStart(4, "0")}.json`, Body: `{"id":${id}}\n` }),
  );
  const ids = read.json(path, schema({ id: t.int }));
  await ids.write.json(path, { mode: "overwrite" });
  expect(await keysUnder(path)).toHaveLength(2);
  expect((await ids.collect()).map(({ id }) => id)).toEqual(numbers);
});

test("an overwrite that loses S3 at any request leaves all the old rows or all the new", async () => {
  const seen = new Set<string>();
  for (let allowed = 0, done = false; !done; allowed++) {
    const path = fresh();
    await writeVersion(path, "old", 2);
    let requests = 0;
    for (const operation of ["publish", "move", "remove"] as const) {
      const real = s3Store[operation] as (...args: unknown[]) => Promise<never>;
      vi.spyOn(s3Store, operation).mockImplementation((...args: unknown[]) =>
        requests++ < allowed ? real(...args) : Promise.reject(new Error("S3 is gone.")),
      );
    }
    done = await writeVersion(path, "new", 5).then(
      () => true,
      () => false,
    );
    vi.restoreAllMocks();
    seen.add(await versionsAt(path));
    if (done) break;
    await writeVersion(path, "next", 1);
    expect(await versionsAt(path)).toBe("next x 1");
    expect(await keysUnder(path)).toHaveLength(2);
  }
  expect(seen).toEqual(new Set(["old x 2", "new x 5"]));
});

test("an overwrite survives kill -9", async () => {
  const path = fresh();
  const duration = await overwriteInChild([path, "old", "30000"]);
  for (const share of [0.6, 0.8, 0.9, 1]) {
    await overwriteInChild([path, "new", "30001"], share * duration);
    expect(["old x 30000", "new x 30001"]).toContain(await versionsAt(path));
  }
  await writeVersion(path, "next", 1);
  expect(await keysUnder(path)).toHaveLength(2);
});

test("several writers at once leave the rows of one", async () => {
  const path = fresh();
  await Promise.all([1, 2, 3].map((writer) => writeVersion(path, `writer ${writer}`, writer * 10)));
  expect(await versionsAt(path)).toMatch(/^writer (?<n>\d) x \k<n>0$/);
});

test("overwrite refuses a prefix that holds other objects", async () => {
  const path = fresh();
  await s3.putObject({ Bucket, Key: `${keyOf(path)}/contract.pdf`, Body: "mine" });
  await expect(writeVersion(path, "new", 1)).rejects.toMatchObject({ code: "FOREIGN_FILES" });
  expect(await keysUnder(path)).toHaveLength(1);
});

test("secrets appear in neither errors nor explain", async () => {
  const path = fresh();
  await writeVersion(path, "old", 1);
  const told = async (work: Promise<unknown>) =>
    work.then(String, (error) => `${error.code} ${error.stack} ${JSON.stringify(error)} ${error.cause?.stack}`);
  const texts = [
    await told(read.parquet(path).explainString({ analyze: true })),
    await told(read.parquet(`s3://${credentials.accessKeyId}:${credentials.secretAccessKey}@${Bucket}/x`).count()),
    await told(writeVersion("s3://no-such-bucket/x", "new", 1)),
  ];
  const hangsUp = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  onTestFinished(() => void hangsUp.close());
  await once(hangsUp, "listening");
  vi.stubEnv("AWS_ENDPOINT_URL", `http://127.0.0.1:${(hangsUp.address() as AddressInfo).port}`);
  texts.push(await told(read.parquet(path).count()));
  expect(texts).toEqual(
    [/Read parquet s3:/, /^INVALID_ARGUMENT/, /^STORAGE_FAILED.*NoSuchBucket/, /^STORAGE_FAILED.*AWS_ENDPOINT_URL/].map(
      (start) => expect.stringMatching(start),
    ),
  );
  for (const secret of Object.values(credentials)) expect(texts.join()).not.toContain(secret);
});
