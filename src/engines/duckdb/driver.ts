import type * as Api from "@duckdb/node-api";
import type Bindings from "@duckdb/node-bindings";
import { optional } from "../../errors/optional.js";

export type Raw = typeof Bindings;

/** DuckDB's client, and the C API beneath it, through which vectors are read and written whole. */
export interface Driver {
  readonly api: typeof Api;
  readonly raw: Raw;
}

export async function loadDriver(): Promise<Driver> {
  const [api, bindings] = await optional(
    Promise.all([import("@duckdb/node-api"), import("@duckdb/node-bindings")]),
    "@duckdb/node-api",
    "Reading and writing files",
  );
  return { api, raw: bindings.default };
}
