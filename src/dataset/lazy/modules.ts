export { sharedLibraries } from "./traced.js";

/**
 * The modules that need Node or an optional package, and load on first use. The core reaches them only through this
 * table, so that a build can swap it: for bundled.ts in a user's bundle, and for browser.ts in a browser.
 */
const MODULES = {
  arrow: () => import("../../formats/arrow/ipc.js"),
  duckdb: () => import("../../engines/duckdb/backend.js"),
  validated: () => import("../../formats/validated/rows.js"),
  stream: () => import("../../stream/index.js"),
};

export type ModuleName = keyof typeof MODULES;

export function load<Name extends ModuleName>(name: Name): ReturnType<(typeof MODULES)[Name]> {
  return MODULES[name]() as ReturnType<(typeof MODULES)[Name]>;
}
