import { createHash, randomBytes, randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { S3 } from "@aws-sdk/client-s3";
import { Dataset, read, schema } from "rowcast";
import { open } from "rowcast/duckdb";
import { connect } from "rowcast/spark";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { s3Store } from "../../../src/files/store/s3.js";
import { objectAt, s3Connection } from "../../../src/files/store/s3-client.js";
import { scratchFolder } from "../../files/support/folders.js";
import { overwriteInChild, versionsAt, writeVersion } from "../../files/support/versions.js";
import { serverVariable } from "../support/env.js";
import { type Rule, s3Error, startS3Proxy } from "../support/s3-proxy.js";

const direct = new S3({ endpoint: serverVariable("AWS_ENDPOINT_URL"), forcePathStyle: true });
const bucket = `faults-${randomUUID()}`;
await direct.createBucket({ Bucket: bucket });
const fresh = () => `s3://${bucket}/${randomUUID()}`;
const putDirectly = (path: string, Body: string) => direct.putObject({ ...objectAt(path), Body });
const through = async (rule: Rule) => void vi.stubEnv("AWS_ENDPOINT_URL", await startS3Proxy(rule));
const Id = schema("id INT");

afterEach(() => {
  vi.unstubAllEnvs();
});

async function duckdb(httpfs: boolean) {
  if (!httpfs) vi.stubEnv("ROWCAST_HTTPFS_EXTENSION", "");
  const engine = await open();
  onTestFinished(() => engine.close());
  return engine;
}

async function spark() {
  const engine = await connect();
  onTestFinished(() => engine.close());
  return engine;
}

/** Answers 503 for a while, from the first request that matches. */
function outage(millis: number, starts: (method: string, url: URL) => boolean): Rule {
  let start: number | undefined;
  return ({ method, url }, forward) => {
    if (starts(method, url)) start ??= Date.now();
    return start !== undefined && Date.now() - start < millis ? s3Error(503, "SlowDown") : forward();
  };
}

describe.each([true, false])("with httpfs %s", (httpfs) => {
  test("a read outlasts three seconds of 503", async () => {
    const path = `${fresh()}.parquet`;
    await writeVersion(path, "old", 5);
    await through(outage(3000, (method, url) => method === "GET" && url.pathname.endsWith(".parquet")));
    expect(await (await duckdb(httpfs)).read.parquet(path).count()).toBe(5);
  });

  test.each(["csv", "parquet"] as const)("a %s download that is reset goes on", async (format) => {
    const path = `${fresh()}.${format}`;
    const rows = Array.from({ length: 20_000 }, (_, id) => ({ id }));
    await Dataset.from(rows, Id).write[format](path);
    let resets = 0;
    await through(async ({ method }, forward) => {
      const answer = await forward();
      return method === "GET" && (answer.body?.length ?? 0) > 9000 && ++resets % 3
        ? { ...answer, resetAfter: 5000 }
        : answer;
    });
    expect(await (await duckdb(httpfs)).read[format](path, Id).collect()).toEqual(rows);
    expect(resets).toBeGreaterThan(1);
  });

  test("a profile's keys, region and endpoint reach every request", async () => {
    const path = fresh();
    const scopes = new Set<string>();
    const proxy = await startS3Proxy(({ headers }, forward) => {
      scopes.add(String(headers.authorization).replace(/.*Credential=([^/]*)\/\d+\/([^/]*).*/, "$1 $2"));
      return forward();
    });
    const config = join(scratchFolder(), "config");
    const settings = [
      "region=eu-west-2",
      `endpoint_url=${proxy}`,
      "aws_access_key_id=key",
      "aws_secret_access_key=hidden",
    ];
    writeFileSync(config, `[profile job]\n${settings.join("\n")}\n`);
    const variables = { AWS_PROFILE: "job", AWS_CONFIG_FILE: config, AWS_SHARED_CREDENTIALS_FILE: `${config}.none` };
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
    for (const name of ["ENDPOINT_URL", "REGION", "ACCESS_KEY_ID", "SECRET_ACCESS_KEY"])
      vi.stubEnv(`AWS_${name}`, undefined);
    // No request is sent unless it would go to the proxy.
    expect((await s3Connection()).endpoint?.origin).toBe(proxy);
    await writeVersion(path, "new", 2);
    expect(await (await duckdb(httpfs)).read.parquet(path).collect()).toHaveLength(2);
    expect(scopes).toEqual(new Set(["key eu-west-2"]));
  });
});

test("a download does not resume into another version of the object", async () => {
  const path = `${fresh()}.csv`;
  await putDirectly(path, "a".repeat(9000));
  await through(async ({ headers }, forward) => {
    const answer = await forward();
    await putDirectly(path, "b".repeat(9000));
    return headers.range ? answer : { ...answer, resetAfter: 100 };
  });
  await expect(text(await s3Store.open(path))).rejects.toThrow(/replaced while it was read/);
});

test("a swap outlasts three seconds of 503", async () => {
  const path = fresh();
  await writeVersion(path, "old", 3);
  await through(outage(3000, (method, url) => method === "PUT" && /^[^.]*\/part-/.test(url.pathname)));
  await writeVersion(path, "new", 6);
  expect(await versionsAt(path)).toBe("new x 6");
});

test("a key that a delete could not remove is tried again, on a service that wants Content-MD5", async () => {
  const path = fresh();
  await writeVersion(path, "old", 3);
  let deletes = 0;
  await through(({ method, url, headers, body }, forward) => {
    const checked = url.searchParams.has("delete") || (method === "PUT" && body.length > 0);
    if (checked && headers["content-md5"] !== createHash("md5").update(body).digest("base64"))
      return s3Error(400, "MissingContentMD5");
    if (!url.searchParams.has("delete") || deletes++ % 2 === 1) return forward();
    const errors = String(body)
      .match(/<Key>.*?<\/Key>/g)!
      .map((key) => `<Error>${key}<Code>InternalError</Code></Error>`);
    return { status: 200, body: `<DeleteResult>${errors.join("")}</DeleteResult>` };
  });
  await writeVersion(path, "new", 2);
  expect(await versionsAt(path)).toBe("new x 2");
  expect(await s3Store.list(path)).toHaveLength(3);
});

test("a policy that is scoped to the prefix is enough, and a refused object is still an error", async () => {
  const path = fresh();
  const prefix = `${path.split("/").at(-1)}/`;
  await through(async ({ url }, forward) => {
    const key = url.searchParams.get("prefix") ?? url.pathname.slice(bucket.length + 2);
    if (!url.searchParams.has("delete") && !key.startsWith(prefix)) return s3Error(403, "AccessDenied");
    const answer = await forward();
    const hidden = answer.status === 404 || url.pathname.endsWith("secret.csv");
    return hidden ? s3Error(403, "AccessDenied") : answer;
  });
  for (const output of [path, `${path}/one.parquet`]) {
    for (const rows of [2, 3]) await writeVersion(output, "new", rows);
    expect(await versionsAt(output)).toBe("new x 3");
  }
  await putDirectly(`${path}/secret.csv`, "id\n1\n");
  await expect(read.csv(`${path}/secret.csv`).count()).rejects.toThrow(/403/);
});

test("a service without If-Match can be written", async () => {
  await through(({ method, headers }, forward) =>
    method !== "GET" && headers["if-match"] ? s3Error(501, "NotImplemented") : forward(),
  );
  const path = fresh();
  await writeVersion(path, "new", 1);
  expect(await s3Store.list(path)).toHaveLength(2);
});

test("a write whose answers are lost reports success, once", async () => {
  const seen = new Set<string>();
  await through(async ({ method, url, body }, forward) => {
    const answer = await forward();
    const request = `${url.pathname} ${body}`;
    if (method !== "PUT" || seen.has(request)) return answer;
    seen.add(request);
    return { ...answer, resetAfter: 0 };
  });
  const [folder, file] = [fresh(), `${fresh()}.csv`];
  await Dataset.from([{ id: 1 }], Id).write.csv(file);
  await read.csv(file, Id).replicate(2).write.csv(file, { mode: "overwrite" });
  await read.csv(file, Id).write.csv(folder, { mode: "append" });
  expect(await read.csv(folder, Id).collect()).toEqual([{ id: 1 }, { id: 1 }]);
});

test.each([
  ["one request", 10],
  ["several parts", 9_000_000],
])("a file that changes during an upload in %s is not overwritten", async (_, bytes) => {
  const path = `${fresh()}.csv`;
  await putDirectly(path, "id\n1\n");
  await through(async ({ method }, forward) => {
    if (method === "PUT") await putDirectly(path, "id\n2\n");
    return forward();
  });
  const padding = Dataset.from([{ padding: randomBytes(bytes / 10).toString("hex") }]).replicate(10);
  const job = read.csv(path, Id).crossJoin(padding).write.csv(path, { mode: "overwrite" });
  await expect(job).rejects.toMatchObject({ code: "WRITE_CONFLICT" });
  expect(await read.csv(path, Id).collect()).toEqual([{ id: 2 }]);
});

test("a cached file that was replaced within the second, at the same size, is not overwritten", async () => {
  const path = `${fresh()}.csv`;
  await putDirectly(path, "id\n1\n");
  await through(async (_, forward) => {
    const answer = await forward();
    return { ...answer, headers: { ...answer.headers, "last-modified": new Date(0).toUTCString() } };
  });
  const cached = read.csv(path, Id).cache();
  await cached.count();
  await putDirectly(path, "id\n2\n");
  await expect(cached.write.csv(path, { mode: "overwrite" })).rejects.toMatchObject({ code: "WRITE_CONFLICT" });
});

test("a swap that takes longer than the lease keeps its lock", async () => {
  const path = fresh();
  await writeVersion(path, "old", 3);
  const copiers: string[] = [];
  let second: Promise<unknown> | undefined;
  await through(async ({ headers }, forward) => {
    const source = /\.rowcast-([\w-]+)\/parts\/bucket%3D1/.exec(String(headers["x-amz-copy-source"]));
    if (source && copiers.push(source[1]) === 1) {
      second = overwriteInChild([path, "second", "2"]);
      await sleep(21_000);
    }
    return forward();
  });
  await writeVersion(path, "first", 6);
  await second;
  // A takeover would have copied the first writer's part again.
  expect(copiers).toHaveLength(2);
  expect(await versionsAt(path)).toBe("second x 2");
});

describe("Spark commits from this process", () => {
  const commits: string[] = [];
  const noting: (rule: Rule) => Rule = (rule) => (request, forward) => {
    if (request.method === "PUT" && request.url.pathname.endsWith("commit.json")) commits.push(request.url.pathname);
    return rule(request, forward);
  };
  async function expectCommit() {
    const path = fresh();
    await (await spark()).range(3).write.parquet(path);
    expect(commits).toContain(`/${path.slice(5)}/.rowcast-commit.json`);
  }

  test("although S3 is busy at first", async () => {
    await through(noting(outage(2000, () => true)));
    await expectCommit();
  });

  test("with a role's credentials", async () => {
    const role = { AccessKeyId: "role", SecretAccessKey: "hidden", Token: "token", Expiration: "2099-01-01T00:00:00Z" };
    const provider = await startS3Proxy(() => ({ status: 200, body: JSON.stringify(role) }));
    const none = join(scratchFolder(), "none");
    await through(noting((_, forward) => forward()));
    vi.stubEnv("AWS_CONTAINER_CREDENTIALS_FULL_URI", provider);
    for (const name of ["AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE"]) vi.stubEnv(name, none);
    for (const name of ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI"])
      vi.stubEnv(name, undefined);
    await expectCommit();
  });

  test("or fails, if S3 stays busy", async () => {
    vi.stubEnv("AWS_MAX_ATTEMPTS", "1");
    await through(() => s3Error(503, "SlowDown"));
    await expect((await spark()).range(3).write.parquet(fresh())).rejects.toMatchObject({ code: "STORAGE_FAILED" });
  });
});
