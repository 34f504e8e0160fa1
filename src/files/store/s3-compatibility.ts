// Services other than AWS's own differ in checksums and in conditional requests.
import { createHash } from "node:crypto";
import type { S3, S3ServiceException } from "@aws-sdk/client-s3";

interface HttpRequest {
  readonly headers: Record<string, string>;
  readonly body?: unknown;
}

const CHECKSUMMED = /^(PutObject|UploadPart|DeleteObjects)Command$/;
const CONDITIONAL = /^(PutObject|CompleteMultipartUpload|DeleteObject)Command$/;
/** Several services ignore `If-Match` on these, without an error. */
const OFTEN_UNCHECKED = /^(CompleteMultipartUpload|DeleteObject)Command$/;

export function addCompatibility(client: S3): void {
  addContentMd5(client);
  addVersionCheck(client);
}

/** Every service takes `Content-MD5`, and some require it. Not all know the CRC32 that the SDK sends in its place. */
function addContentMd5(client: S3): void {
  client.middlewareStack.add(
    (next, { commandName = "" }) =>
      (args) => {
        const { headers, body = "" } = args.request as HttpRequest;
        if (CHECKSUMMED.test(commandName) && (typeof body === "string" || body instanceof Uint8Array)) {
          for (const name of Object.keys(headers)) if (/^x-amz-(sdk-)?checksum-/i.test(name)) delete headers[name];
          headers["content-md5"] = createHash("md5").update(body).digest("base64");
        }
        return next(args);
      },
    { step: "build", priority: "low" },
  );
}

/** Where a service may not test `If-Match`, the version is compared just before the request. */
function addVersionCheck(client: S3): void {
  client.middlewareStack.add(
    (next, { commandName = "" }) =>
      async (args) => {
        const { IfMatch, ...input } = args.input as { Bucket: string; Key: string; IfMatch?: string };
        if (IfMatch === undefined || !CONDITIONAL.test(commandName)) return next(args);
        const requireVersion = async (): Promise<void> => {
          if ((await client.headObject({ Bucket: input.Bucket, Key: input.Key })).ETag === IfMatch) return;
          throw Object.assign(new Error("The object has changed."), { $metadata: { httpStatusCode: 412 } });
        };
        if (OFTEN_UNCHECKED.test(commandName)) await requireVersion();
        return next(args).catch(async (error: S3ServiceException) => {
          if (error.$metadata?.httpStatusCode !== 501) throw error;
          await requireVersion();
          return next({ ...args, input });
        });
      },
    { step: "initialize", priority: "high" },
  );
}
