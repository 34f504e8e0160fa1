import { setTimeout as sleep } from "node:timers/promises";
import type * as Sdk from "@aws-sdk/client-s3";
import type { Upload } from "@aws-sdk/lib-storage";
import { RowcastError } from "../../errors/error.js";
import { optional } from "../../errors/optional.js";
import { addCompatibility } from "./s3-compatibility.js";
import { storageFailure } from "./store.js";

const PACKAGES = "@aws-sdk/client-s3 @aws-sdk/lib-storage";
const CONNECT_MILLIS = 10_000;
const SILENCE_MILLIS = 60_000;
/** How long a request is retried while S3 answers that it is busy, and while it does not answer. */
const BUSY_RETRY_MILLIS = 30_000;
const UNREACHABLE_RETRY_MILLIS = 8000;
const MAX_BACKOFF_MILLIS = 2000;
const NETWORK_ERROR = /^(ECONN(RESET|REFUSED|ABORTED)|EPIPE|ETIMEDOUT|EAI_AGAIN|E(HOST|NET)UNREACH|TimeoutError)$/;
/** With one of these variables set, failing to get credentials is an error. It does not mean that there are none. */
const CREDENTIAL_SOURCES = /^AWS_(PROFILE|WEB_IDENTITY_TOKEN_FILE|CONTAINER_CREDENTIALS_\w+)$/;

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
  // A default client resolves the settings from the environment and the profile.
  const { config } = new S3({});
  const endpoint = (await config.serviceConfiguredEndpoint?.()) || undefined;
  if (endpoint !== undefined && !(URL.canParse(endpoint) && /^https?:/i.test(endpoint))) {
    const message =
      "AWS_ENDPOINT_URL, or the profile's endpoint_url, must be an address such as http://localhost:9000.";
    throw new RowcastError("INVALID_ARGUMENT", message);
  }
  const { AWS_REGION, AWS_DEFAULT_REGION } = process.env;
  const client = new S3({
    region: AWS_REGION || AWS_DEFAULT_REGION || (await config.region().catch(() => "us-east-1")),
    followRegionRedirects: true,
    ...(endpoint && { endpoint, forcePathStyle: true }),
    // Not every S3 service knows the checksums that the SDK would add.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    requestHandler: { connectionTimeout: CONNECT_MILLIS, socketTimeout: SILENCE_MILLIS },
  });
  addCompatibility(client);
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

/** Whether the SDK's chain finds credentials. A source that is configured but fails is an error. */
export function hasCredentials(path: string): Promise<boolean> {
  return request("find credentials for", path, ({ client }) =>
    client.config.credentials().then(
      () => true,
      (error) => {
        if (hasCredentialSource() || !/from any providers/.test(error.message)) throw error;
        return false;
      },
    ),
  );
}

function hasCredentialSource(): boolean {
  return Object.entries(process.env).some(([name, value]) => value && CREDENTIAL_SOURCES.test(name));
}

/** How long to go on retrying after such an error. `AWS_MAX_ATTEMPTS` leaves all retries to the SDK. */
function retryMillis(error: unknown): number {
  if (error instanceof RowcastError || process.env.AWS_MAX_ATTEMPTS) return 0;
  const { name, code } = error as NodeJS.ErrnoException;
  const status = statusOf(error) ?? 0;
  // 409 says that another conditional write to the key is in flight.
  if ([408, 409, 429, 500, 502, 503, 504].includes(status) || name === "RequestTimeout") return BUSY_RETRY_MILLIS;
  if (name === "CredentialsProviderError") return hasCredentialSource() ? UNREACHABLE_RETRY_MILLIS : 0;
  return NETWORK_ERROR.test(code ?? name) ? UNREACHABLE_RETRY_MILLIS : 0;
}

/** Sends a request, and again after a transient failure. The SDK's own retries are over within a second. */
export async function request<Result>(
  doing: string,
  path: string,
  send: (connection: S3Connection) => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  let firstFailure: number | undefined;
  for (let backoff = 100; ; backoff = Math.min(2 * backoff, MAX_BACKOFF_MILLIS)) {
    try {
      return await send(await s3Connection());
    } catch (error) {
      firstFailure ??= Date.now();
      if (Date.now() - firstFailure >= retryMillis(error)) throw requestFailure(doing, path, error);
    }
    await sleep(backoff * (0.5 + Math.random() / 2), undefined, { signal });
  }
}

/** The SDK's own error is not kept as the cause, since it may quote the key and the signed request. */
export function requestFailure(doing: string, path: string, error: unknown): RowcastError {
  if (error instanceof RowcastError) return error;
  const { name, message, code } = error as NodeJS.ErrnoException;
  const status = statusOf(error);
  const refused = status === 401 || status === 403 || name === "CredentialsProviderError";
  const advice = refused
    ? " Check AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and the bucket's policy."
    : status
      ? ""
      : " Check AWS_ENDPOINT_URL and AWS_REGION.";
  const reason = redacted(`${status ? `S3 answered ${status} ${name}` : (code ?? name)} (${message}).`);
  return storageFailure(doing, path, Object.assign(new Error(reason), { status }), reason + advice);
}

/** Whether a store's error is S3's refusal of the credentials. */
export function isDenied(error: unknown): boolean {
  return ((error as Error).cause as { status?: number } | undefined)?.status === 403;
}

/** The text without the credentials that the environment holds. */
export function redacted(text: string): string {
  const { AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN } = process.env;
  return [AWS_SESSION_TOKEN, AWS_SECRET_ACCESS_KEY, AWS_ACCESS_KEY_ID].reduce<string>(
    (rest, secret) => (secret ? rest.replaceAll(secret, "***") : rest),
    text,
  );
}
