import type * as Sdk from "@aws-sdk/client-s3";
import type { Upload } from "@aws-sdk/lib-storage";
import { RowcastError } from "../../errors/error.js";
import { optional } from "../../errors/optional.js";
import { storageFailure } from "./store.js";

const PACKAGES = "@aws-sdk/client-s3 @aws-sdk/lib-storage";
const CONNECT_MILLIS = 10_000;
const SILENCE_MILLIS = 60_000;

export interface S3Connection {
  readonly client: Sdk.S3;
  readonly Upload: typeof Upload;
  /** Set for a service other than AWS's own. */
  readonly endpoint: URL | undefined;
}

let current: { readonly settings: string; readonly connection: Promise<S3Connection> } | undefined;

/** The client for the present `AWS_*` variables. Credentials come from the AWS SDK's usual chain. */
export function s3Connection(): Promise<S3Connection> {
  const settings = JSON.stringify(Object.entries(process.env).filter(([name]) => name.startsWith("AWS_")));
  if (current?.settings !== settings) current = { settings, connection: connect() };
  return current.connection;
}

async function connect(): Promise<S3Connection> {
  const [{ S3 }, { Upload }] = await optional(
    Promise.all([import("@aws-sdk/client-s3"), import("@aws-sdk/lib-storage")]),
    PACKAGES,
    "S3",
  );
  const { AWS_ENDPOINT_URL_S3, AWS_ENDPOINT_URL, AWS_REGION, AWS_DEFAULT_REGION } = process.env;
  const endpoint = AWS_ENDPOINT_URL_S3 || AWS_ENDPOINT_URL || undefined;
  if (endpoint !== undefined && !(URL.canParse(endpoint) && /^https?:/i.test(endpoint))) {
    throw new RowcastError("INVALID_ARGUMENT", "AWS_ENDPOINT_URL must be an address such as http://localhost:9000.");
  }
  const client = new S3({
    region: AWS_REGION || AWS_DEFAULT_REGION || "us-east-1",
    followRegionRedirects: true,
    ...(endpoint && { endpoint, forcePathStyle: true }),
    // Not every S3 service knows the checksums that the SDK would add.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    requestHandler: { connectionTimeout: CONNECT_MILLIS, socketTimeout: SILENCE_MILLIS },
  });
  return { client, Upload, endpoint: endpoint === undefined ? undefined : new URL(endpoint) };
}

export function objectAt(path: string): { Bucket: string; Key: string } {
  const [, Bucket, Key] = /^\w+:\/\/([^/]*)\/?(.*)$/s.exec(path) ?? [];
  if (!/^[\w.-]+$/.test(Bucket) || /\?(s3_|x-amz-)/i.test(Key)) {
    throw new RowcastError(
      "INVALID_ARGUMENT",
      "An S3 path is s3://bucket/key. Keys and secrets belong in the AWS_* variables, not in the path.",
    );
  }
  return { Bucket, Key };
}

export function statusOf(error: unknown): number | undefined {
  return (error as Partial<Sdk.S3ServiceException>).$metadata?.httpStatusCode;
}

/** Runs a request. The SDK's own error is not kept as the cause, since it may quote the key and the signed request. */
export async function request<Result>(
  doing: string,
  path: string,
  send: (connection: S3Connection) => Promise<Result>,
): Promise<Result> {
  try {
    return await send(await s3Connection());
  } catch (error) {
    if (error instanceof RowcastError) throw error;
    const { name, message, code } = error as NodeJS.ErrnoException;
    const status = statusOf(error);
    const refused = status === 401 || status === 403 || name === "CredentialsProviderError";
    const advice = refused
      ? " Check AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and the bucket's policy."
      : status
        ? ""
        : " Check AWS_ENDPOINT_URL and AWS_REGION.";
    const reason = redacted(`${status ? `S3 answered ${status} ${name}` : (code ?? name)} (${message}).`);
    throw storageFailure(doing, path, new Error(reason), reason + advice);
  }
}

/** The text without the credentials that the environment holds. */
export function redacted(text: string): string {
  const { AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN } = process.env;
  return [AWS_SESSION_TOKEN, AWS_SECRET_ACCESS_KEY, AWS_ACCESS_KEY_ID].reduce<string>(
    (rest, secret) => (secret ? rest.replaceAll(secret, "***") : rest),
    text,
  );
}
