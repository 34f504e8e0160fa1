import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createReadStream, createWriteStream, readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type RequestListener, request } from "node:http";
import type { AddressInfo } from "node:net";
import { PassThrough, Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { count, type ReadSource, read, schema, sum, t } from "rowcast";
import { describe, expect, onTestFinished, test } from "vitest";
import { failure, file, fresh, lines, parquet } from "./read-support.js";

const Line = schema({ sku: t.string, qty: t.int });
const ROWS = [
  { sku: "écrou 🔩", qty: 2 },
  { sku: "bolt", qty: 1 },
];
const CSV = "sku;qty\nécrou 🔩;2\nbolt;1\n";
const CONTENTS = {
  csv: Buffer.from(CSV),
  json: Buffer.from(JSON.stringify(ROWS)),
  parquet: readFileSync(await parquet("FROM (VALUES ('écrou 🔩', 2), ('bolt', 1)) AS t(sku, qty)")),
};

/** Serves on loopback until the test ends, and gives the address. */
async function serve(listener: RequestListener): Promise<string> {
  const server = createServer(listener).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, "listening");
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

function pipeOf(bytes: Uint8Array): string {
  const path = fresh("pipe");
  execFileSync("mkfifo", [path]);
  createWriteStream(path).end(bytes);
  return path;
}

const SOURCES: Record<string, (bytes: Buffer<ArrayBuffer>) => ReadSource> = {
  "a view into a larger buffer": (bytes) =>
    Buffer.concat([Buffer.from("x"), bytes, bytes]).subarray(1, bytes.length + 1),
  "an ArrayBuffer": (bytes) => new Uint8Array(bytes).buffer,
  "a Blob": (bytes) => new Blob([bytes]),
  "a Response": (bytes) => new Response(bytes),
  "a Request": (bytes) => new Request("http://127.0.0.1/", { method: "POST", body: bytes }),
  "a web stream": (bytes) => new Blob([bytes]).stream(),
  "a Node stream": (bytes) => createReadStream(file(bytes), { highWaterMark: 7 }),
  "a generator that reuses its buffer": async function* (bytes) {
    const one = new Uint8Array(1);
    for (const byte of bytes) yield one.fill(byte);
  },
  "a pipe": pipeOf,
  "a file: URL": (bytes) => pathToFileURL(file(bytes, "a b%20#é.data")),
};

describe.each(Object.entries(SOURCES))("%s", (_, sourceOf) => {
  test.each(["csv", "parquet"] as const)("holds %s, for any number of actions", async (format) => {
    const rows = read[format](sourceOf(CONTENTS[format]), Line);
    expect(await Promise.all([rows.collect(), rows.count()])).toEqual([ROWS, 2]);
  });

  test("holds gzipped JSON, which needs no schema", async () => {
    expect(await read.json(sourceOf(gzipSync(CONTENTS.json))).collect()).toEqual(ROWS);
  });
});

test("a stream of text may cut a character in two, and is not decoded again", async () => {
  expect(await read.csv(Readable.from(CSV.split("")), Line).collect()).toEqual(ROWS);
  expect(await read.csv(Readable.from([CSV]), Line, { encoding: "windows-1252" }).collect()).toEqual(ROWS);
});

test("a stream that is too large to keep in memory gives every row, and the line of a bad one", async () => {
  const chunk = Buffer.from(lines(1000, (i) => `${"x".repeat(100)},${i}`));
  const stream = Readable.from([Buffer.from("sku,qty\n"), ...new Array(200).fill(chunk), Buffer.from("pin,many\n")]);
  const bad: unknown[] = [];
  const rows = read.csv(stream, Line, { rejects: ({ file, line }) => void bad.push([file, line]) });
  expect(await rows.agg(($) => ({ n: count(), qty: sum($.qty) })).collect()).toEqual([{ n: 200_000, qty: 99_900_000 }]);
  expect(bad).toEqual([["<stream>", 200_002]]);
});

describe("an upload that breaks off is an error in every action", () => {
  const expectBroken = async (source: ReadSource, cause: RegExp): Promise<void> => {
    const rows = read.csv(source, Line, { rejects: () => {} });
    for (const action of [() => rows.take(1), () => rows.count()])
      expect(await failure(action())).toMatchObject({ code: "INVALID_FILE", message: expect.stringMatching(cause) });
  };

  test.each([{ "content-length": 999 }, {}])("a download with the headers %j", async (headers) => {
    const address = await serve((_, response) => response.writeHead(200, headers).write(CSV, () => response.destroy()));
    await expectBroken(await fetch(address), /broke off/);
  });

  test("a request whose client goes away", async () => {
    const arrived = new PassThrough({ objectMode: true });
    const client = request(await serve((incoming) => arrived.write(incoming)), { method: "POST" });
    client.on("error", () => {}).write(CSV);
    const [incoming] = (await once(arrived, "data")) as [IncomingMessage];
    client.destroy();
    await expectBroken(incoming, /broke off.*aborted/);
  });

  test("a stream that fails, or is closed, before the action starts", async () => {
    for (const error of [new Error("disk gone"), undefined]) {
      const stream = new PassThrough();
      stream.write(CSV);
      const broken = expectBroken(stream, error ? /disk gone/ : /Premature close/);
      stream.destroy(error);
      await broken;
    }
  });

  test("a web stream that fails", async () => {
    const pull = (controller: ReadableStreamDefaultController) => controller.error(new Error("reset"));
    await expectBroken(new ReadableStream({ start: (stream) => stream.enqueue(CONTENTS.csv), pull }), /reset/);
  });

  test("a body that is shorter than its Content-Length", async () => {
    await expectBroken(new Response(CSV, { headers: { "content-length": "999" } }), /999 bytes/);
  });

  test("a file that the form parser has cut at its size limit", async () => {
    await expectBroken(Object.assign(Readable.from([CONTENTS.csv]), { truncated: true }), /size limit/);
  });

  test("gzip that lacks its end", async () => {
    await expectBroken(gzipSync(CSV).subarray(0, -4), /incomplete gzip/);
  });
});

test("a download may be compressed in transit", async () => {
  const body = gzipSync(CSV);
  const headers = { "content-encoding": "gzip", "content-length": body.length };
  const address = await serve((_, response) => response.writeHead(200, headers).end(body));
  expect(await read.csv(await fetch(address), Line).collect()).toEqual(ROWS);
});

test("an action that waits for a stalled source can be aborted, and closes a stream", async () => {
  let controller = new AbortController();
  const stall = () => new Promise<never>(() => setImmediate(() => controller.abort()));
  const stream = new Readable({ read: stall });
  for (const source of [stream, { [Symbol.asyncIterator]: () => ({ next: stall }) }]) {
    controller = new AbortController();
    expect((await failure(read.csv(source, Line).collect({ signal: controller.signal }))).code).toBe("ABORTED");
  }
  expect(stream.destroyed).toBe(true);
}, 20_000);

test.each<[string, () => unknown, string, RegExp]>([
  ["a failed response", () => new Response(CSV, { status: 503 }), "INVALID_FILE", /status 503/],
  ["a response for a missing file", () => new Response(CSV, { status: 404 }), "FILE_NOT_FOUND", /status 404/],
  ["a part of a download", () => new Response(CSV, { status: 206 }), "INVALID_FILE", /only a part/],
  ["a response with no body", () => new Response(null, { status: 204 }), "INVALID_FILE", /is empty/],
  [
    "a response that was read",
    () => withEffect(new Response(CSV), (used) => used.text()),
    "INVALID_ARGUMENT",
    /read already/,
  ],
  [
    "a stream that was begun",
    () => withEffect(new PassThrough().end(CSV), (used) => used.read(3)),
    "INVALID_ARGUMENT",
    /read already/,
  ],
  ["a stream of objects", () => Readable.from(ROWS), "INVALID_ARGUMENT", /Dataset\.from/],
  ["an address", () => new URL("https://example.invalid/a.csv"), "INVALID_ARGUMENT", /fetches no address/],
  ["a promise", () => Promise.resolve(new Response(CSV)), "INVALID_ARGUMENT", /await/],
  ["the text itself", () => CSV, "FILE_NOT_FOUND", /parseCsv/],
  ["a number", () => 5, "INVALID_ARGUMENT", /a Blob/],
])("%s is refused", async (_, source, code, cause) => {
  const error = await failure((async () => read.csv(source() as ReadSource, Line).collect())());
  expect([error.code, error.message]).toEqual([code, expect.stringMatching(cause)]);
});

function withEffect<Value>(value: Value, effect: (value: Value) => unknown): Value {
  effect(value);
  return value;
}

test("the name of an upload is only a label", async () => {
  const name = "../role=admin/it's [a].json";
  const rows = read.json(new File(['{"id":1}'], name), "id INT, role STRING", { fileColumn: "from" });
  expect(await rows.collect()).toEqual([{ id: 1, role: null, from: name }]);
});

test("several uploads and files are read in the order given", async () => {
  const path = file("sku,qty\nc,3\n");
  const rows = read.csv([new File(["sku,qty\na,1\n"], "x"), path, new Blob(["qty;sku\n2;b\n"])], Line, {
    fileColumn: "from",
  });
  expect((await rows.collect()).map(({ qty, from }) => [qty, from])).toEqual([
    [1, "x"],
    [3, path],
    [2, "<blob 3>"],
  ]);
});
