import { randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import { objectAt, request, requestFailure, statusOf } from "./s3-client.js";
import type { ByteRange, PublishOptions } from "./store.js";

/** S3's limit on the parts of one upload. */
const MAX_PARTS = 10_000;
const MIN_PART_BYTES = 16 * 1024 ** 2;
/** The most consecutive download attempts that may fail without delivering a byte. */
const MAX_STALLS = 5;
/** The metadata by which an upload recognises its own object. */
const UPLOAD_ID = "rowcast-upload";

/**
 * Writes an object, and returns its version, or `undefined` if the path was not as expected. `body` is called for each
 * attempt.
 */
export function upload(
  path: string,
  body: () => string | Readable | Promise<Readable>,
  size: number,
  { expected, signal }: PublishOptions = {},
): Promise<string | undefined> {
  const object = objectAt(path);
  const id = randomUUID();
  const condition =
    expected === "absent"
      ? { IfNoneMatch: "*" }
      : typeof expected === "object"
        ? { IfMatch: expected.version }
        : undefined;
  const partSize = Math.max(MIN_PART_BYTES, Math.ceil(size / MAX_PARTS));
  return request(
    "write",
    path,
    async ({ client, Upload }) => {
      signal?.throwIfAborted();
      const Body = await body();
      const params = { ...object, Body, ...(condition && { ...condition, Metadata: { [UPLOAD_ID]: id } }) };
      const running = new Upload({ client, params, partSize });
      const abort = (): void => void running.abort();
      signal?.addEventListener("abort", abort);
      try {
        return (await running.done()).ETag ?? "";
      } catch (error) {
        const { uploadId: UploadId } = running;
        if (UploadId) await client.abortMultipartUpload({ ...object, UploadId }).catch(() => undefined);
        const refused =
          statusOf(error) === 412 || (statusOf(error) === 404 && (error as Error).name !== "NoSuchBucket");
        if (!condition || !refused) throw error;
        // If the response to an earlier attempt was lost, the condition fails on our own object.
        const found = await client.headObject(object).catch((missing) => {
          if (statusOf(missing) !== 404 && statusOf(missing) !== 403) throw missing;
        });
        return found?.Metadata?.[UPLOAD_ID] === id ? (found.ETag ?? "") : undefined;
      } finally {
        signal?.removeEventListener("abort", abort);
        if (typeof Body !== "string") Body.destroy();
      }
    },
    signal,
  );
}

/** The bytes of one version of an object. A download that breaks off resumes where it stopped. */
export async function download(path: string, range?: ByteRange): Promise<Readable> {
  let position = range?.start ?? 0;
  const get = (IfMatch?: string): Promise<{ body: Readable; version?: string | undefined; end: number }> =>
    request("read", path, async ({ client }) => {
      const Range = range || position > 0 ? `bytes=${position}-${range?.end ?? ""}` : undefined;
      try {
        const { Body, ETag, ContentLength = 0 } = await client.getObject({ ...objectAt(path), Range, IfMatch });
        return { body: Body as Readable, version: ETag, end: position + ContentLength };
      } catch (error) {
        // The range starts past the end, where a disk gives no bytes.
        if (statusOf(error) === 416) return { body: Readable.from([]), end: position };
        if (statusOf(error) === 412) (error as Error).message = "the object was replaced while it was read";
        throw error;
      }
    });
  const first = await get();
  let { body } = first;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let stalls = 0; ; stalls++) {
      let failure: unknown = new Error("the download ended early");
      try {
        for await (const chunk of body) {
          position += chunk.length;
          stalls = 0;
          yield chunk;
        }
        if (position >= first.end) return;
      } catch (error) {
        failure = error;
      }
      if (stream.destroyed) return;
      if (stalls === MAX_STALLS) throw requestFailure("read", path, failure);
      ({ body } = await get(first.version));
    }
  }
  const stream = Readable.from(chunks(), { objectMode: false });
  return stream.once("close", () => body.destroy());
}
