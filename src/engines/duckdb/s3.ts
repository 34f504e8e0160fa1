import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { RowcastError } from "../../errors/error.js";
import type { DataFile } from "../../files/listing.js";
import { isS3 } from "../../files/store/index.js";
import { redacted, request } from "../../files/store/s3-client.js";
import { forEachLimited, storageFailure } from "../../files/store/store.js";
import { quoteText } from "./quote.js";
import type { Session } from "./session.js";

/** About half a minute of retries, as our own requests get. By default httpfs gives up within a second. */
const RETRY_SETTINGS =
  "SET GLOBAL http_retries = 8; SET GLOBAL http_retry_wait_ms = 250; SET GLOBAL http_retry_backoff = 2";

/** Whether each database has DuckDB's httpfs extension. */
const extension = new WeakMap<object, Promise<boolean>>();
/** The settings that each database was last given. */
const secrets = new WeakMap<object, { readonly sql: string; readonly made: Promise<unknown> }>();

/**
 * For each file, a path that DuckDB can open. With its httpfs extension DuckDB reads S3 itself. Without it, since
 * rowcast downloads no code, the objects are copied to the engine's temporary folder for the length of the action.
 */
export async function reachablePaths(files: readonly DataFile[], session: Session): Promise<string[]> {
  const paths = files.map(({ path }) => path);
  const remote = paths.flatMap((path, i) => (isS3(path) ? [i] : []));
  if (remote.length === 0) return paths;
  // httpfs reads these characters as a glob or as settings, and has no way to quote them.
  const direct = remote.every((i) => !/[*?[]/.test(paths[i])) && (await hasExtension(session));
  if (direct) await shareCredentials(session, paths[remote[0]]);
  else {
    await forEachLimited(remote, async (i) => {
      const { path } = files[i];
      paths[i] = session.temporaryPath(/(\.\w+)?(\.gz)?$/.exec(path)?.[0]);
      await pipeline(await files[i].open(), createWriteStream(paths[i]), { signal: session.run.signal }).catch(
        (error) => {
          throw storageFailure("download", path, error);
        },
      );
    });
  }
  return paths;
}

function hasExtension(session: Session): Promise<boolean> {
  const file = process.env.ROWCAST_HTTPFS_EXTENSION;
  const known = extension.get(session.database);
  if (known) return known;
  const loading = session.execute(`LOAD ${quoteText(file || "httpfs")}; ${RETRY_SETTINGS}`).then(
    () => true,
    (cause) => {
      if (!file && !session.run.signal?.aborted) return false;
      extension.delete(session.database);
      throw new RowcastError(
        "INVALID_ARGUMENT",
        `DuckDB cannot load ${file}, which ROWCAST_HTTPFS_EXTENSION names. Unset it, or give the file for this DuckDB version.`,
        { cause },
      );
    },
  );
  extension.set(session.database, loading);
  return loading;
}

/**
 * Passes DuckDB the settings that the AWS SDK has resolved, so that listing and reading use the same credentials and
 * endpoint.
 */
async function shareCredentials(session: Session, path: string): Promise<void> {
  const settings = await request("read", path, async ({ client, endpoint }) => {
    const { accessKeyId, secretAccessKey, sessionToken } = await client.config.credentials();
    const custom = endpoint && {
      ENDPOINT: endpoint.host + endpoint.pathname.replace(/\/$/, ""),
      URL_STYLE: "path",
      USE_SSL: String(endpoint.protocol === "https:"),
    };
    return {
      KEY_ID: accessKeyId,
      SECRET: secretAccessKey,
      SESSION_TOKEN: sessionToken,
      REGION: await client.config.region(),
      ...custom,
    };
  });
  const options = Object.entries(settings).flatMap(([name, value]) => (value ? [`${name} ${quoteText(value)}`] : []));
  const sql = `CREATE OR REPLACE TEMPORARY SECRET rowcast (TYPE s3, ${options.join(", ")})`;
  if (secrets.get(session.database)?.sql !== sql) secrets.set(session.database, { sql, made: session.execute(sql) });
  await secrets.get(session.database)?.made.catch(() => {
    secrets.delete(session.database);
    // DuckDB's error may quote the statement.
    throw new RowcastError("STORAGE_FAILED", "DuckDB refused the S3 settings. Check the AWS_* variables.");
  });
  session.onFailure((error) => {
    const text = String((error.cause as Error | undefined)?.message);
    if (!/HTTP|Could not (establish|connect)/.test(text)) return undefined;
    const reason = redacted(text.split("\n")[0]);
    return storageFailure("read", path, new Error(reason));
  });
}
