import { withoutSecrets } from "../../display/plan-text.js";
import { RowcastError } from "../../errors/error.js";
import { localStore } from "./local.js";
import { s3Store } from "./s3.js";
import type { Store } from "./store.js";

export function isS3(path: string): boolean {
  return /^s3[an]?:\/\//i.test(path);
}

export function storeFor(path: string): Store {
  if (isS3(path)) return s3Store;
  if (!/^\w{2,}:\/\//.test(path) || path.startsWith("file:")) return localStore;
  throw new RowcastError(
    "INVALID_ARGUMENT",
    `Cannot use ${withoutSecrets(path)}: a path is local, or starts with s3://.`,
  );
}
